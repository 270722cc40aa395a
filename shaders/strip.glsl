// This file lets an invocation walk down a strip of the lattice, WORDS groups wide.
//
// It holds each plane of a row as a Ring of words: first the strip's own, and then one for the halo. That has the 16
// cells to the strip's right in its low half, and the 16 to its left in its high half, so a rotation of the ring gives
// each cell its neighbor. A step spoils one more cell on each side of the seam between the halves, so a row is good
// for 16 steps.
#ifndef SPECIALIZED
#define WRAP 1
#define RAGGED 1 // With 1, the lattice wraps, and its width is no multiple of 32.
#define MOORE 0
#define IN_SLABS 0
#define WHOLE_ROWS 0 // With 1, a strip is as wide as the lattice, which is not ragged.
#define SOFTWARE 0   // With 1, the driver runs on the CPU.
#define WORK_GROUP_SIZE 64
#ifndef TILED
#define WORDS 3
#define TILED 0 // With 1, a dispatch covers only the active tiles.
#endif
#ifndef BATCH
#define BATCH 0 // With 1, a dispatch covers many runs.
#endif
#endif

// On a software driver, the runs of a batch share work groups.
#define PACKED (BATCH == 1 && SOFTWARE == 1)
#include "state.glsl"

// The swizzles BEFORE and AFTER give each word of a ring the one before it, and the one after it.
#if WORDS == 1
#define Ring uvec2
#define BEFORE yx
#define AFTER yx
#elif WORDS == 2
#define Ring uvec3
#define BEFORE zxy
#define AFTER yzx
#else
#define Ring uvec4
#define BEFORE wxyz
#define AFTER yzwx
#endif

// This dispatch covers the rows x..y-1, in strips of z rows. The texture's first row is the row w of the lattice.
layout(location = 0) uniform ivec4 band;
// The tallies of this pass start at the word x. It starts at the time y, and z steps of the span are left.
layout(location = 1) uniform ivec3 pass;

struct Row { Ring plane[DEPTH]; };

int firstGroup, firstRow, endRow; // These bound the invocation's strip, which may have no rows.
Ring owned;                       // The invocation writes these cells.
Ring present;                     // These cells exist, in the strip or in its halo.

uvec2 seed;     // These two address the random numbers of the invocation's run.
uint run;
int firstTally; // Its tallies of this pass start at this word.

// Each word of the strip is fetched from one of these columns, and then come those of its halo. A column counts groups,
// or on a ragged lattice cells.
int columns[WORDS + 2];
const int RIGHT = WORDS;
const int LEFT = WORDS + 1;

// haloWord joins the nearer halves of the groups to the left and the right of a strip.
uint haloWord(uint left, uint right) { return left & 0xFFFF0000u | right & 0xFFFFu; }

// findColumns finds them as if a periodic lattice repeated for ever.
void findColumns() {
#if RAGGED
    for (int w = 0; w <= WORDS; w++) columns[w] = int(uint(32 * (firstGroup + w)) % uint(lattice.width));
    columns[LEFT] = int(uint(32 * (firstGroup - 1 + lattice.width)) % uint(lattice.width));
#else
    int last = lattice.groups - 1;
    columns[0] = firstGroup;
    for (int w = 1; w <= WORDS; w++) columns[w] = columns[w - 1] < last ? columns[w - 1] + 1 : WRAP == 1 ? 0 : last;
    columns[LEFT] = firstGroup > 0 ? firstGroup - 1 : WRAP == 1 ? last : 0;
#endif
}

// setStrip sets the variables of the strip.
void setStrip(int group, int first, int end) {
    firstGroup = group;
    firstRow = first;
    endRow = end;
    for (int w = 0; w < WORDS; w++) owned[w] = cellsOf(firstGroup + w);
    owned[WORDS] = 0u;
    present = owned;
    present[WORDS] = haloWord(cellsOf(firstGroup - 1), cellsOf(firstGroup + WORDS));
    if (WRAP == 1) present = Ring(~0u);
    findColumns();
}

uint stripsAcross() { return WHOLE_ROWS == 1 ? 1u : uint(lattice.groups + WORDS - 1) / uint(WORDS); }

// setStripOfBand gives the invocation one of the strips that cover the band, up to a row.
void setStripOfBand(uint strip, int end) {
    uint across = stripsAcross();
    uint down = strip / across;
    int first = min(band.x + int(down) * band.z, band.y);
    setStrip(int(strip - down * across) * WORDS, first, min(first + band.z, end));
}

// takeOnlyRun sets the variables of a run that has the textures to itself.
void takeOnlyRun() {
    origin = ivec2(0, IN_SLABS == 1 ? -band.w : 0);
    seed = lattice.seed;
    run = lattice.run;
    firstTally = pass.x;
}

// ownedCells returns the number of cells in the strip.
uint ownedCells() {
    int across = min(32 * WORDS, lattice.width - 32 * firstGroup);
    return uint(across * max(endRow - firstRow, 0));
}

#if TILED
#include "tiles.glsl"
#elif BATCH
#include "batch.glsl"
#else
// findStrip gives the invocation its strip of a dispatch that covers the whole band.
void findStrip() {
    takeOnlyRun();
    setStripOfBand(gl_GlobalInvocationID.x, band.y);
}
#endif

// presentIn returns the cells that exist in row y. Past a closed boundary there are none.
Ring presentIn(int y) { return present & lanesIf(WRAP == 1 || y >= 0 && y < lattice.height); }

// These functions give each cell the bit of its left neighbor, and that of its right neighbor.
Ring fromLeft(Ring bits) { return bits << 1 | bits.BEFORE >> 31; }
Ring fromRight(Ring bits) { return bits >> 1 | bits.AFTER << 31; }

// fetchColumn returns the 32 cells that start at a column.
Group fetchColumn(int column, int y) {
#if RAGGED
    // The cells come from several groups, a piece at a time.
    Group cells = Group(uvec4(0), uvec4(0));
    int x = column;
    int filled = 0;
    while (filled < 32) {
        Group piece = fetch(x >> 5, y); // Its padding is 0.
        cells.low |= piece.low >> (x & 31) << filled;
        cells.high |= piece.high >> (x & 31) << filled;
        int taken = min(32 - (x & 31), lattice.width - x);
        filled += taken;
        x = x + taken == lattice.width ? 0 : x + taken;
    }
    return cells;
#else
    return fetch(column, y);
#endif
}

// With several slabs, the rows past a periodic boundary are in the margins.
const bool ROWS_WRAP = WRAP == 1 && IN_SLABS == 0;
int cursor; // This is the row that loadNextRow reads.

// seekRow sets the cursor to any row from -16 to the height.
void seekRow(int y) {
    cursor = y;
    if (ROWS_WRAP) cursor = int(uint(y + 16 * lattice.height) % uint(lattice.height));
}

// loadNextRow reads the row at the cursor, and moves that down.
Row loadNextRow() {
    int y = cursor;
    cursor++;
    if (ROWS_WRAP) cursor = cursor == lattice.height ? 0 : cursor;
    else if (IN_SLABS == 1) y = clamp(y, band.w, band.w + lattice.textureRows - 1);
    else y = clamp(y, 0, lattice.height - 1);
    Row row;
    for (int w = 0; w < WORDS; w++) {
        Group cells = fetchColumn(columns[w], y);
        for (int p = 0; p < DEPTH; p++) row.plane[p][w] = planeOf(cells, p);
    }
#if WHOLE_ROWS
    for (int p = 0; p < DEPTH; p++) row.plane[p][WORDS] = haloWord(row.plane[p][WORDS - 1], row.plane[p][0]);
#else
    Group left = fetchColumn(columns[LEFT], y);
    Group right = fetchColumn(columns[RIGHT], y);
    for (int p = 0; p < DEPTH; p++) row.plane[p][WORDS] = haloWord(planeOf(left, p), planeOf(right, p));
#endif
    return row;
}

// inState is the function of group.glsl, for a whole row.
Ring inState(Row row, int state, int digits) {
    Ring matching = Ring(~0u);
    for (int p = 0; p < DEPTH; p++) {
        matching &= row.plane[p] ^ lanesIf((state >> p & 1) == 0) | lanesIf(p < digits);
    }
    return matching;
}

// groupOf returns word w of a row, with 0 for the cells that the invocation does not own.
Group groupOf(Row row, int w) {
    Group cells = Group(uvec4(0), uvec4(0));
    for (int p = 0; p < DEPTH; p++) {
        if (p < 4) cells.low[p & 3] = row.plane[p][w] & owned[w];
        else cells.high[p & 3] = row.plane[p][w] & owned[w];
    }
    return cells;
}

void storeRow(int y, Row row) {
    for (int w = 0; w < WORDS; w++) {
        if (owned[w] != 0u) store(firstGroup + w, y, groupOf(row, w));
    }
}

// This file lets an invocation walk down a strip of the lattice, WORDS groups wide.
//
// It holds each plane of a row as a Ring of words: first the strip's own, and then one for the halo. That has the 16
// cells to the strip's right in its low half, and the 16 to its left in its high half, so a rotation of the ring gives
// each cell its neighbor. A step spoils one more cell on each side of the seam between the halves, so a row is good
// for 16 steps.
#include "state.glsl"

#if !defined(SPECIALIZED) && !defined(TILED)
#define WORDS 3
#define TILED 0 // With 1, a dispatch covers only the active tiles.
#endif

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

const int STRIPS = (GROUPS + WORDS - 1) / WORDS; // So many strips lie side by side.

layout(location = 0) uniform ivec2 band; // This dispatch covers the rows x..y-1.

struct Row { Ring plane[DEPTH]; };

int firstGroup, firstRow, endRow; // These bound the invocation's strip, which may have no rows.
Ring owned;                       // The invocation writes these cells.
Ring present;                     // These cells exist, in the strip or in its halo.

// haloWord joins the nearer halves of the groups to the left and the right of a strip.
uint haloWord(uint left, uint right) { return left & 0xFFFF0000u | right & 0xFFFFu; }

// setStrip sets the variables above.
void setStrip(int group, int first, int end) {
    firstGroup = group;
    firstRow = first;
    endRow = end;
    for (int w = 0; w < WORDS; w++) owned[w] = cellsOf(firstGroup + w);
    owned[WORDS] = 0u;
    present = owned;
    present[WORDS] = haloWord(cellsOf(firstGroup - 1), cellsOf(firstGroup + WORDS));
    if (WRAP == 1) present = Ring(~0u);
}

#if TILED
#include "tiles.glsl"
#else
layout(location = 1) uniform int stripRows;

// findStrip gives the invocation its strip of a dispatch that covers the whole band.
void findStrip() {
    int strip = int(gl_GlobalInvocationID.x);
    int first = band.x + strip / STRIPS * stripRows;
    setStrip(strip % STRIPS * WORDS, first, min(first + stripRows, band.y));
}
#endif

// presentIn returns the cells that exist in row y. Past a closed boundary there are none.
Ring presentIn(int y) { return present & lanesIf(WRAP == 1 || y >= 0 && y < HEIGHT); }

// These functions give each cell the bit of its left neighbor, and that of its right neighbor.
Ring fromLeft(Ring bits) { return bits << 1 | bits.BEFORE >> 31; }
Ring fromRight(Ring bits) { return bits >> 1 | bits.AFTER << 31; }

// fetchAround returns the 32 cells of any group from -1 on, as if a periodic lattice repeated for ever.
Group fetchAround(int group, int y) {
#if WRAP == 0
    return fetch(clamp(group, 0, GROUPS - 1), y);
#elif WIDTH % 32 == 0
    return fetch(int(uint(group + GROUPS) % uint(GROUPS)), y);
#else
    // The cells come from several groups, a piece at a time.
    Group cells = Group(uvec4(0), uvec4(0));
    int x = int(uint(32 * group + 32 * WIDTH) % uint(WIDTH));
    int filled = 0;
    while (filled < 32) {
        Group piece = fetch(x >> 5, y); // Its padding is 0.
        cells.low |= piece.low >> (x & 31) << filled;
        cells.high |= piece.high >> (x & 31) << filled;
        int taken = min(32 - (x & 31), WIDTH - x);
        filled += taken;
        x = x + taken == WIDTH ? 0 : x + taken;
    }
    return cells;
#endif
}

// loadRow reads any row from -16 on. With several slabs, the rows past a periodic boundary are in the margins.
Row loadRow(int y) {
    y = WRAP == 1 && SLABS == 1 ? int(uint(y + 16 * HEIGHT) % uint(HEIGHT)) : clamp(y, slabTop, slabTop + ROWS - 1);
    Row row;
    Group left = fetchAround(firstGroup - 1, y);
    Group right = fetchAround(firstGroup + WORDS, y);
    for (int p = 0; p < DEPTH; p++) row.plane[p][WORDS] = haloWord(planeOf(left, p), planeOf(right, p));
    for (int w = 0; w < WORDS; w++) {
        Group cells = fetchAround(firstGroup + w, y);
        for (int p = 0; p < DEPTH; p++) row.plane[p][w] = planeOf(cells, p);
    }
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
        if (firstGroup + w < GROUPS) store(firstGroup + w, y, groupOf(row, w));
    }
}

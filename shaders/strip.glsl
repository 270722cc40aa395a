// An invocation walks down a strip of the lattice, WORDS groups wide. It holds a row as a ring of words:
// its own, then one more with the 16 cells to their right in the low half and the 16 to their left in the
// high half. A step spoils one more cell on each side of that seam, so a row is good for 16 steps.
#include "state.glsl"

#ifndef SPECIALIZED
#define WORDS 3
#endif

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

const int STRIPS = (GROUPS + WORDS - 1) / WORDS;

layout(location = 0) uniform ivec2 band;   // the rows of this dispatch: first, and after the last
layout(location = 1) uniform int stripRows;

struct Row { Ring plane[DEPTH]; };

int firstGroup, firstRow, endRow; // this invocation's part; it may have no rows
Ring owned;                       // the cells that it writes
Ring present;                     // the cells that exist, its own or not

uint seam(uint left, uint right) { return left & 0xFFFF0000u | right & 0xFFFFu; }

void findStrip() {
    int id = int(gl_GlobalInvocationID.x);
    firstGroup = id % STRIPS * WORDS;
    firstRow = band.x + id / STRIPS * stripRows;
    endRow = min(firstRow + stripRows, band.y);
    for (int w = 0; w < WORDS; w++) owned[w] = cellsOf(firstGroup + w);
    owned[WORDS] = 0u;
    present = owned;
    present[WORDS] = seam(cellsOf(firstGroup - 1), cellsOf(firstGroup + WORDS));
    if (WRAP == 1) present = Ring(~0u);
}

Ring presentIn(int y) { return present & lanesIf(WRAP == 1 || y >= 0 && y < HEIGHT); }

// What each cell's left and right neighbor holds.
Ring fromLeft(Ring bits) { return bits << 1 | bits.BEFORE >> 31; }
Ring fromRight(Ring bits) { return bits >> 1 | bits.AFTER << 31; }

// The 32 cells of any group from -1 on, as if a wrapped lattice repeated for ever.
Group fetchAround(int group, int y) {
#if WRAP == 0
    return fetch(clamp(group, 0, GROUPS - 1), y);
#elif WIDTH % 32 == 0
    return fetch(int(uint(group + GROUPS) % uint(GROUPS)), y);
#else
    Group cells = Group(uvec4(0), uvec4(0));
    int x = int(uint(32 * group + 32 * WIDTH) % uint(WIDTH));
    for (int filled = 0; filled < 32;) {
        Group piece = fetch(x >> 5, y); // its padding is 0
        cells.low |= piece.low >> (x & 31) << filled;
        cells.high |= piece.high >> (x & 31) << filled;
        int taken = min(32 - (x & 31), WIDTH - x);
        filled += taken;
        x = x + taken == WIDTH ? 0 : x + taken;
    }
    return cells;
#endif
}

// Reads any row from -16 on.
Row loadRow(int y) {
    y = WRAP == 1 && SLABS == 1 ? int(uint(y + 16 * HEIGHT) % uint(HEIGHT)) : clamp(y, slabTop, slabTop + ROWS - 1);
    Row row;
    Group left = fetchAround(firstGroup - 1, y), right = fetchAround(firstGroup + WORDS, y);
    for (int p = 0; p < DEPTH; p++) row.plane[p][WORDS] = seam(planeOf(left, p), planeOf(right, p));
    for (int w = 0; w < WORDS; w++) {
        Group cells = fetchAround(firstGroup + w, y);
        for (int p = 0; p < DEPTH; p++) row.plane[p][w] = planeOf(cells, p);
    }
    return row;
}

Group groupOf(Row row, int w) {
    Group cells = Group(uvec4(0), uvec4(0));
    for (int p = 0; p < DEPTH; p++) {
        if (p < 4) cells.low[p & 3] = row.plane[p][w] & owned[w];
        else cells.high[p & 3] = row.plane[p][w] & owned[w];
    }
    return cells;
}

void storeRow(int y, Row row) {
    for (int w = 0; w < WORDS; w++)
        if (firstGroup + w < GROUPS) store(firstGroup + w, y, groupOf(row, w));
}

#version 430
#extension GL_GOOGLE_include_directive : require
// Greenberg-Hastings, up to STAGES steps a dispatch. Rows stream through a pipeline held in registers:
// each stage takes a row, and hands the next stage the row above it, one step later.
#ifndef SPECIALIZED
#define INFECTIOUS 5
#define LAST 8
#define STAGES 8
#define SKIP_COUNTING 0 // 1 tallies only whether any cell is infectious
#endif
#define TALLIES (4 * STAGES) // a step: infectious cells, cells not susceptible, and the fingerprint
#include "strip.glsl"
#include "tally.glsl"
#include "fingerprint.glsl"

layout(location = 3) uniform int steps; // later stages pass rows on unchanged

const bool WHOLE = SKIP_COUNTING == 1 && 8 % STAGES == 0; // steps are skimmed eight at a time

Row waiting[STAGES];
Ring above[STAGES], beside[STAGES]; // who is infectious in the row above the waiting one, and in it
uvec3 sums[STAGES];                 // the two counts share a word

Ring cyclingIn(Row row) {
    Ring some = Ring(0);
    for (int p = 0; p < DEPTH; p++) some |= row.plane[p];
    return some;
}

Ring infectiousIn(Row row) {
    Ring later = Ring(0); // state > INFECTIOUS
    for (int p = 0; p < DEPTH; p++) later = (INFECTIOUS >> p & 1) == 1 ? later & row.plane[p] : later | row.plane[p];
    return cyclingIn(row) & ~later;
}

// Adds 1 to every exposed or cycling cell, and sends LAST to 0. Only LAST has all of LAST's bits.
Row advance(Row row, Ring exposed, uint enabled) {
    Ring carry = (exposed | cyclingIn(row)) & enabled, last = Ring(enabled);
    for (int p = 0; p < DEPTH; p++)
        if ((LAST >> p & 1) == 1) last &= row.plane[p];
    Row result;
    for (int p = 0; p < DEPTH; p++) {
        result.plane[p] = (row.plane[p] ^ carry) & ~last;
        carry &= row.plane[p];
    }
    return result;
}

// One group's term of planes.Fingerprint.
uvec2 fingerprint(Group cells, int place) {
    uvec2 term = fold(termAt(place), cells.low.xy);
    if (DEPTH > 2) term = fold(term, cells.low.zw);
    if (DEPTH > 4) term = fold(term, cells.high.xy);
    if (DEPTH > 6) term = fold(term, cells.high.zw);
    return term;
}

uvec3 census(Row row, int y) {
    Ring infectious = infectiousIn(row) & owned, cycling = cyclingIn(row) & owned;
    uvec3 sum = uvec3(0);
    for (int w = 0; w < WORDS; w++) {
#if SKIP_COUNTING
        sum.x |= infectious[w];
#else
        sum.x += uint(bitCount(infectious[w]) | bitCount(cycling[w]) << 16);
        sum.yz += fingerprint(groupOf(row, w), y * GROUPS + firstGroup + w) & lanesIf(owned[w] != 0u);
#endif
    }
    return sum & lanesIf(y >= firstRow && y < endRow);
}

// Takes row y, and returns row y-1 a step later.
Row stage(int s, Row row, int y) {
    Ring below = infectiousIn(row) & presentIn(y);
    Ring column = above[s] | below, across = MOORE == 1 ? column | beside[s] : beside[s];
    Row result = advance(waiting[s], column | fromLeft(across) | fromRight(across), lanesIf(WHOLE || s < steps));
    waiting[s] = row;
    above[s] = beside[s];
    beside[s] = below;
    sums[s] = SKIP_COUNTING == 1 ? sums[s] | census(result, y - 1) : sums[s] + census(result, y - 1);
    return result;
}

void prepare(int s) {
    for (int p = 0; p < DEPTH; p++) waiting[s].plane[p] = Ring(0);
    above[s] = beside[s] = Ring(0);
    sums[s] = uvec3(0);
}

void report(int s) {
    tally(4 * s, SKIP_COUNTING == 1 ? min(sums[s].x, 1u) : sums[s].x & 0xFFFFu);
    if (SKIP_COUNTING == 1) return;
    tally(4 * s + 1, sums[s].x >> 16);
    tally(4 * s + 2, sums[s].y);
    tally(4 * s + 3, sums[s].z);
}

// Written out, as the pipeline stays in registers only if every index is a constant.
#define AT(s, statement) if (s < STAGES) { const int STAGE = s % STAGES; statement; }
#define EACH_STAGE(x) AT(0, x) AT(1, x) AT(2, x) AT(3, x) AT(4, x) AT(5, x) AT(6, x) AT(7, x)

void main() {
    openTallies();
    findStrip();
    EACH_STAGE(prepare(STAGE))
    for (int y = firstRow - STAGES; y < endRow + STAGES && firstRow < endRow; y++) {
        Row row = loadRow(y);
        EACH_STAGE(row = stage(STAGE, row, y - STAGE))
        if (y - STAGES >= firstRow) storeRow(y - STAGES, row);
    }
    EACH_STAGE(report(STAGE))
    closeTallies();
}

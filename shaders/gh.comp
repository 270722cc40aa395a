#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes up to STAGES steps of the Greenberg-Hastings automaton in one pass, by temporal blocking. Rows
// stream through a pipeline held in registers: each stage takes a row, and hands the next stage the row above it, one
// step later.
#ifndef SPECIALIZED
#define INFECTIOUS 5 // The states 1 to INFECTIOUS are infectious.
#define LAST 8       // This state returns to 0.
#define STAGES 8
#define SKIP_COUNTING 0 // With 1, a step tallies only whether any cell is infectious.
#define FINGERPRINTS 1  // With 0, the tallies of the fingerprint stay 0.
#endif
// A step tallies the infectious cells, the cells that are not susceptible, and the two words of the fingerprint.
// Quiet tiles are all susceptible. So the active tiles have the whole counts, and they tally by how much the fingerprint
// has changed since the start of the pass.
#define TALLIES 5
#include "strip.glsl"
#include "tally.glsl"
#include "fingerprint.glsl"

const int CYCLING_TALLY = 2;
const int FINGERPRINT_TALLY = 3;

// The steps that skip counting come eight at a time, so then no stage need ask whether it is to step.
const bool ALL_STAGES_STEP = SKIP_COUNTING == 1 && 8 % STAGES == 0;

// Each stage has a row that waits for the one below it, and knows who is infectious above that row and in it.
Row waiting[STAGES];
Ring above[STAGES], beside[STAGES];
// The two counts of a stage share x, with 16 bits each, and yz is its fingerprint.
uvec3 sums[STAGES];

// cyclingIn returns the cells that are not susceptible.
Ring cyclingIn(Row row) {
    Ring cycling = Ring(0);
    for (int p = 0; p < DEPTH; p++) cycling |= row.plane[p];
    return cycling;
}

// infectiousIn finds the immune cells, whose state is above INFECTIOUS, by a comparison from the lowest digit up.
Ring infectiousIn(Row row) {
    Ring immune = Ring(0);
    for (int p = 0; p < DEPTH; p++) {
        immune = (INFECTIOUS >> p & 1) == 1 ? immune & row.plane[p] : immune | row.plane[p];
    }
    return cyclingIn(row) & ~immune;
}

// advance adds 1 to every exposed or cycling cell, and sends LAST to 0. Only LAST has all of LAST's bits.
Row advance(Row row, Ring exposed, uint enabled) {
    Ring carry = (exposed | cyclingIn(row)) & enabled;
    Ring last = Ring(enabled);
    for (int p = 0; p < DEPTH; p++) {
        if ((LAST >> p & 1) == 1) last &= row.plane[p];
    }
    Row result;
    for (int p = 0; p < DEPTH; p++) {
        result.plane[p] = (row.plane[p] ^ carry) & ~last;
        carry &= row.plane[p];
    }
    return result;
}

// census returns what row y adds to a stage's sums, which is nothing if the row belongs to another strip.
uvec3 census(Row row, int y) {
    Ring infectious = infectiousIn(row) & owned;
    Ring cycling = cyclingIn(row) & owned;
    uvec3 sum = uvec3(0);
    for (int w = 0; w < WORDS; w++) {
#if SKIP_COUNTING
        sum.x |= infectious[w];
#else
        sum.x += uint(bitCount(infectious[w]) | bitCount(cycling[w]) << 16);
        uvec2 term = groupTerm(groupOf(row, w), y * lattice.groups + firstGroup + w, DEPTH);
        if (FINGERPRINTS == 1) sum.yz += term & lanesIf(owned[w] != 0u);
#endif
    }
    return sum & lanesIf(y >= firstRow && y < endRow);
}

// runStage gives stage s the row y, and returns the row y-1 a step later.
Row runStage(int s, Row row, int y) {
    Ring below = infectiousIn(row) & presentIn(y);
    Ring column = above[s] | below;
    Ring across = MOORE == 1 ? column | beside[s] : beside[s]; // These infect the columns to their left and right.
    // The stages past the end of the span pass their rows on unchanged.
    Row result = advance(waiting[s], column | fromLeft(across) | fromRight(across), lanesIf(ALL_STAGES_STEP || s < pass.z));
    waiting[s] = row;
    above[s] = beside[s];
    beside[s] = below;
    sums[s] = SKIP_COUNTING == 1 ? sums[s] | census(result, y - 1) : sums[s] + census(result, y - 1);
    return result;
}

void clearStage(int s) {
    for (int p = 0; p < DEPTH; p++) waiting[s].plane[p] = Ring(0);
    beside[s] = Ring(0);
    above[s] = Ring(0);
    sums[s] = uvec3(0);
}

void tallyStage(int s) {
    tally(TALLIES * s + INFECTED_TALLY, SKIP_COUNTING == 1 ? min(sums[s].x, 1u) : sums[s].x & 0xFFFFu);
    if (SKIP_COUNTING == 1) return;
    tally(TALLIES * s + CYCLING_TALLY, sums[s].x >> 16);
    tally(TALLIES * s + FINGERPRINT_TALLY, sums[s].y);
    tally(TALLIES * s + FINGERPRINT_TALLY + 1, sums[s].z);
}

// EACH_STAGE unrolls a loop over the stages, because the pipeline stays in registers only if every index is a constant.
#define AT(s, statement) if (s < STAGES) { const int STAGE = s % STAGES; statement; }
#define EACH_STAGE(x) AT(0, x) AT(1, x) AT(2, x) AT(3, x) AT(4, x) AT(5, x) AT(6, x) AT(7, x)

void main() {
    openTallies();
    findStrip();
    EACH_STAGE(clearStage(STAGE))
    uvec2 fingerprintBefore = uvec2(0);
    // A strip reads a halo of STAGES rows above and below its own.
    seekRow(firstRow - STAGES);
    for (int y = firstRow - STAGES; y < endRow + STAGES && firstRow < endRow; y++) {
        Row row = loadNextRow();
        if (TILED == 1) fingerprintBefore += census(row, y).yz;
        EACH_STAGE(row = runStage(STAGE, row, y - STAGE))
        if (y - STAGES >= firstRow) storeRow(y - STAGES, row);
    }
    EACH_STAGE(sums[STAGE].yz -= fingerprintBefore)
    EACH_STAGE(tallyStage(STAGE))
    closeTallies();
}

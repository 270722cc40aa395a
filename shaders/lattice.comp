#version 430
#extension GL_GOOGLE_include_directive : require
// One step of any disease on a lattice.
#include "strip.glsl"
#include "trials.glsl"
#define TALLIES (COMPARTMENTS + 1) // the last counts infections
#include "tally.glsl"

layout(location = 3) uniform uvec2 stepAndRun;

struct Causes { Ring of[CAUSES]; };
struct Count { Ring bit[4]; }; // of each cell's neighbors

uint sums[TALLIES];

uint holding(Group cells, int compartment) {
    uint all = ~0u;
    for (int p = 0; p < DEPTH; p++) all &= planeOf(cells, p) ^ lanesIf((compartment >> p & 1) == 0);
    return all;
}

Causes causesIn(Row row, int y) {
    Causes causes;
    for (int k = 0; k < CAUSES; k++) causes.of[k] = Ring(0);
    for (int m = 0; m < members.length(); m++) {
        Ring all = presentIn(y);
        for (int p = 0; p < DEPTH; p++) all &= row.plane[p] ^ lanesIf((members[m].y >> p & 1) == 0);
        causes.of[members[m].x] |= all;
    }
    return causes;
}

// Adds a and b to sum, and returns the carry.
Ring add(inout Ring sum, Ring a, Ring b) {
    Ring carry = sum & a | (sum ^ a) & b;
    sum ^= a ^ b;
    return carry;
}

Count countNeighbors(Ring above, Ring beside, Ring below) {
    Ring ones = above, twos = add(ones, below, fromLeft(beside)), fours, eights = Ring(0);
#if MOORE
    fours = add(twos, add(ones, fromLeft(above), fromRight(above)), add(ones, fromLeft(below), fromRight(below)));
    eights = add(fours, add(twos, add(ones, fromRight(beside), Ring(0)), Ring(0)), Ring(0));
#else
    fours = add(twos, add(ones, fromRight(beside), Ring(0)), Ring(0));
#endif
    return Count(Ring[](ones, twos, fours, eights));
}

Count neighbors[CAUSES];

// Steps word w of a row.
void stepGroup(Row row, int w, int y) {
    Group cells = groupOf(row, w), result = cells;
    uint unmoved = owned[w];
    for (int r = 0; r < ROUNDS; r++) {
        for (int c = roundStarts[r]; c < roundStarts[r + 1]; c++) {
            inCase[c] = unmoved & holding(cells, cases[c].x);
            for (int b = 0; b < 4; b++)
                if (cases[c].z >= 0) inCase[c] &= neighbors[max(cases[c].z, 0)].bit[b][w] ^ lanesIf((cases[c].w >> b & 1) == 0);
        }
        uint success = succeed(roundStarts[r], roundStarts[r + 1], uvec4(y * GROUPS + firstGroup + w, stepAndRun, 16 * r));
        uint infected = 0u;
        for (int c = roundStarts[r]; c < roundStarts[r + 1]; c++) {
            uint moving = success & inCase[c];
            ivec4 flips = ivec4(cases[c].x ^ cases[c].y);
            result.low ^= moving & uvec4(-(flips >> ivec4(0, 1, 2, 3) & 1));
            result.high ^= moving & uvec4(-(flips >> ivec4(4, 5, 6, 7) & 1));
            infected |= moving & lanesIf(cases[c].z >= 0);
        }
        sums[COMPARTMENTS] += uint(bitCount(infected));
        unmoved &= ~success;
    }
    for (int c = 1; c < COMPARTMENTS; c++) sums[c] += uint(bitCount(holding(result, c))); // the host infers the first
    if (owned[w] != 0u) store(firstGroup + w, y, result);
}

void main() {
    openTallies();
    findStrip();
    for (int i = 0; i < TALLIES; i++) sums[i] = 0u;
    Row row = loadRow(firstRow);
    Causes above = causesIn(loadRow(firstRow - 1), firstRow - 1), beside = causesIn(row, firstRow);
    for (int y = firstRow; y < endRow; y++) {
        Row nextRow = loadRow(y + 1);
        Causes below = causesIn(nextRow, y + 1);
        for (int k = 0; k < CAUSES; k++) neighbors[k] = countNeighbors(above.of[k], beside.of[k], below.of[k]);
        stepGroup(row, 0, y);
        if (WORDS > 1) stepGroup(row, 1, y);
        if (WORDS > 2) stepGroup(row, 2 % WORDS, y);
        row = nextRow;
        above = beside;
        beside = below;
    }
    for (int i = 1; i < TALLIES; i++) tally(i, sums[i]);
    closeTallies();
}

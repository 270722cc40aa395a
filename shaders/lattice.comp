#version 430
#extension GL_GOOGLE_include_directive : require
// One step of any disease on a lattice.
#include "strip.glsl"
#include "trials.glsl"
#define TALLIES COMPARTMENTS // the first counts infections instead: the host infers its compartment
#include "tally.glsl"

layout(location = 3) uniform uvec2 stepAndRun;

struct Causes { Ring of[CAUSES]; }; // who is in each set of causes
struct Count { Ring ones, twos, fours, eights; };

uint sums[TALLIES];
Count counts[CAUSES];

Ring holding(Row row, int compartment, int digits) {
    Ring all = Ring(~0u);
    for (int p = 0; p < DEPTH; p++) all &= row.plane[p] ^ lanesIf((compartment >> p & 1) == 0) | lanesIf(p < digits);
    return all;
}

Causes causesIn(Row row, int y) {
    Causes causes;
#define EMPTY(k) causes.of[k] = Ring(0);
#define ADD(k, compartment, digits) causes.of[k] |= holding(row, compartment, digits) & presentIn(y);
    EACH_CAUSE(EMPTY)
    EACH_MEMBER(ADD)
    return causes;
}

// Adds a and b to sum, and returns the carry.
Ring add(inout Ring sum, Ring a, Ring b) {
    Ring carry = sum & a | (sum ^ a) & b;
    sum ^= a ^ b;
    return carry;
}

Count countNeighbors(Ring above, Ring beside, Ring below) {
    Ring ones = above, twos = add(ones, below, fromLeft(beside)), fours = Ring(0);
    if (MOORE == 1) {
        Ring upper = add(ones, fromLeft(above), fromRight(above));
        fours = add(twos, upper, add(ones, fromLeft(below), fromRight(below)));
    }
    Ring eights = add(fours, add(twos, add(ones, fromRight(beside), Ring(0)), Ring(0)), Ring(0));
    return Count(ones, twos, fours, eights);
}

// Steps word w of a row.
void stepGroup(Row row, int w, int y) {
    uvec4 neighbors[CAUSES];
#define PICK(k) neighbors[k] = uvec4(counts[k].ones[w], counts[k].twos[w], counts[k].fours[w], counts[k].eights[w]);
    EACH_CAUSE(PICK)
    uint infected;
    Group result = tryAll(uvec3(y * GROUPS + firstGroup + w, stepAndRun), groupOf(row, w), owned[w], neighbors, infected);
#define COUNT(c) sums[c] += uint(bitCount(c == 0 ? infected : holding(result, c)));
    EACH_COMPARTMENT(COUNT)
    if (owned[w] != 0u) store(firstGroup + w, y, result);
}

void main() {
    openTallies();
    findStrip();
#define CLEAR(c) sums[c] = 0u;
    EACH_COMPARTMENT(CLEAR)
    Row row = loadRow(firstRow);
    Causes above = causesIn(loadRow(firstRow - 1), firstRow - 1), beside = causesIn(row, firstRow);
    for (int y = firstRow; y < endRow; y++) {
        Row nextRow = loadRow(y + 1);
        Causes below = causesIn(nextRow, y + 1);
#define NEIGHBORS(k) counts[k] = countNeighbors(above.of[k], beside.of[k], below.of[k]);
        EACH_CAUSE(NEIGHBORS)
        stepGroup(row, 0, y);
        if (WORDS > 1) stepGroup(row, 1, y);
        if (WORDS > 2) stepGroup(row, 2 % WORDS, y);
        row = nextRow;
        above = beside;
        beside = below;
    }
#define REPORT(c) tally(c, sums[c]);
    EACH_COMPARTMENT(REPORT)
    closeTallies();
}

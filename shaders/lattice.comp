#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes one step of any disease on a lattice. It counts each cell's infectious neighbors with bit-sliced
// adders, and then makes the Bernoulli trials of trials.glsl.
#include "strip.glsl"
#include "trials.glsl"
// There is a tally for each compartment, but the first counts the infections. The host infers that compartment.
// Over active tiles, the other tallies are the changes in the counts, modulo 2^32.
#define TALLIES COMPARTMENTS
#include "tally.glsl"

layout(location = 3) uniform uvec2 stepAndRun;

// Causes marks the cells of a row that are in each set of infectious compartments.
struct Causes { Ring of[CAUSES]; };
// A Count has a number from 0 to 8 for each cell of a row, as binary digits.
struct Count { Ring ones, twos, fours, eights; };

uint sums[TALLIES];
Count counts[CAUSES]; // These are the present row's numbers of neighbors in each cause.

Causes causesIn(Row row, int y) {
    Causes causes;
#define CLEAR_CAUSE(cause) causes.of[cause] = Ring(0);
    EACH_CAUSE(CLEAR_CAUSE)
#define ADD_BLOCK(cause, first, digits) causes.of[cause] |= inState(row, first, digits) & presentIn(y);
    IN_CAUSE(ADD_BLOCK)
    return causes;
}

// fullAdder adds a and b to sum, and returns the carry.
Ring fullAdder(inout Ring sum, Ring a, Ring b) {
    Ring carry = sum & a | (sum ^ a) & b;
    sum ^= a ^ b;
    return carry;
}

// countNeighbors adds up the marks around each cell of the middle row of three, with a tree of carry-save adders.
Count countNeighbors(Ring above, Ring beside, Ring below) {
    Ring ones = above;
    Ring twos = fullAdder(ones, below, fromLeft(beside));
    Ring fours = Ring(0);
    if (MOORE == 1) {
        Ring upperCarry = fullAdder(ones, fromLeft(above), fromRight(above));
        Ring lowerCarry = fullAdder(ones, fromLeft(below), fromRight(below));
        fours = fullAdder(twos, upperCarry, lowerCarry);
    }
    // The carry of the last neighbor ripples through all the digits.
    Ring carry = fullAdder(ones, fromRight(beside), Ring(0));
    carry = fullAdder(twos, carry, Ring(0));
    Ring eights = fullAdder(fours, carry, Ring(0));
    return Count(ones, twos, fours, eights);
}

// stepGroup steps word w of row y, counts it, and stores it.
void stepGroup(Row row, int w, int y) {
    uvec4 neighbors[CAUSES];
#define PICK_WORD(k) neighbors[k] = uvec4(counts[k].ones[w], counts[k].twos[w], counts[k].fours[w], counts[k].eights[w]);
    EACH_CAUSE(PICK_WORD)
    uvec3 address = uvec3(y * GROUPS + firstGroup + w, stepAndRun);
    uint infected;
    Group cells = groupOf(row, w);
    Group result = tryAllRounds(address, cells, owned[w], neighbors, infected);
#define COUNT(c) sums[c] += uint(bitCount(c == 0 ? infected : inState(result, c)));
    EACH_COMPARTMENT(COUNT)
#if TILED
#define UNCOUNT(c) sums[c] -= uint(bitCount(c == 0 ? 0u : inState(cells, c)));
    EACH_COMPARTMENT(UNCOUNT)
#endif
    if (owned[w] != 0u) store(firstGroup + w, y, result);
}

void main() {
    openTallies();
    findStrip();
#define CLEAR_SUM(c) sums[c] = 0u;
    EACH_COMPARTMENT(CLEAR_SUM)
    // A window of three rows slides down the strip.
    Row row = loadRow(firstRow);
    Causes above = causesIn(loadRow(firstRow - 1), firstRow - 1);
    Causes beside = causesIn(row, firstRow);
    for (int y = firstRow; y < endRow; y++) {
        Row nextRow = loadRow(y + 1);
        Causes below = causesIn(nextRow, y + 1);
#define COUNT_NEIGHBORS(k) counts[k] = countNeighbors(above.of[k], beside.of[k], below.of[k]);
        EACH_CAUSE(COUNT_NEIGHBORS)
        stepGroup(row, 0, y);
        if (WORDS > 1) stepGroup(row, 1, y);
        if (WORDS > 2) stepGroup(row, 2 % WORDS, y); // The index must be in range even where the call is dead.
        row = nextRow;
        above = beside;
        beside = below;
    }
#define TALLY_SUM(c) tally(c, sums[c]);
    EACH_COMPARTMENT(TALLY_SUM)
    closeTallies();
}

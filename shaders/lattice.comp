#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes one step of any disease on a lattice. It counts each cell's infectious neighbors with bit-sliced
// adders, and then makes the Bernoulli trials of trials.glsl.
#include "strip.glsl"
#ifndef SPECIALIZED
#define STAGES 1
#define COMPARTMENTS 3
#define TRIALS 3
#define ROUNDS 1
#define EACH_COMPARTMENT(x) x(0) x(1) x(2)
// A row has a cause and a network.StateBlock.
#define IN_CAUSE(x) x(0, 1, 0)
// A row has a number and a round, the From, To, Cause and Neighbors of a plan.Trial, and 1 if it makes a case.
#define EACH_TRIAL(x) x(0, 0, 0, 1, 0, 1, 1) x(1, 0, 0, 1, 0, 2, 1) x(2, 0, 1, 2, -1, 0, 0)
#define EACH_INFECTED(x) x(1) // These compartments keep an epidemic going.
#endif
// A step tallies its infections, and then each compartment. Over active tiles, it tallies the changes in those, modulo
// 2^32. Only a batch needs the tally of the infected.
#define TALLIES (3 + COMPARTMENTS)
#include "tally.glsl"
const int INFECTIONS_TALLY = 2;
const int FIRST_COUNT_TALLY = 3;

// A window of three rows slides down the strip. Who is infectious in them is worked out only in the round that needs it,
// since a large disease would otherwise not fit the registers.
Row above, beside, below;
int y; // This is the row beside.

uint infections, sums[COMPARTMENTS];

// inCause returns the cells of a row that are in one set of infectious compartments.
Ring inCause(int cause, Row row, int rowY) {
    Ring cells = Ring(0);
#define ADD_BLOCK(k, first, digits) cells |= inState(row, first, digits) & lanesIf(k == cause);
    IN_CAUSE(ADD_BLOCK)
    return cells & presentIn(rowY);
}

// fullAdder adds a and b to sum, and returns the carry.
Ring fullAdder(inout Ring sum, Ring a, Ring b) {
    Ring carry = sum & a | (sum ^ a) & b;
    sum ^= a ^ b;
    return carry;
}

// countNeighbors returns the binary digits of how many neighbors in a cause each cell of word w has. It adds them up with a
// tree of carry-save adders.
uvec4 countNeighbors(int cause, int w) {
    Ring upper = inCause(cause, above, y - 1);
    Ring middle = inCause(cause, beside, y);
    Ring lower = inCause(cause, below, y + 1);
    Ring ones = upper;
    Ring twos = fullAdder(ones, lower, fromLeft(middle));
    Ring fours = Ring(0);
    if (MOORE == 1) {
        Ring upperCarry = fullAdder(ones, fromLeft(upper), fromRight(upper));
        Ring lowerCarry = fullAdder(ones, fromLeft(lower), fromRight(lower));
        fours = fullAdder(twos, upperCarry, lowerCarry);
    }
    // The carry of the last neighbor ripples through all the digits.
    Ring carry = fullAdder(ones, fromRight(middle), Ring(0));
    carry = fullAdder(twos, carry, Ring(0));
    Ring eights = fullAdder(fours, carry, Ring(0));
    return uvec4(ones[w], twos[w], fours[w], eights[w]);
}

#include "trials.glsl"

// stepGroup steps word w of the row beside, counts it, and stores it.
void stepGroup(int w) {
    uvec3 address = uvec3(y * lattice.groups + firstGroup + w, pass.y, run);
    uint infected;
    Group cells = groupOf(beside, w);
    Group result = tryAllRounds(address, cells, w, infected);
    infections += uint(bitCount(infected));
#define COUNT(c) sums[c] += uint(bitCount(inState(result, c) & owned[w]));
    EACH_COMPARTMENT(COUNT)
#if TILED
#define UNCOUNT(c) sums[c] -= uint(bitCount(inState(cells, c) & owned[w]));
    EACH_COMPARTMENT(UNCOUNT)
#endif
    if (owned[w] != 0u) store(firstGroup + w, y, result);
}

void main() {
    openTallies();
    findStrip();
#define HOLD(t, round, from, to, cause, n, isCase) HOLD_THRESHOLD(t)
    EACH_TRIAL(HOLD)
    infections = 0u;
#define CLEAR_SUM(c) sums[c] = 0u;
    EACH_COMPARTMENT(CLEAR_SUM)
    seekRow(firstRow - 1);
    above = loadNextRow();
    beside = loadNextRow();
    for (y = firstRow; y < endRow; y++) {
        below = loadNextRow();
        stepGroup(0);
        if (WORDS > 1) stepGroup(1);
        if (WORDS > 2) stepGroup(2 % WORDS); // The index must be in range even where the call is dead.
        above = beside;
        beside = below;
    }
    tally(INFECTIONS_TALLY, infections);
#define TALLY_SUM(c) tally(FIRST_COUNT_TALLY + c, sums[c]);
    EACH_COMPARTMENT(TALLY_SUM)
#define PLUS_SUM(c) + sums[c]
    if (BATCH == 1) tally(INFECTED_TALLY, 0u EACH_INFECTED(PLUS_SUM));
    closeTallies();
}

// This file makes the Bernoulli trials of a stepped disease, which plan.Rounds describes, for 32 individuals at once.
//
// The disease comes as X macros, which apply a macro to each row of a list. Unlike loops over arrays, they are sure to
// become straight code with its constants folded, and they do not count against llvmpipe's limit on iterations.
#include "philox.glsl"

#ifndef SPECIALIZED
#define COMPARTMENTS 3
#define CAUSES 1
#define TRIALS 3
#define ROUNDS 1
#define EACH_COMPARTMENT(x) x(0) x(1) x(2)
#define EACH_CAUSE(x) x(0)
// A row has a cause and a network.StateBlock.
#define IN_CAUSE(x) x(0, 1, 0)
// A row has a number and a round, the From, To, Cause and Neighbors of a plan.Trial, and 1 if it makes a case.
#define EACH_TRIAL(x) x(0, 0, 0, 1, 0, 1, 1) x(1, 0, 0, 1, 0, 2, 1) x(2, 0, 1, 2, -1, 0, 0)
#endif

// A threshold has the 64 binary digits of a trial's probability in xy, with the first in the top bit of x. The mask z
// is set if the probability lies strictly between 0 and 1, so that it takes a draw, and the mask w if it is 1.
layout(std140, binding = 0) uniform Thresholds { uvec4 thresholds[TRIALS]; };

layout(location = 4) uniform uvec2 seed;

// exactly returns the lanes in which a bit-sliced count is n.
uint exactly(uvec4 count, int n) { return inState(Group(count, uvec4(0)), n); }

// tryRound makes the trials of round r, in which an individual has one at most. Binary digit j of their uniform number
// is their bit in random word j. It is compared with their probability from the top, until all are decided.
void tryRound(int r, uvec4 counter, Group cells, uvec4 neighbors[CAUSES],
              inout uint unmoved, inout Group result, inout uint infected) {
    uint inTrial[TRIALS];
    uint successes = 0u;
    uint undecided = 0u;
#define SELECT(t, round, from, to, cause, n, isCase) \
    inTrial[t] = lanesIf(round == r) & unmoved & inState(cells, from) & \
        (cause < 0 ? ~0u : exactly(neighbors[max(cause, 0)], n)); \
    undecided |= inTrial[t] & thresholds[t].z; \
    successes |= inTrial[t] & thresholds[t].w;
    EACH_TRIAL(SELECT)

    // The loop's test comes last: a driver that masks lanes would run the whole body once more after a test at the top.
    int digit = 0;
    if (undecided != 0u) {
        do {
            uvec4 threshold = uvec4(0);
            uvec4 drawn = philox(counter, seed);
#define ADD_DIGITS(t, round, from, to, cause, n, isCase) \
            threshold |= inTrial[t] & digitMasks((digit < 32 ? thresholds[t].x : thresholds[t].y) << (digit & 31));
            EACH_TRIAL(ADD_DIGITS)
            compareDigits(drawn, threshold, successes, undecided);
            counter.w++;
            digit += 4;
        } while (digit < 64 && undecided != 0u);
    }

#define MOVE(t, round, from, to, cause, n, isCase) \
    move(result, successes & inTrial[t], from, to); \
    infected |= successes & inTrial[t] & lanesIf(isCase == 1);
    EACH_TRIAL(MOVE)
    unmoved &= ~successes;
}

// tryAllRounds steps the individuals in some lanes. It returns their next states, and says who of them became a case.
// The address is the place, the step and the run of the random counter.
Group tryAllRounds(uvec3 address, Group cells, uint lanes, uvec4 neighbors[CAUSES], out uint infected) {
    Group result = cells;
    infected = 0u;
#define ROUND(r) tryRound(r, uvec4(address, BLOCKS_PER_UNIFORM * r), cells, neighbors, lanes, result, infected);
#if ROUNDS <= 4
    ROUND(0)
    if (ROUNDS > 1) ROUND(1)
    if (ROUNDS > 2) ROUND(2)
    if (ROUNDS > 3) ROUND(3)
#else
    for (int r = 0; r < ROUNDS; r++) ROUND(r)
#endif
    return result;
}

// This file makes the Bernoulli trials of a stepped disease, which plan.Rounds describes, for 32 individuals at once.
// lattice.comp includes it.
//
// The disease comes as X macros, which apply a macro to each row of a list. Unlike loops over arrays, they are sure to
// become straight code with its constants folded, and they do not count against llvmpipe's limit on iterations.
#include "philox.glsl"
#include "thresholds.glsl"

// exactly returns the lanes in which a bit-sliced count is n.
uint exactly(uvec4 count, int n) { return inState(Group(count, uvec4(0)), n); }

// tryRound makes the trials of round r, in which an individual has one at most. Binary digit j of their uniform number
// is their bit in random word j. It is compared with their probability from the top, until all are decided.
void tryRound(int r, uvec4 counter, Group cells, int w, inout uint unmoved, inout Group result, inout uint infected) {
    uint inTrial[TRIALS];
    uint successes = 0u;
    uint undecided = 0u;
    // The trials of an infection come one after another, from that for one neighbor up.
    uvec4 neighbors = uvec4(0);
#define SELECT(t, round, from, to, cause, n, isCase) \
    if (n == 1) neighbors = countNeighbors(cause, w); \
    inTrial[t] = lanesIf(round == r) & unmoved & inState(cells, from) & (cause < 0 ? ~0u : exactly(neighbors, n)); \
    undecided |= inTrial[t] & THRESHOLD(t).z; \
    successes |= inTrial[t] & THRESHOLD(t).w;
    EACH_TRIAL(SELECT)

    // The loop's test comes last: a driver that masks lanes would run the whole body once more after a test at the top.
    int digit = 0;
    if (undecided != 0u) {
        do {
            uvec4 threshold = uvec4(0);
            uvec4 drawn = philox(counter, seed);
#define ADD_DIGITS(t, round, from, to, cause, n, isCase) \
            threshold |= inTrial[t] & digitMasks((digit < 32 ? THRESHOLD(t).x : THRESHOLD(t).y) << (digit & 31));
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

// tryAllRounds steps the individuals of word w of the strip. It returns their next states, and says who of them became a case.
// The address is the place, the step and the run of the random counter.
Group tryAllRounds(uvec3 address, Group cells, int w, out uint infected) {
    uint lanes = owned[w];
    Group result = cells;
    infected = 0u;
#define ROUND(r) tryRound(r, uvec4(address, BLOCKS_PER_UNIFORM * r), cells, w, lanes, result, infected);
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

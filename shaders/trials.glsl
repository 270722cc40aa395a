// The trials of a stepped disease (plan.Stepped), for 32 individuals at once.
//
// The disease comes as lists that apply a macro to each row. Unlike loops over arrays, they are sure to
// become straight code with its constants folded, and they do not count against llvmpipe's loop limit.
#include "philox.glsl"

#ifndef SPECIALIZED
#define COMPARTMENTS 3
#define CAUSES 1
#define CASES 3
#define ROUNDS 1
#define EACH_COMPARTMENT(x) x(0) x(1) x(2)
#define EACH_CAUSE(x) x(0)
#define EACH_MEMBER(x) x(0, 1, 0) // cause, and a plan.StateBlock
#define EACH_CASE(x) x(0, 0, 0, 1, 0, 1, 1) x(1, 0, 0, 1, 0, 2, 1) x(2, 0, 1, 2, -1, 0, 0) // number, round, from, to, cause, neighbors, infects
#endif

// A case's chance: its 64 binary digits, the first in the top bit of x; and, as masks, whether it can
// happen by lot and whether it is certain.
layout(std140, binding = 0) uniform Chances { uvec4 chances[CASES]; };

layout(location = 4) uniform uvec2 seed;

uint exactly(uvec4 count, int n) { return holding(Group(count, uvec4(0)), n); }

// Makes one round's trials. Digit j of an individual's uniform is their bit in random word j; it is
// compared with their chance from the top, until all are decided.
void tryRound(int r, uvec4 counter, Group cells, uvec4 neighbors[CAUSES], inout uint unmoved, inout Group result, inout uint infected) {
    uint inCase[CASES], success = 0u, undecided = 0u;
#define SELECT(c, round, from, to, cause, n, infects) \
    inCase[c] = lanesIf(round == r) & unmoved & holding(cells, from) & (cause < 0 ? ~0u : exactly(neighbors[max(cause, 0)], n)); \
    undecided |= inCase[c] & chances[c].z; \
    success |= inCase[c] & chances[c].w;
    EACH_CASE(SELECT)

    // The test comes last: a driver that masks lanes would run the whole body once more after a test at the top.
    int digit = 0;
    if (undecided != 0u) do {
        uvec4 limit = uvec4(0), drawn = philox(counter, seed);
#define LIMIT(c, round, from, to, cause, n, infects) limit |= inCase[c] & digitMasks((digit < 32 ? chances[c].x : chances[c].y) << (digit & 31));
        EACH_CASE(LIMIT)
        compare(drawn, limit, success, undecided);
        counter.w++;
    } while ((digit += 4) < 64 && undecided != 0u);

#define MOVE(c, round, from, to, cause, n, infects) \
    move(result, success & inCase[c], from, to); \
    infected |= success & inCase[c] & lanesIf(infects == 1);
    EACH_CASE(MOVE)
    unmoved &= ~success;
}

// Returns the next states of the individuals that among marks, and who of them was infected.
Group tryAll(uvec3 address, Group cells, uint among, uvec4 neighbors[CAUSES], out uint infected) {
    Group result = cells;
    infected = 0u;
#define ROUND(r) tryRound(r, uvec4(address, 16 * r), cells, neighbors, among, result, infected);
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

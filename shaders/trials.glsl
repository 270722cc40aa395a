// The trials of a stepped disease (plan.Stepped), for 32 individuals at once.
#include "philox.glsl"

#ifndef SPECIALIZED
#define COMPARTMENTS 3
#define CAUSES 1
#define MEMBERS ivec2[](ivec2(0, 1)) // cause, compartment
#define CASES 3
#define CASE_TABLE ivec4[](ivec4(0, 1, 0, 1), ivec4(0, 1, 0, 2), ivec4(1, 2, -1, 0)) // from, to, cause, neighbors
#define ROUND_STARTS int[](0, 3)
#endif

const ivec2 members[] = MEMBERS;
const ivec4 cases[] = CASE_TABLE;
const int roundStarts[] = ROUND_STARTS;
const int ROUNDS = roundStarts.length() - 1;

// Of each case's chance: its 64 binary digits, the first in the top bit of x; whether it can happen by
// lot; and whether it is certain. The last two are masks.
layout(std140, binding = 0) uniform Chances { uvec4 chances[CASES]; };

layout(location = 4) uniform uvec2 seed;

uint inCase[CASES];

// Returns who, of those in cases first..end-1, draws a uniform below the chance of their case.
// Digit j of a uniform is the individual's bit in random word j. It stops when all are decided.
uint succeed(int first, int end, uvec4 counter) {
    uint success = 0u, undecided = 0u;
    for (int c = first; c < end; c++) {
        undecided |= inCase[c] & chances[c].z;
        success |= inCase[c] & chances[c].w;
    }
    for (int digit = 0; digit < 64 && undecided != 0u; digit += 4, counter.w++) {
        uvec4 limit = uvec4(0), drawn = philox(counter, seed);
        for (int c = first; c < end; c++) {
            uint digits = (digit < 32 ? chances[c].x : chances[c].y) << (digit & 31);
            limit |= inCase[c] & uvec4(ivec4(uvec4(digits) << uvec4(0, 1, 2, 3)) >> 31);
        }
        for (int j = 0; j < 4; j++) {
            success |= undecided & limit[j] & ~drawn[j];
            undecided &= ~(limit[j] ^ drawn[j]);
        }
    }
    return success;
}

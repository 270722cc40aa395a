#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes one generation of Reed-Frost, with a cell for each person. The states 0 to 3 are S, I, R and
// nobody. An invocation walks down a strip that is one group wide.
#ifndef SPECIALIZED
#define STAGES 1
#define TILED 0
#define WORDS 1
#endif
// A step tallies the new cases, which the next step reads, and the susceptibles who are left.
#define TALLIES 3
// The one trial is that of a case infecting a susceptible.
#define TRIALS 1
#include "strip.glsl"
#include "tally.glsl"
#include "thresholds.glsl"
#define SEED seed
#include "bernoulli.glsl"
const int SUSCEPTIBLES_TALLY = 2;

void main() {
    openTallies();
    findStrip();
    uvec4 threshold = STORED_THRESHOLD(0);
    uvec2 p = threshold.w != 0u ? CERTAIN : uvec2(threshold.x >> 1, threshold.x << 31 | threshold.y >> 1);
    uvec2 probability = atLeastOnce(p, infectedBefore());
    uint cases = 0u;
    uint susceptibles = 0u;
    for (int y = firstRow; y < endRow; y++) {
        uvec2 state = fetch(firstGroup, y).low.xy;
        uvec4 counter = uvec4(y * lattice.groups + firstGroup, pass.y, run, 0u);
        uint susceptible = ~(state.x | state.y) & owned[0];
        uint infected = bernoulli(counter, susceptible, probability);
        // The infected go from 0 to 1, and the old cases from 1 to 2. The states 2 and 3 stay.
        store(firstGroup, y, Group(uvec4(state.x & state.y | infected, state.x | state.y, 0u, 0u), uvec4(0)));
        cases += uint(bitCount(infected));
        susceptibles += uint(bitCount(susceptible & ~infected));
    }
    tally(INFECTED_TALLY, cases);
    tally(SUSCEPTIBLES_TALLY, susceptibles);
    closeTallies();
}

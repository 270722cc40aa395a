#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes one generation of Reed-Frost, with a cell for each person. The states 0 to 3 are S, I, R and
// nobody. An invocation walks down a strip that is one group wide.

// The one tally counts the new cases. The word before it holds the present ones, so the host need not read them.
#define TALLIES 1
#include "state.glsl"
#include "tally.glsl"
#include "bernoulli.glsl"

layout(location = 0) uniform ivec2 band; // This dispatch covers the rows x..y-1.
layout(location = 1) uniform int stripRows;
layout(location = 3) uniform uvec2 stepAndRun;
layout(location = 5) uniform uvec2 p; // One case infects one susceptible with this probability.

void main() {
    openTallies();
    int strip = int(gl_GlobalInvocationID.x);
    int group = strip % GROUPS;
    int firstRow = band.x + strip / GROUPS * stripRows;
    uvec2 probability = atLeastOnce(p, tallies[max(firstTally - 1, 0)]);
    uint cases = 0u;
    for (int y = firstRow; y < min(firstRow + stripRows, band.y); y++) {
        uvec2 state = fetch(group, y).low.xy;
        uvec4 counter = uvec4(y * GROUPS + group, stepAndRun, 0u);
        uint susceptible = ~(state.x | state.y) & cellsOf(group);
        uint infected = bernoulli(counter, susceptible, probability);
        // The infected go from 0 to 1, and the old cases from 1 to 2. The states 2 and 3 stay.
        store(group, y, Group(uvec4(state.x & state.y | infected, state.x | state.y, 0u, 0u), uvec4(0)));
        cases += uint(bitCount(infected));
    }
    tally(0, cases);
    closeTallies();
}

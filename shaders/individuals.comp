#version 430
#extension GL_GOOGLE_include_directive : require
// One generation of Reed-Frost with a cell for each person. The states 0 to 3 are S, I, R and nobody.
#define TALLIES 1 // new cases; the tally before it holds the present ones, so the host need not read it
#include "state.glsl"
#include "tally.glsl"
#include "choose.glsl"

layout(location = 0) uniform ivec2 band;
layout(location = 1) uniform int stripRows;
layout(location = 3) uniform uvec2 stepAndRun;
layout(location = 5) uniform uvec2 p;

void main() {
    openTallies();
    int id = int(gl_GlobalInvocationID.x), group = id % GROUPS, firstRow = band.x + id / GROUPS * stripRows;
    uvec2 chance = atLeastOnce(p, tallies[max(firstTally - 1, 0)]);
    uint cases = 0u;
    for (int y = firstRow; y < min(firstRow + stripRows, band.y); y++) {
        uvec2 state = fetch(group, y).low.xy;
        uint infected = choose(uvec4(y * GROUPS + group, stepAndRun, 0u), ~(state.x | state.y) & cellsOf(group), chance);
        store(group, y, Group(uvec4(state.x & state.y | infected, state.x | state.y, 0u, 0u), uvec4(0)));
        cases += uint(bitCount(infected));
    }
    tally(0, cases);
    closeTallies();
}

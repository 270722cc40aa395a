#version 430
#extension GL_GOOGLE_include_directive : require
// One generation of Reed-Frost with a cell for each person. The states 0 to 3 are S, I, R and nobody.
#define TALLIES 1 // new cases; the tally before it holds the present ones, so the host need not read it
#include "state.glsl"
#include "tally.glsl"
#include "philox.glsl"
#include "chance.glsl"

layout(location = 0) uniform ivec2 band;
layout(location = 1) uniform int stripRows;
layout(location = 3) uniform uvec2 stepAndRun;
layout(location = 4) uniform uvec2 seed;
layout(location = 5) uniform uvec2 p;

// random.Stream.Choose
uint choose(uvec4 counter, uint lanes, uvec2 chance) {
    uint chosen = lanes & lanesIf(chance == CERTAIN);
    for (uvec2 digits = shifted(chance); lanes != 0u && digits != uvec2(0); counter.w++) {
        uvec4 drawn = philox(counter, seed);
        for (int j = 0; j < 4; j++, digits = shifted(digits)) {
            uint limit = uint(int(digits.x) >> 31);
            chosen |= lanes & limit & ~drawn[j];
            lanes &= ~(limit ^ drawn[j]);
        }
    }
    return chosen;
}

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

#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes some generations of Reed-Frost by counts, which is the chain binomial
//
//     I' ~ Binomial(S, 1 - (1-p)^I),  S' = S - I'.
//
// An invocation makes one run, whose state is one texel.
#ifndef SPECIALIZED
#define HISTORY 1 // With 1, the kernel lists the cases of every generation.
#define FAST 1    // With 1, it draws with the fast sampler.
#endif

#if FAST == 1
#include "sampler.glsl"
#include "probability.glsl"

// This is a fixed.Powers, with the low word of each entry first.
layout(std430, binding = 2) restrict readonly buffer Powers { uvec2 powers[3 * 2048]; };
layout(location = 4) uniform uvec2 seed;

// nextGeneration draws Binomial(susceptibles, 1 - (1-p)^cases), as binomial.FastChain.Next does.
uint nextGeneration(uint run, uint step, uint susceptibles, uint cases) {
    uvec2 escape = times(powers[cases & 2047u].yx, powers[2048u + (cases >> 11 & 2047u)].yx);
    escape = times(escape, powers[4096u + (cases >> 22)].yx);
    return drawBinomial(uvec4(0u, step, run, 0u), seed, susceptibles, complement(escape));
}
#else
#include "binomial.glsl"

layout(location = 3) uniform uvec2 p; // One case infects one susceptible with this probability.

uint nextGeneration(uint run, uint step, uint susceptibles, uint cases) {
    return nextGeneration(run, step, susceptibles, cases, p);
}
#endif

layout(local_size_x = 64) in;

// A texel has S in x, I in y, the peak in z, and its time in w. A run that has ended has ENDED and its duration in y.
layout(binding = 0, rgba32ui) restrict uniform uimage2D runs;
const uint ENDED = 0x80000000u;
const int ROW_SHIFT = 9; // A row of the texture has 2^9 texels.
const uint COLUMN_MASK = (1u << ROW_SHIFT) - 1u;

layout(std430, binding = 0) buffer Progress {
    uint activeRuns; // So many runs have not ended after this dispatch.
    uint entries;    // The history has so many entries, one for each run that had not ended before it.
    uint history[];  // An entry has the run's index, and then the cases of each generation.
};

layout(location = 0) uniform uvec2 runRange;  // These are the first run, and the number of runs.
layout(location = 1) uniform uvec2 stepRange; // These are the present time step, and the number of steps to make.
layout(location = 2) uniform uvec2 start;     // These are S and I at time 0.

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= runRange.y) return;
    ivec2 texel = ivec2(index & COLUMN_MASK, index >> ROW_SHIFT);
    uvec4 run = stepRange.x == 0u ? uvec4(start, start.y, 0u) : imageLoad(runs, texel);
    if (run.y >= ENDED) return;
    uint cursor = HISTORY == 1 ? atomicAdd(entries, 1u) * (stepRange.y + 1u) : 0u;
    uint step = stepRange.x;
    if (HISTORY == 1) history[cursor++] = index;
    while (step < stepRange.x + stepRange.y && run.y != 0u) {
        run.y = nextGeneration(runRange.x + index, step++, run.x, run.y);
        run.x -= run.y;
        if (run.y > run.z) run.zw = uvec2(run.y, step);
        if (HISTORY == 1) history[cursor++] = run.y;
    }
    if (run.y == 0u) run.y = ENDED | step;
    else atomicAdd(activeRuns, 1u);
    imageStore(runs, texel, run);
}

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
#define JOINT 1   // With 0, there is one part.
#endif

#include "chains.glsl"

layout(local_size_x = 64) in;

// A Part is some runs of one plan, which a row of work groups makes. Their texels start at the number firstIndex, and
// the tables of their sampler at the entry firstEntry.
struct Part {
    uvec2 seed;
    uvec2 p;     // One case infects one susceptible with this probability.
    uvec2 start; // These are S and I at time 0.
    uint firstRun, runs, firstIndex, firstEntry;
};
layout(std140, binding = 0) uniform Parts { Part parts[256]; };
Part part;

#if FAST == 1
#include "sampler.glsl"
#include "probability.glsl"

// Each part has a fixed.Powers, with the low word of each entry first.
layout(std430, binding = 2) restrict readonly buffer Powers { uvec2 powers[]; };
uvec2 power(uint entry) { return powers[part.firstEntry + entry].yx; }

// nextGeneration draws Binomial(susceptibles, 1 - (1-p)^cases), as binomial.FastChain.Next does.
uint nextGeneration(uint run, uint step, uint susceptibles, uint cases) {
    uvec2 escape = times(power(cases & 2047u), power(2048u + (cases >> 11 & 2047u)));
    escape = times(escape, power(4096u + (cases >> 22)));
    return drawBinomial(uvec4(0u, step, run, 0u), part.seed, susceptibles, complement(escape));
}
#else
#include "binomial.glsl"

uint nextGeneration(uint run, uint step, uint susceptibles, uint cases) {
    return nextGeneration(uvec4(0u, step, run, BINOMIAL_DRAW), part.seed, part.firstEntry, susceptibles, cases, part.p);
}
#endif

layout(std430, binding = 0) buffer Progress {
    // These are the numbers of work groups of the next dispatch. The first covers the runs that have not ended.
    uint nextWorkGroups[3];
    uint workGroups; // So many have run, which the host checks.
    uint entries;    // The history has so many entries, one for each run that had not ended before this dispatch.
    uint history[];  // An entry has the run's index, and then the cases of each generation.
};

layout(location = 0) uniform uvec2 stepRange; // These are the present time step, and the number of steps to make.

void main() {
    if (gl_LocalInvocationIndex == 0u) atomicAdd(workGroups, 1u);
    part = parts[JOINT == 1 ? gl_WorkGroupID.y : 0u];
    if (gl_GlobalInvocationID.x >= part.runs) return;
    uint index = part.firstIndex + gl_GlobalInvocationID.x;
    uvec4 run = stepRange.x == 0u ? uvec4(part.start, part.start.y, 0u) : imageLoad(runs, texelOf(index));
    if (run.y >= ENDED) return;
    uint cursor = HISTORY == 1 ? atomicAdd(entries, 1u) * (stepRange.y + 1u) : 0u;
    uint step = stepRange.x;
    if (HISTORY == 1) history[cursor++] = index;
    while (step < stepRange.x + stepRange.y && run.y != 0u) {
        run.y = nextGeneration(part.firstRun + gl_GlobalInvocationID.x, step++, run.x, run.y);
        run.x -= run.y;
        if (run.y > run.z) run.zw = uvec2(run.y, step);
        if (HISTORY == 1) history[cursor++] = run.y;
    }
    if (run.y == 0u) run.y = ENDED | step;
    else atomicMax(nextWorkGroups[0], gl_WorkGroupID.x + 1u);
    imageStore(runs, texelOf(index), run);
}

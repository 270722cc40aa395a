#version 430
#extension GL_GOOGLE_include_directive : require
// Some generations of Reed-Frost in its counts form. An invocation, and a texel, is one run.
#include "binomial.glsl"
#ifndef SPECIALIZED
#define HISTORY 1
#endif

layout(local_size_x = 64) in;

// S, I, the peak and its time. A run that has ended holds ENDED and its duration in place of I.
layout(binding = 0, rgba32ui) restrict uniform uimage2D runs;
const uint ENDED = 0x80000000u;

layout(std430, binding = 0) buffer Progress {
    uint going;     // after this dispatch
    uint entries;   // in the history
    uint history[]; // for each run that was going: its index, then the cases of each generation
};

layout(location = 0) uniform uvec2 range; // the first run, and their number
layout(location = 1) uniform uvec2 steps; // the time now, and the generations to make
layout(location = 2) uniform uvec2 start; // S and I at time 0
layout(location = 3) uniform uvec2 p;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= range.y) return;
    ivec2 texel = ivec2(index & 511u, index >> 9);
    uvec4 run = steps.x == 0u ? uvec4(start, start.y, 0u) : imageLoad(runs, texel);
    if (run.y >= ENDED) return;
    uint entry = HISTORY == 1 ? atomicAdd(entries, 1u) * (steps.y + 1u) : 0u, step = steps.x;
    if (HISTORY == 1) history[entry++] = index;
    while (step < steps.x + steps.y && run.y != 0u) {
        run.y = nextGeneration(range.x + index, step++, run.x, run.y, p);
        run.x -= run.y;
        if (run.y > run.z) run.zw = uvec2(run.y, step);
        if (HISTORY == 1) history[entry++] = run.y;
    }
    if (run.y == 0u) run.y = ENDED | step;
    else atomicAdd(going, 1u);
    imageStore(runs, texel, run);
}

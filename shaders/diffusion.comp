#version 430
#extension GL_GOOGLE_include_directive : require
// One Euler step of reaction-diffusion: X += dt (D laplacian(X) + the flows of the disease).
// A texel holds four compartments of a cell. An invocation walks down ROWS cells of a column.
#ifndef SPECIALIZED
#define WIDTH 100
#define HEIGHT 70
#define ROWS 8
#define WRAP 1
#define LAYERS 1
#define TERMS 2
#define EACH_TERM(x) x(0, 0, 1, 1, 1) x(1, 1, 2, -1, 0) // number, from, to, by, infects
#endif

layout(local_size_x = 64) in;
layout(binding = 0) uniform sampler2DArray current;
layout(binding = 0, rgba32f) restrict writeonly uniform image2DArray next;
// For each work group: the sums of each layer, and then of the infections.
layout(std430, binding = 0) restrict writeonly buffer Sums { vec4 sums[]; };
layout(location = 0) uniform ivec2 firstGroupAndSum;
layout(location = 1) uniform vec4 spread[LAYERS]; // D dt / h^2
layout(location = 5) uniform float rates[TERMS];  // times dt

shared vec4 parts[LAYERS + 1][64];

int beside(int at, int size) { return WRAP == 1 ? (at < 0 ? size - 1 : at == size ? 0 : at) : clamp(at, 0, size - 1); }
vec4 fetch(int x, int y, int layer) { return texelFetch(current, ivec3(x, y, layer), 0); }

void main() {
    int group = firstGroupAndSum.x + int(gl_WorkGroupID.x), lane = int(gl_LocalInvocationIndex), id = 64 * group + lane;
    int x = id % WIDTH, top = min(id / WIDTH * ROWS, HEIGHT), left = beside(x - 1, WIDTH), right = beside(x + 1, WIDTH);
    vec4 above[LAYERS], here[LAYERS], total[LAYERS];
    float infections = 0.0;
    for (int l = 0; l < LAYERS; l++) {
        above[l] = fetch(x, beside(top - 1, HEIGHT), l);
        here[l] = fetch(x, min(top, HEIGHT - 1), l);
        total[l] = vec4(0);
    }
    for (int y = top; y < min(top + ROWS, HEIGHT); y++) {
        // precise keeps the order of operations that the CPU has.
        precise vec4 result[LAYERS];
        precise float moved;
        vec4 below[LAYERS];
        for (int l = 0; l < LAYERS; l++) {
            below[l] = fetch(x, beside(y + 1, HEIGHT), l);
            result[l] = here[l] + spread[l] * (((fetch(left, y, l) + fetch(right, y, l)) + (above[l] + below[l])) - 4.0 * here[l]);
        }
#define SHARE(of, c) of[(c) >> 2][(c) & 3]
#define FLOW(t, from, to, by, infects) \
        moved = rates[t] * SHARE(here, from) * (by < 0 ? 1.0 : SHARE(here, by < 0 ? 0 : by)); \
        SHARE(result, from) -= moved; \
        SHARE(result, to) += moved; \
        infections += infects == 1 ? moved : 0.0;
        EACH_TERM(FLOW)
        for (int l = 0; l < LAYERS; l++) {
            vec4 kept = mix(result[l], vec4(0), lessThan(result[l], vec4(1e-30))); // field.Least
            imageStore(next, ivec3(x, y, l), kept);
            total[l] += kept;
            above[l] = here[l];
            here[l] = below[l];
        }
    }
    for (int l = 0; l < LAYERS; l++) parts[l][lane] = total[l];
    parts[LAYERS][lane] = vec4(infections);
    memoryBarrierShared();
    barrier();
    if (lane > LAYERS) return;
    vec4 sum = vec4(0);
    for (int i = 0; i < 64; i++) sum += parts[lane][i];
    sums[firstGroupAndSum.y + group * (LAYERS + 1) + lane] = sum;
}

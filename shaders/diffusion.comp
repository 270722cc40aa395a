#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes one step of reaction-diffusion, by the explicit Euler method with the five-point Laplacian:
//
//     X' = X + dt (D laplacian(X) + the flows of the disease).
//
// A texel holds four compartments of a cell. An invocation walks down some cells of a column.
#ifndef SPECIALIZED
#define WRAP 1
#define IN_SLABS 0
#define LAYERS 1
#define TERMS 2
// A row has a number, and the From, To, By and IsCase of a plan.Term.
#define EACH_TERM(x) x(0, 0, 1, 1, 1) x(1, 1, 2, -1, 0)
#endif

const int WORK_GROUP_SIZE = 64;
layout(local_size_x = 64) in;
layout(binding = 0) uniform sampler2DArray current;
layout(binding = 0, rgba32f) restrict writeonly uniform image2DArray next;
// Each work group writes the sums of each layer, and then that of the infections in x, with its number of cells in y.
layout(std430, binding = 0) restrict writeonly buffer Sums { vec4 sums[]; };
// These are the first work group of this dispatch in its slab, and the first of the slab's sums.
layout(location = 0) uniform ivec2 firstGroupAndSum;
// These are the width and the height of the lattice, and the rows of a strip. No size is a macro, so that the program
// which is tested on a tiny lattice is the one that runs on the real one.
layout(location = 70) uniform ivec3 size;
layout(location = 71) uniform ivec3 slab; // The texture has the rows x..y-1, after a margin of z rows.
layout(location = 1) uniform vec4 diffusionNumbers[LAYERS]; // Each is D dt / h^2.
layout(location = 5) uniform float rates[TERMS];            // Each is multiplied by dt.

const float MIN_SHARE = 1e-30; // This is field.MinShare.

shared vec4 partialSums[LAYERS + 1][WORK_GROUP_SIZE];

// onGrid brings back a coordinate that is one past an edge. The boundary is periodic, or else lets nothing through.
int onGrid(int at, int size) {
    return WRAP == 1 ? (at < 0 ? size - 1 : at == size ? 0 : at) : clamp(at, 0, size - 1);
}

// rowAt is onGrid for a row. With several slabs, the rows past a periodic boundary are in the margins.
int rowAt(int y) { return WRAP == 1 && IN_SLABS == 1 ? y : onGrid(y, size.y); }

ivec3 texelOf(int x, int y, int layer) { return ivec3(x, y - slab.x + slab.z, layer); }
vec4 fetch(int x, int y, int layer) { return texelFetch(current, texelOf(x, y, layer), 0); }

#define SHARE(layers, compartment) layers[(compartment) >> 2][(compartment) & 3]

// FLOW moves people along one term of the disease, by mass action.
#define FLOW(term, from, to, by, isCase) \
    moved = rates[term] * SHARE(here, from) * (by < 0 ? 1.0 : SHARE(here, by < 0 ? 0 : by)); \
    SHARE(result, from) -= moved; \
    SHARE(result, to) += moved; \
    infections += isCase == 1 ? moved : 0.0;

void main() {
    int workGroup = firstGroupAndSum.x + int(gl_WorkGroupID.x);
    int local = int(gl_LocalInvocationIndex);
    int strip = WORK_GROUP_SIZE * workGroup + local;
    int x = strip % size.x;
    int top = min(slab.x + strip / size.x * size.z, slab.y);
    int bottom = min(top + size.z, slab.y);
    int left = onGrid(x - 1, size.x);
    int right = onGrid(x + 1, size.x);

    vec4 above[LAYERS], here[LAYERS], total[LAYERS];
    float infections = 0.0;
    for (int l = 0; l < LAYERS; l++) {
        above[l] = fetch(x, rowAt(top - 1), l);
        here[l] = fetch(x, min(top, slab.y - 1), l);
        total[l] = vec4(0);
    }
    for (int y = top; y < bottom; y++) {
        // The qualifier precise keeps the order of operations that the CPU has.
        precise vec4 result[LAYERS];
        precise float moved;
        vec4 below[LAYERS];
        for (int l = 0; l < LAYERS; l++) {
            below[l] = fetch(x, rowAt(y + 1), l);
            result[l] = here[l] + diffusionNumbers[l] *
                (((fetch(left, y, l) + fetch(right, y, l)) + (above[l] + below[l])) - 4.0 * here[l]);
        }
        EACH_TERM(FLOW)
        for (int l = 0; l < LAYERS; l++) {
            vec4 kept = mix(result[l], vec4(0), lessThan(result[l], vec4(MIN_SHARE)));
            imageStore(next, texelOf(x, y, l), kept);
            total[l] += kept;
            above[l] = here[l];
            here[l] = below[l];
        }
    }

    // The work group reduces its sums in a fixed order, with one invocation for each layer and one for the infections.
    for (int l = 0; l < LAYERS; l++) partialSums[l][local] = total[l];
    partialSums[LAYERS][local] = vec4(infections, bottom - top, 0, 0);
    memoryBarrierShared();
    barrier();
    if (local > LAYERS) return;
    vec4 sum = vec4(0);
    for (int i = 0; i < WORK_GROUP_SIZE; i++) sum += partialSums[local][i];
    sums[firstGroupAndSum.y + workGroup * (LAYERS + 1) + local] = sum;
}

#version 430
#extension GL_GOOGLE_include_directive : require
// Counts one row of an engine.LaneTally, for a block of nodes and 32 runs.
#include "graph.glsl"
#include "fingerprint.glsl"
#ifndef SPECIALIZED
#define COMPARTMENTS 3
#define IN_COMPARTMENT(x) x(0, 0, 0) x(1, 1, 0) x(2, 2, 0) // compartment, and a plan.StateBlock
#endif

layout(local_size_x = 64) in;
layout(std430, binding = 0) restrict buffer Tallies { uint tallies[]; };
layout(location = 2) uniform ivec2 rowAndStart; // the row, and where the tally starts

const int BLOCK = 255, BLOCKS = (NODES + BLOCK - 1) / BLOCK; // a count fits a byte

uint marked(int row, int node) {
    if (row == COMPARTMENTS) return get(INFECTED, node);
    if (row == COMPARTMENTS + 2) return get(ENCLOSED, node);
    Group state = stateOf(node);
#define OR_IF_OF(c, s, digits) | holding(state, s, digits) & lanesIf(c == row)
    return row == COMPARTMENTS + 1 ? get(SHIELDED, node) & atRisk(state) : 0u IN_COMPARTMENT(OR_IF_OF);
}

void main() {
    if (!findItem(BLOCKS)) return;
    int row = rowAndStart.x, first = rowAndStart.y + 32 * (row * WORDS + word);
    // A block's nodes are spread out, so that neighboring invocations read neighboring words.
    if (row == COMPARTMENTS + 3) {
        uvec2 sum = uvec2(0);
        for (int node = item; node < NODES && word == 0; node += BLOCKS) {
            Group state = stateOf(node);
            uvec4 digits = (state.low & 1u | (state.high & 1u) << 4) << uvec4(0, 1, 2, 3);
            sum += fold(termAt(node), uvec2(digits.x | digits.y | digits.z | digits.w, 0u));
        }
        atomicAdd(tallies[first], sum.x);
        atomicAdd(tallies[first + 32 * WORDS], sum.y);
        return;
    }
    uvec4 low = uvec4(0), high = uvec4(0); // word j has a byte for each of the runs j, j+8, j+16 and j+24
    for (int node = item; node < NODES; node += BLOCKS) {
        uint runs = marked(row, node);
        low += uvec4(runs) >> uvec4(0, 1, 2, 3) & 0x01010101u;
        high += uvec4(runs) >> uvec4(4, 5, 6, 7) & 0x01010101u;
    }
    for (int lane = 0; lane < 32; lane++) {
        uint count = planeOf(Group(low, high), lane & 7) >> (lane & 24) & 0xFFu;
        if (count != 0u) atomicAdd(tallies[first + lane], count);
    }
}

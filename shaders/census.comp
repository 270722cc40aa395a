#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel counts one row of a network.Tally. An invocation takes a block of nodes and 32 runs, and makes a
// positional population count: for each lane, the number of nodes whose word has a 1 there.
#include "graph.glsl"
#include "rows.glsl"
#ifndef SPECIALIZED
// A row has a compartment and a network.StateBlock.
#define IN_COMPARTMENT(x) x(0, 0, 0) x(1, 1, 0) x(2, 2, 0)
#endif

layout(local_size_x = 64) in;
layout(location = 2) uniform int row;

const int NODES_PER_BLOCK = 255; // A block's count fits a byte.
const int BLOCKS = (NODES + NODES_PER_BLOCK - 1) / NODES_PER_BLOCK;

// countedRuns returns the runs in which a node counts toward the row.
uint countedRuns(int node) {
    if (row == INFECTIONS_ROW) return get(INFECTED, node);
    if (row == ENCLOSED_ROW) return get(ENCLOSED, node);
    Group state = stateOf(node);
#define OR_IF_IN_ROW(compartment, first, digits) | inState(state, first, digits) & lanesIf(compartment == row)
    return row == QUARANTINED_ROW ? get(QUARANTINED, node) & atRisk(state) : 0u IN_COMPARTMENT(OR_IF_IN_ROW);
}

void main() {
    if (!findItem(BLOCKS)) return;
    // A block's nodes lie BLOCKS apart, so that neighboring invocations read neighboring words.
    if (row == FINGERPRINT_ROW) {
        // The fingerprint is that of the first lane alone.
        uvec2 sum = uvec2(0);
        for (int node = item; node < NODES && word == 0; node += BLOCKS) sum += nodeTerm(node, stateOf(node));
        addToFingerprint(sum);
        return;
    }
    // Of these eight words, word j has a byte for the count of each of the lanes j, j+8, j+16 and j+24.
    uvec4 low = uvec4(0);
    uvec4 high = uvec4(0);
    for (int node = item; node < NODES; node += BLOCKS) {
        uint runs = countedRuns(node);
        low += uvec4(runs) >> uvec4(0, 1, 2, 3) & 0x01010101u;
        high += uvec4(runs) >> uvec4(4, 5, 6, 7) & 0x01010101u;
    }
    for (int lane = 0; lane < 32; lane++) {
        uint count = planeOf(Group(low, high), lane & 7) >> (lane & 24) & 0xFFu;
        if (count != 0u) atomicAdd(tallies[firstOfRow(row) + lane], count);
    }
}

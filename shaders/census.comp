#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel counts rows of a network.Tally, each with a row of work groups. An invocation takes a block of nodes and 32
// runs, and makes a positional population count: for each lane, the number of nodes whose word has a 1 there.
#include "graph.glsl"
#include "rows.glsl"
#ifndef SPECIALIZED
// A row has a compartment and a network.StateBlock.
#define IN_COMPARTMENT(x) x(0, 0, 0) x(1, 1, 0) x(2, 2, 0)
#endif

layout(local_size_x = 64) in;
// The nodes are in x blocks, of at most 255 so that a block's count fits a byte. The dispatch starts at the place y among
// the rows that are counted. Those are the compartments, and then the extra rows.
layout(location = 2) uniform ivec2 blocksAndPlace;
layout(location = 3) uniform ivec4 extraRows;
int row;

// The invocations of a work group have so many different words, whose counts they first add up here.
const int SHARED_WORDS = WORDS < 64 ? WORDS : 64;
shared uint counts[32 * SHARED_WORDS];

// countedRuns returns the runs in which a node counts toward the row.
uint countedRuns(int node) {
    if (row == INFECTIONS_ROW) return get(INFECTED, node);
    if (row == ENCLOSED_ROW) return get(ENCLOSED, node);
    Group state = stateOf(node);
#define OR_IF_IN_ROW(compartment, first, digits) | inState(state, first, digits) & lanesIf(compartment == row)
    return row == QUARANTINED_ROW ? get(QUARANTINED, node) & atRisk(state) : 0u IN_COMPARTMENT(OR_IF_IN_ROW);
}

// countBlock counts the invocation's block. Its nodes lie far apart, so that neighboring invocations read neighboring words.
void countBlock() {
    int blocks = blocksAndPlace.x;
    if (row == FINGERPRINT_ROW) {
        // The fingerprint is that of the first lane alone.
        uvec2 sum = uvec2(0);
        for (int node = item; node < nodes && word == 0; node += blocks) sum += nodeTerm(node, stateOf(node));
        addToFingerprint(sum);
        return;
    }
    // Of these eight words, word j has a byte for the count of each of the lanes j, j+8, j+16 and j+24.
    uvec4 low = uvec4(0);
    uvec4 high = uvec4(0);
    for (int node = item; node < nodes; node += blocks) {
        uint runs = countedRuns(node);
        low += uvec4(runs) >> uvec4(0, 1, 2, 3) & 0x01010101u;
        high += uvec4(runs) >> uvec4(4, 5, 6, 7) & 0x01010101u;
    }
    for (int lane = 0; lane < 32; lane++) {
        uint count = planeOf(Group(low, high), lane & 7) >> (lane & 24) & 0xFFu;
        if (count != 0u) atomicAdd(counts[lane * SHARED_WORDS + word % SHARED_WORDS], count);
    }
}

void main() {
    int place = blocksAndPlace.y + int(gl_WorkGroupID.y);
    row = place < COMPARTMENTS ? place : extraRows[place - COMPARTMENTS & 3];
    int local = int(gl_LocalInvocationIndex);
    for (int i = local; i < counts.length(); i += 64) counts[i] = 0u;
    memoryBarrierShared();
    barrier();
    if (findItem(blocksAndPlace.x)) countBlock();
    memoryBarrierShared();
    barrier();
    // A work group starts at a multiple of 64 invocations, so each of its counts has the word of the invocation that adds it.
    for (int i = local; i < counts.length(); i += 64) {
        if (counts[i] != 0u) atomicAdd(tallies[firstOfRow(row) + i / SHARED_WORDS], counts[i]);
    }
}

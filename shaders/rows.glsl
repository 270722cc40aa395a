// This file holds the tallies of a graph. Each is a network.Tally: rows of counts, with one for each lane.
// A dense step counts all nodes. A sparse step adds up only the changes, to which the host adds the tally before.
#include "fingerprint.glsl"
#ifndef SPECIALIZED
#define COMPARTMENTS 3
#endif

layout(std430, binding = 0) restrict buffer Tallies { uint tallies[]; };
layout(location = 6) uniform int tallyStart; // The tally of this step starts at this word.

// These rows follow those of the compartments.
const int INFECTIONS_ROW = COMPARTMENTS;
const int QUARANTINED_ROW = COMPARTMENTS + 1;
const int ENCLOSED_ROW = COMPARTMENTS + 2;
const int FINGERPRINT_ROW = COMPARTMENTS + 3;

// firstOfRow returns the index of a row's count for the first of the invocation's 32 runs.
int firstOfRow(int row) { return tallyStart + 32 * (row * WORDS + word); }

// addToRow adds an amount to a row's counts for some runs. A negative one wraps around.
void addToRow(int row, uint runs, int amount) {
    for (; runs != 0u; runs &= runs - 1u) atomicAdd(tallies[firstOfRow(row) + findLSB(runs)], uint(amount));
}

// addChange takes in that a node counted toward a row in some runs, and has come to count in others.
void addChange(int row, uint before, uint after) {
    addToRow(row, after & ~before, 1);
    addToRow(row, before & ~after, -1);
}

// nodeTerm returns a node's term of the fingerprint, as network.NodeTerm does for the first lane.
uvec2 nodeTerm(int node, Group state) { return mixPlanes(termAt(node), uvec2(stateInLane(state, 0), 0u)); }

// addToFingerprint adds to that of the first lane, whose high word is in the next row.
void addToFingerprint(uvec2 amount) {
    atomicAdd(tallies[firstOfRow(FINGERPRINT_ROW)], amount.x);
    atomicAdd(tallies[firstOfRow(FINGERPRINT_ROW + 1)], amount.y);
}

// This file sums TALLIES numbers over a dispatch, by a reduction in two levels: first in each work group's shared
// memory, and then in a buffer. Every invocation must call openTallies and closeTallies, outside any branch.
layout(local_size_x = 64) in;

layout(std430, binding = 0) buffer Tallies { uint tallies[]; };
layout(location = 2) uniform int firstTally; // The sums of this dispatch start at this word of the buffer.

shared uint workGroupTallies[TALLIES];

void openTallies() {
    for (uint i = gl_LocalInvocationIndex; i < uint(TALLIES); i += gl_WorkGroupSize.x) workGroupTallies[i] = 0u;
    memoryBarrierShared();
    barrier();
}

// tally adds an amount to sum number i.
void tally(int i, uint amount) { atomicAdd(workGroupTallies[i], amount); }

void closeTallies() {
    memoryBarrierShared();
    barrier();
    for (uint i = gl_LocalInvocationIndex; i < uint(TALLIES); i += gl_WorkGroupSize.x) {
        if (workGroupTallies[i] != 0u) atomicAdd(tallies[uint(firstTally) + i], workGroupTallies[i]);
    }
}

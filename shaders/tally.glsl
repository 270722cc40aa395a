// Sums TALLIES numbers over a dispatch: first within each work group, then into a buffer.
// Every invocation must call openTallies and closeTallies, outside any branch.
layout(local_size_x = 64) in;

layout(std430, binding = 0) buffer Tallies { uint tallies[]; };
layout(location = 2) uniform int firstTally;

shared uint groupTallies[TALLIES];

void openTallies() {
    for (uint i = gl_LocalInvocationIndex; i < uint(TALLIES); i += gl_WorkGroupSize.x) groupTallies[i] = 0u;
    memoryBarrierShared();
    barrier();
}

void tally(int i, uint amount) { atomicAdd(groupTallies[i], amount); }

void closeTallies() {
    memoryBarrierShared();
    barrier();
    for (uint i = gl_LocalInvocationIndex; i < uint(TALLIES); i += gl_WorkGroupSize.x)
        if (groupTallies[i] != 0u) atomicAdd(tallies[uint(firstTally) + i], groupTallies[i]);
}

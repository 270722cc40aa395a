// This file sums TALLIES numbers for each of STAGES steps, by a reduction in two levels: first in each work group's
// shared memory, and then in a buffer. Every invocation must call openTallies and closeTallies, outside any branch.
// In a packed batch the invocations have different runs, and so add to the buffer directly.
layout(local_size_x = WORK_GROUP_SIZE) in;

// The buffer has a row for each step of a span, after one for the step before it.
layout(std430, binding = 0) buffer Tallies { uint tallies[]; };

// Every kernel has these tallies, and its own come after them. By the first, which is only for the first step of a pass,
// the host knows that no cell was left out.
const int CELLS_TALLY = 0;
const int INFECTED_TALLY = 1;

// infectedBefore returns the number of cells that were infected after the last step.
uint infectedBefore() { return tallies[firstTally - lattice.tallyRow + INFECTED_TALLY]; }
bool hadInfected() { return infectedBefore() != 0u; }

void addToBuffer(int i, uint amount) {
    if (amount != 0u) atomicAdd(tallies[firstTally + i / TALLIES * lattice.tallyRow + i % TALLIES], amount);
}

#if PACKED
void openTallies() {}
void tally(int i, uint amount) { addToBuffer(i, amount); }
void closeTallies() { tally(CELLS_TALLY, ownedCells()); }
#else
shared uint workGroupTallies[STAGES * TALLIES];

void openTallies() {
    for (uint i = gl_LocalInvocationIndex; i < uint(STAGES * TALLIES); i += gl_WorkGroupSize.x) workGroupTallies[i] = 0u;
    memoryBarrierShared();
    barrier();
}

// tally adds an amount to sum number i of the first step. Those of later steps follow.
void tally(int i, uint amount) {
    if (amount != 0u) atomicAdd(workGroupTallies[i], amount);
}

void closeTallies() {
    tally(CELLS_TALLY, ownedCells());
    memoryBarrierShared();
    barrier();
    for (int i = int(gl_LocalInvocationIndex); i < STAGES * TALLIES; i += WORK_GROUP_SIZE) addToBuffer(i, workGroupTallies[i]);
}
#endif

#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes each node's transitions, given the infections that exposure.comp has drawn. It then marks what
// follows from the node's state. An invocation takes one node in 32 runs.
#include "graph.glsl"
#include "bernoulli.glsl"
#include "rows.glsl"
#ifndef SPECIALIZED
#define EXITS 2
#define UNROLLED_EXITS 1
// A row has the number of an Exit, and its fields after the probability.
#define EACH_UNROLLED_EXIT(x) x(0, 0, 0, 1, 0, 1)
#define EACH_CAUSE(x) x(0)
#define IN_AGING(x) x(2, 1)
#define EACH_STATE(x) x(0) x(1) x(2) // A row has the compartment of a state.
#define FINGERPRINT 1 // With 1, a sparse step keeps the fingerprint up.
#define COLLECT 1 // With 1, the kernel keeps nodeTotals.
#endif

layout(local_size_x = 64) in;

// An Exit is a transition. Its field infection is its number among the infections by a neighbor, or -1. An imported
// case has -1 there, and 1 in isCase.
struct Exit {
    uvec2 probability;
    int round, from, to, infection, isCase;
};
// The first exits are unrolled, which is quicker. The rest stay data, since a copy of the generator for each would take
// a large disease minutes to compile.
layout(std430, binding = 2) restrict readonly buffer Exits { Exit exits[]; };

// For each node, these layers have the number of runs in which it has been a case, and the sum of the first times.
layout(binding = 1, r32ui) restrict uniform uimage2DArray nodeTotals;
const int CASE_RUNS = 0;
const int TIME_LOW = 1;
const int TIME_HIGH = 2;

layout(location = 2) uniform bool moving;    // If this is false the time stays, and only the marks are made.
layout(location = 3) uniform ivec2 triggers; // x says whether there are triggers, and y whether old cases are too.

const int DRAWS_PER_ROUND = 8 * BLOCKS_PER_UNIFORM; // See network.Draw.

// takeTransmissions returns the runs in which exposure.comp has infected the node, and clears them for the next step.
uint takeTransmissions(int infection) {
    uint runs = get(TRANSMISSION + infection, item);
    if (runs != 0u) set(TRANSMISSION + infection, item, 0u);
    return runs;
}

// tryExit makes a transition in the runs in which the node has not yet moved, and its trial succeeds.
void tryExit(Exit exit, Group before, inout Group state, inout uint unmoved, inout uint infected) {
    uint leaving = unmoved & inState(before, exit.from);
    if (exit.infection >= 0) {
        leaving &= takeTransmissions(max(exit.infection, 0));
    } else {
        uvec4 counter = counterAt(item, TIME, uint(DRAWS_PER_ROUND * exit.round));
        leaving = bernoulli(counter, leaving, exit.probability);
    }
    infected |= leaving & lanesIf(exit.isCase == 1);
    move(state, leaving, exit.from, exit.to);
    unmoved &= ~leaving;
}

// collect adds to the node's totals the runs in which it is a case for the first time.
void collect(Group state, uint time) {
    uint earlier = get(BEEN_CASE, item);
    uint fresh = isCase(state) & live[word] & ~earlier;
    if (fresh == 0u) return;
    set(BEEN_CASE, item, earlier | fresh);
    uint high, low;
    umulExtended(uint(bitCount(fresh)), time, high, low);
    imageAtomicAdd(nodeTotals, ivec3(folded(item), CASE_RUNS), uint(bitCount(fresh)));
    uint lowBefore = imageAtomicAdd(nodeTotals, ivec3(folded(item), TIME_LOW), low);
    if (lowBefore > ~low) high++; // The low word has carried.
    imageAtomicAdd(nodeTotals, ivec3(folded(item), TIME_HIGH), high);
}

// aging returns the runs in which the node is in a stage that leads to the next for certain: see network.Aging.
uint aging(Group state) { return 0u IN_AGING(OR_IN_BLOCK); }

// addOne adds 1 to the state in the lanes of carry, by a ripple-carry adder.
void addOne(inout Group state, uint carry) {
    for (int p = 0; p < 4; p++) {
        uint sum = state.low[p] ^ carry;
        state.low[p] = sum;
        carry &= ~sum;
    }
    for (int p = 0; p < 4; p++) {
        uint sum = state.high[p] ^ carry;
        state.high[p] = sum;
        carry &= ~sum;
    }
}

#define AND_COMMA(compartment) compartment,
const int COMPARTMENT_OF[] = int[](EACH_STATE(AND_COMMA) -1);

// tallyChanges adds to the tally of a sparse step what the node has done in the runs in which it has moved.
void tallyChanges(Group before, Group state, uint moved, uint infected) {
    for (uint left = moved; left != 0u; left &= left - 1u) {
        int lane = findLSB(left);
        int from = COMPARTMENT_OF[stateInLane(before, lane)];
        int to = COMPARTMENT_OF[stateInLane(state, lane)];
        if (from == to) continue;
        atomicAdd(tallies[firstOfRow(from) + lane], ~0u); // This wraps around, and so subtracts 1.
        atomicAdd(tallies[firstOfRow(to) + lane], 1u);
    }
    addToRow(INFECTIONS_ROW, infected, 1);
#if QUARANTINE
    uint quarantined = get(QUARANTINED, item);
    addChange(QUARANTINED_ROW, quarantined & atRisk(before), quarantined & atRisk(state));
#endif
    if (FINGERPRINT == 1 && word == 0 && (moved & 1u) != 0u) addToFingerprint(nodeTerm(item, state) - nodeTerm(item, before));
}

void main() {
    if (SPARSE == 1 && gl_GlobalInvocationID.x == 0u && firstAndTime.x == 0) atomicAdd(stepsMade, 1u);
    if (!findItem(nodes)) return;
    Group before = stateOf(item);
    Group state = before;
    uint unmoved = live[word] & lanesIf(moving);
    uint infected = 0u;
    uint time = TIME + uint(moving);
#define TRY_UNROLLED(i, round, from, to, infection, isCase) \
    tryExit(Exit(exits[EXITS * SOURCE.tables + i].probability, round, from, to, infection, isCase), before, state, unmoved, infected);
    EACH_UNROLLED_EXIT(TRY_UNROLLED)
#if UNROLLED_EXITS < EXITS
    // With the loops of its trials, this one makes at most 512 * 18 iterations.
    for (int i = UNROLLED_EXITS; i < EXITS; i++) tryExit(exits[EXITS * SOURCE.tables + i], before, state, unmoved, infected);
#endif
    uint aged = unmoved & aging(before);
    addOne(state, aged);
    unmoved &= ~aged;

    bool changed = !moving || unmoved != live[word];
    for (int p = 0; p < DEPTH; p++) {
        if (changed) set(STATE + p, item, planeOf(state, p));
    }
#define OR_IF_IN_CAUSE(k, first, digits) | inState(state, first, digits) & lanesIf(k == cause)
#define MARK_CAUSE(k) \
    if (changed) { \
        const int cause = k; \
        set(CAUSE + k, item, 0u IN_CAUSE(OR_IF_IN_CAUSE)); \
    }
    EACH_CAUSE(MARK_CAUSE)
#if SPARSE
    tallyChanges(before, state, live[word] & ~unmoved, infected);
    carryOver((isActive(state) & live[word]) != 0u, IN_STEP_LIST);
#else
    set(INFECTED, item, infected);
#endif
    if (COLLECT == 1) collect(state, time);
#if QUARANTINE
    // A node that has turned infectious becomes a trigger if it is traced.
    uint traceable = transmitting(state)
        & ~(transmitting(before) & lanesIf(triggers.y == 0))
        & lanesIf(triggers.x != 0)
        & live[word];
    set(TRIGGER, item, bernoulli(counterAt(item, time, TRACING_DRAW), traceable, SOURCE.tracing));
#endif
}

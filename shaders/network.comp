#version 430
#extension GL_GOOGLE_include_directive : require
// Moves each node, given the infections that exposure.comp has drawn, and marks what follows from its state.
#include "graph.glsl"
#include "choose.glsl"
#ifndef SPECIALIZED
#define EXITS 2
#define FIRST_EXITS 1
#define EACH_FIRST_EXIT(x) x(0, 0, 0, 1, 0, 1) // number, and the constants of an Exit
#define EACH_CAUSE(x) x(0)
#define IN_AGING(x) x(2, 1)
#define COLLECT 1
#endif

layout(local_size_x = 64) in;

// The first exits become straight code, which is quicker. The rest stay data, since a copy of the generator
// for each would take a large disease minutes to compile.
// An exit has its number among the infections by a neighbor, or -1. An import has -1, and still infects.
struct Exit { uvec2 chance; int round, from, to, infection, infects; };
layout(std430, binding = 2) restrict readonly buffer Exits { Exit exits[]; };
// For each node: the runs in which it has been a case, and the low and high word of the sum of their times.
layout(binding = 1, r32ui) restrict uniform uimage2DArray totals;

layout(location = 2) uniform bool moving;  // or else the time stays, and only the marks are made
layout(location = 3) uniform ivec2 trigger; // whether there are triggers, and whether old cases are too
layout(location = 5) uniform uvec2 tracing;

uint takeHits(int infection) {
    uint hits = get(HIT + infection, item);
    if (hits != 0u) set(HIT + infection, item, 0u);
    return hits;
}

void tryExit(Exit exit, Group before, inout Group state, inout uint unmoved, inout uint infected) {
    uint who = unmoved & holding(before, exit.from);
    if (exit.infection >= 0) {
        who &= takeHits(max(exit.infection, 0));
    } else {
        who = choose(counterAt(item, stepAndWord.x, uint(128 * exit.round)), who, exit.chance);
    }
    infected |= who & lanesIf(exit.infects == 1);
    move(state, who, exit.from, exit.to);
    unmoved &= ~who;
}

void collect(Group state, uint time) {
    uint been = get(BEEN_CASE, item), fresh = isCase(state) & live[word] & ~been, high, low;
    if (fresh == 0u) return;
    set(BEEN_CASE, item, been | fresh);
    umulExtended(uint(bitCount(fresh)), time, high, low);
    imageAtomicAdd(totals, ivec3(folded(item), 0), uint(bitCount(fresh)));
    if (imageAtomicAdd(totals, ivec3(folded(item), 1), low) > ~low) high++;
    imageAtomicAdd(totals, ivec3(folded(item), 2), high);
}

// See plan.Aging.
uint aging(Group state) { return 0u IN_AGING(OR_HOLDING); }

void addOne(inout Group state, uint carry) {
    for (int p = 0; p < 4; p++) carry &= ~(state.low[p] ^= carry);
    for (int p = 0; p < 4; p++) carry &= ~(state.high[p] ^= carry);
}

void main() {
    if (!findItem(NODES)) return;
    Group before = stateOf(item), state = before;
    uint unmoved = live[word] & lanesIf(moving), infected = 0u, who, time = stepAndWord.x + uint(moving);
#define TRY(i, round, from, to, infection, infects) tryExit(Exit(exits[i].chance, round, from, to, infection, infects), before, state, unmoved, infected);
    EACH_FIRST_EXIT(TRY)
#if FIRST_EXITS < EXITS
    for (int i = FIRST_EXITS; i < EXITS; i++) tryExit(exits[i], before, state, unmoved, infected); // at most 512 * 18 turns
#endif
    who = unmoved & aging(before);
    addOne(state, who);
    unmoved &= ~who;

    bool changed = !moving || unmoved != live[word];
    for (int p = 0; p < DEPTH; p++)
        if (changed) set(STATE + p, item, planeOf(state, p));
#define OR_IF_OF(k, s, digits) | holding(state, s, digits) & lanesIf(k == cause)
#define MARK(k) if (changed) { const int cause = k; set(CAUSE + k, item, 0u IN_CAUSE(OR_IF_OF)); }
    EACH_CAUSE(MARK)
    set(INFECTED, item, infected);
    if (COLLECT == 1) collect(state, time);
#if QUARANTINE
    who = transmitting(state) & ~(transmitting(before) & lanesIf(trigger.y == 0)) & lanesIf(trigger.x != 0) & live[word];
    set(TRIGGER, item, choose(counterAt(item, time, 11u << 24), who, tracing));
#endif
}

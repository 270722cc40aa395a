#version 430
#extension GL_GOOGLE_include_directive : require
// Runs each node's quarantine clock down, and starts it anew for the ring.
#include "graph.glsl"
#include "choose.glsl"

layout(local_size_x = 64) in;
layout(location = 2) uniform uvec2 term; // its steps, and 1 unless it is endless
layout(location = 5) uniform uvec2 keeping;

void main() {
    if (!findItem(NODES)) return;
    uint susceptible = atRisk(stateOf(item)), front = get(FRONT, item), near = get(RING, item), borrow = get(SHIELDED, item);
    set(ENCLOSED, item, front & susceptible);
    if ((front | near | borrow) == 0u) return;
    uint ring = choose(counterAt(item, stepAndWord.x, (11u << 24) + 16u), near & susceptible & ~front, keeping), running = 0u;
    borrow &= lanesIf(term.y == 1u);
    for (int i = 0; i < CLOCK_DIGITS; i++) {
        uint digit = get(CLOCK + i, item) ^ borrow;
        borrow &= digit;
        digit = digit & ~ring | ring & lanesIf((term.x >> i & 1u) == 1u);
        set(CLOCK + i, item, digit);
        running |= digit;
    }
    set(SHIELDED, item, running);
    set(FRONT, item, 0u);
    set(RING, item, 0u);
}

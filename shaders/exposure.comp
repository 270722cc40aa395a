#version 430
#extension GL_GOOGLE_include_directive : require
// The trials of infection on a graph, for one segment of a node's neighbors: see plan.Network.
#include "graph.glsl"
#include "choose.glsl"

layout(local_size_x = 64) in;

// For each infection and each digit of the count: the chance outside quarantine, and in it.
layout(std430, binding = 2) restrict readonly buffer Chances { uvec4 chances[]; };

layout(location = 2) uniform ivec4 tried; // the infection of this dispatch: number, round, from, cause

// At most 255 + 8 * 17 turns of a loop.
uint catches(int infection, int round, int cause, uint exposed, uint shielded) {
    if (exposed == 0u) return 0u;
    uvec4 low = uvec4(0), high = uvec4(0);
    for (int i = graphWord(3 * item + 1), end = graphWord(3 * item + 2); i < end; i++) {
        uint carry = get(CAUSE + cause, graphWord(3 * SEGMENTS + i)) & exposed;
        for (int j = 0; j < 4; j++) carry &= ~(low[j] ^= carry);
        for (int j = 0; j < 4; j++) carry &= ~(high[j] ^= carry);
    }
    uint caught = 0u;
    for (int digit = 0; any(notEqual(low | high, uvec4(0))); digit++) {
        uint open = low.x & ~caught;
        uvec4 chance = chances[8 * infection + digit];
        caught |= chooseEither(counterAt(item, stepAndWord.x, uint(16 * (8 * round + digit))), open & ~shielded, chance.xy, open & shielded, chance.zw);
        low = uvec4(low.yzw, high.x);
        high = uvec4(high.yzw, 0u);
    }
    return caught;
}

void main() {
    if (!findItem(SEGMENTS)) return;
    int node = graphWord(3 * item);
    Group state = stateOf(node);
    uint shielded = QUARANTINE == 1 ? get(SHIELDED, node) : 0u;
    mark(HIT + tried.x, node, catches(tried.x, tried.y, tried.w, holding(state, tried.z) & live[word], shielded));
}

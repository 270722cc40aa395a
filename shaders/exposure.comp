#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes the Bernoulli trials of one infection on a graph, as network.Rule describes them. An invocation
// pulls from one segment of a node's neighbors, in 32 runs.
#include "graph.glsl"
#include "bernoulli.glsl"

layout(local_size_x = 64) in;

const int SEGMENT_DIGITS = 8; // A segment's count of infectious neighbors has so many binary digits.

// For each plan, each infection and each digit, xy is the probability outside quarantine, and zw that in it.
layout(std430, binding = 2) restrict readonly buffer ExposureTable { uvec4 exposures[]; };

// The infection of this dispatch has the number x and the round y. It leaves the state z, and has the cause w.
layout(location = 2) uniform ivec4 dispatched;

// tryInfection returns the runs, of those in which the node is susceptible, in which this segment infects it. Its
// loops make at most 255 + 8 * 17 iterations.
uint tryInfection(int infection, int round, int cause, uint susceptible, uint quarantined) {
    if (susceptible == 0u) return 0u;
    // A bit-sliced ripple-carry counter adds up the infectious neighbors. Its digits are in low and then in high.
    uvec4 low = uvec4(0);
    uvec4 high = uvec4(0);
    for (int i = SEGMENT_START(item), end = SEGMENT_END(item); i < end; i++) {
        uint carry = get(CAUSE + cause, NEIGHBOR(i)) & susceptible;
        for (int j = 0; j < 4; j++) {
            uint sum = low[j] ^ carry;
            low[j] = sum;
            carry &= ~sum;
        }
        for (int j = 0; j < 4; j++) {
            uint sum = high[j] ^ carry;
            high[j] = sum;
            carry &= ~sum;
        }
    }
    // Each digit that is 1 has a trial, whose draws start at network.Draw(round, digit).
    uint infected = 0u;
    for (int digit = 0; any(notEqual(low | high, uvec4(0))); digit++) {
        uint trying = low.x & ~infected;
        uvec4 probabilities = exposures[SEGMENT_DIGITS * (INFECTIONS * SOURCE.tables + infection) + digit];
        uvec4 counter = counterAt(item, TIME, uint(BLOCKS_PER_UNIFORM * (SEGMENT_DIGITS * round + digit)));
        infected |= bernoulliPair(counter, trying & ~quarantined, probabilities.xy, trying & quarantined, probabilities.zw);
        low = uvec4(low.yzw, high.x);
        high = uvec4(high.yzw, 0u);
    }
    return infected;
}

void main() {
    if (!findItem(segments)) return;
    int node = SEGMENT_NODE(item);
    if (SPARSE == 1 && (get(FLAGS, node) & EXPOSED) == 0u) return;
    Group state = stateOf(node);
    uint quarantined = QUARANTINE == 1 ? get(QUARANTINED, node) : 0u;
    mark(TRANSMISSION + dispatched.x, node,
        tryInfection(dispatched.x, dispatched.y, dispatched.w, inState(state, dispatched.z) & live[word], quarantined));
}

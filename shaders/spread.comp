#version 430
#extension GL_GOOGLE_include_directive : require
// Marks in one layer the neighbors of those marked in the layer before it: triggers, front, ring.
#include "graph.glsl"

layout(local_size_x = 64) in;
layout(location = 2) uniform int hop; // 0 or 1

void main() {
    if (!findItem(SEGMENTS)) return;
    // Most nodes are unmarked, so going out from the marked is less work than looking in from all.
    uint runs = get(TRIGGER + hop, graphWord(3 * item));
    for (int i = graphWord(3 * item + 1), end = graphWord(3 * item + 2); i < end && runs != 0u; i++)
        mark(FRONT + hop, graphWord(3 * SEGMENTS + i), runs);
}

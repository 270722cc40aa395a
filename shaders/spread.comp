#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes one hop of a breadth-first search. Hop 0 marks the neighbors of the triggers as the frontier, and
// hop 1 marks the neighbors of the frontier as the ring. In a sparse step it also adds them to a worklist. An
// invocation takes one segment in 32 runs.
#include "graph.glsl"

layout(local_size_x = 64) in;
layout(location = 2) uniform int hop;

void main() {
    if (!findItem(segments)) return;
    // Most nodes are unmarked, so it is less work to push from the marked than to pull into all.
    uint runs = get(TRIGGER + hop, SEGMENT_NODE(item));
    for (int i = SEGMENT_START(item), end = SEGMENT_END(item); i < end && runs != 0u; i++) {
        mark(FRONTIER + hop, NEIGHBOR(i), runs);
        if (SPARSE == 1) enlist(NEIGHBOR(i), IN_RING_LIST, 0u);
    }
}

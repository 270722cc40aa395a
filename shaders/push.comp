#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel starts a sparse step. It pushes from the infectious nodes: it flags their susceptible neighbors as
// exposed, and adds them to the worklist. An invocation takes one segment in 32 runs.
#include "graph.glsl"
#ifndef SPECIALIZED
#define EACH_CAUSE(x) x(0)
#endif

layout(local_size_x = 64) in;

void main() {
    if (!findItem(segments)) return;
    int node = SEGMENT_NODE(item);
#define OR_CAUSE(k) | get(CAUSE + k, node)
    uint infectious = live[word] & (0u EACH_CAUSE(OR_CAUSE));
    if (infectious == 0u) return;
    for (int i = SEGMENT_START(item), end = SEGMENT_END(item); i < end; i++) {
        int neighbor = NEIGHBOR(i);
        if ((atRisk(stateOf(neighbor)) & infectious) != 0u) enlist(neighbor, IN_STEP_LIST, EXPOSED);
    }
}

#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes the worklists 0 and 2 from the states and the clocks, before the first of some sparse steps. An
// invocation takes one word of any node, listed or not.
#include "graph.glsl"
#ifndef SPECIALIZED
#define CLOCKS_RUN 1 // There is a quarantine, and it is not endless.
#endif

layout(local_size_x = 64) in;

void main() {
    if (!findItem(nodes)) return;
    uint flags = 0u;
    if ((isActive(stateOf(item)) & live[word]) != 0u) {
        append(0, item);
        flags |= IN_STEP_LIST;
    }
    if (CLOCKS_RUN == 1 && get(QUARANTINED, item) != 0u) {
        append(2, item);
        flags |= IN_RING_LIST;
    }
    set(FLAGS, item, flags);
}

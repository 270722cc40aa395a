#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel prepares a pass over a worklist, so that the host need not read the list's length. It has one invocation.
#include "worklist.glsl"
#ifndef SPECIALIZED
#define SLICES 1            // A pass has so many dispatches, so that none is too long.
#define SLICE_LENGTH 524288 // Each has at most so many invocations.
#define LATER_ENTRIES 2     // This is the number of words of the later segments of hubs, which follow every list.
#endif

layout(local_size_x = 1) in;
// Each indirect dispatch has three numbers of work groups here.
layout(std430, binding = 4) restrict writeonly buffer Dispatches { uint workGroups[]; };
layout(location = 2) uniform ivec2 lists; // The pass visits the list x, and fills the list y.

void main() {
    visitedList = lists.x;
    filledList = lists.y;
    visitedLength = int(lengths[lists.x]);
    longest = max(longest, lengths[lists.x]);
    lengths[lists.x ^ 1] = 0u; // The other list of the pair is spent.
    for (int slice = 0; slice < SLICES; slice++) {
        int invocations = clamp(visitedLength + LATER_ENTRIES - slice * SLICE_LENGTH, 0, SLICE_LENGTH);
        workGroups[3 * slice] = uint(invocations + 63) / 64u;
        workGroups[3 * slice + 1] = 1u;
        workGroups[3 * slice + 2] = 1u;
    }
}

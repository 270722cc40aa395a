#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel prepares a pass over a worklist, so that the host need not read the list's length. It has one invocation.
#include "worklist.glsl"

layout(local_size_x = 1) in;
// Each indirect dispatch has three numbers of work groups here.
layout(std430, binding = 4) restrict writeonly buffer Dispatches { uint workGroups[]; };
layout(location = 2) uniform ivec2 lists; // The pass visits the list x, and fills the list y.
// A pass has x dispatches of at most y invocations, so that none is too long. The z words of the later segments of hubs
// follow every list.
layout(location = 3) uniform ivec3 slices;

void main() {
    visitedList = lists.x;
    filledList = lists.y;
    visitedLength = int(lengths[lists.x]);
    longest = max(longest, lengths[lists.x]);
    lengths[lists.x ^ 1] = 0u; // The other list of the pair is spent.
    for (int slice = 0; slice < slices.x; slice++) {
        // The first is never empty, so that even a step with nothing to do is counted.
        int invocations = clamp(visitedLength + slices.z - slice * slices.y, slice == 0 ? 1 : 0, slices.y);
        workGroups[3 * slice] = uint(invocations + 63) / 64u;
        workGroups[3 * slice + 1] = 1u;
        workGroups[3 * slice + 2] = 1u;
    }
}

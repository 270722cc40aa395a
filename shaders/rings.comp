#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel counts each node's quarantine clock down, and starts it anew for the nodes of the ring that comply.
// It also clears the marks that spread.comp has made. An invocation takes one node in 32 runs.
#include "graph.glsl"
#include "bernoulli.glsl"
#include "rows.glsl"

layout(local_size_x = 64) in;
layout(location = 2) uniform uvec2 duration; // A quarantine lasts x steps if y is 1, and is endless if y is 0.

void main() {
    if (!findItem(nodes)) return;
    uint susceptible = atRisk(stateOf(item));
    uint frontier = get(FRONTIER, item);
    uint ring = get(RING, item);
    uint wasQuarantined = get(QUARANTINED, item);
#if !SPARSE
    set(ENCLOSED, item, frontier & susceptible);
    if ((frontier | ring | wasQuarantined) == 0u) return;
#endif

    uvec4 counter = counterAt(item, TIME, COMPLIANCE_DRAW);
    uint entering = bernoulli(counter, ring & susceptible & ~frontier, SOURCE.compliance);
    // A bit-sliced subtraction takes 1 from each clock that runs. Those who enter get the digits of the duration.
    uint quarantined = 0u;
    uint borrow = wasQuarantined & lanesIf(duration.y == 1u);
    for (int i = 0; i < CLOCK_DIGITS; i++) {
        uint digit = get(CLOCK + i, item) ^ borrow;
        borrow &= digit;
        digit = digit & ~entering | entering & lanesIf((duration.x >> i & 1u) == 1u);
        set(CLOCK + i, item, digit);
        quarantined |= digit;
    }
    set(QUARANTINED, item, quarantined);
    set(FRONTIER, item, 0u);
    set(RING, item, 0u);
#if SPARSE
    addToRow(ENCLOSED_ROW, frontier & susceptible, 1);
    addChange(QUARANTINED_ROW, wasQuarantined & susceptible, quarantined & susceptible);
    carryOver(quarantined != 0u && duration.y == 1u, IN_RING_LIST);
#endif
}

#version 430
// This kernel adds up the sums that the work groups of diffusion.comp have written, in a fixed order. A work group takes
// one vec4 of one step. It keeps the error of each addition in a second float, and so has nearly the precision of a double,
// which many GPUs are slow at.
layout(local_size_x = 64) in;

layout(std430, binding = 0) restrict readonly buffer Sums { vec4 sums[]; };
// A total is the sum of two floats.
struct Total { vec4 high, low; };
layout(std430, binding = 1) restrict writeonly buffer Totals { Total totals[]; };
layout(location = 0) uniform uint terms; // So many work groups have written the sums of a step.

shared Total partial[64];

// add is Knuth's TwoSum. The qualifier precise keeps the compiler from simplifying the error to 0.
void add(inout Total total, vec4 term) {
    precise vec4 sum = total.high + term;
    precise vec4 termPart = sum - total.high;
    precise vec4 error = (total.high - (sum - termPart)) + (term - termPart);
    total = Total(sum, total.low + error);
}

void main() {
    uint local = gl_LocalInvocationIndex;
    uint step = gl_WorkGroupID.y;
    uint vectors = gl_NumWorkGroups.x;
    Total total = Total(vec4(0), vec4(0));
    for (uint i = local; i < terms; i += gl_WorkGroupSize.x) add(total, sums[(step * terms + i) * vectors + gl_WorkGroupID.x]);
    partial[local] = total;
    memoryBarrierShared();
    barrier();
    if (local > 0u) return;
    for (uint i = 1u; i < gl_WorkGroupSize.x; i++) {
        add(total, partial[i].high);
        total.low += partial[i].low;
    }
    totals[step * vectors + gl_WorkGroupID.x] = total;
}

#version 430
// This kernel turns the marks that survey.comp has set into a list of tiles, by stream compaction, and clears them. An
// invocation takes the marks of 128 tiles, and lists those in order. Tiles that lie side by side in memory are then
// stepped side by side, which they would not be if the survey listed them as it found them.

layout(local_size_x = 64) in;

layout(std430, binding = 1) buffer Headers { uint headers[]; };
layout(std430, binding = 2) writeonly buffer Listed { uint listed[]; };
layout(std430, binding = 4) buffer Marks { uvec4 marks[]; };
layout(location = 0) uniform int cursor;   // This word of the headers starts at 0, and counts the slots that are taken.
layout(location = 1) uniform int capacity; // The list has room for so many tiles.

void main() {
    uint i = gl_GlobalInvocationID.x;
    uvec4 marked = marks[i];
    if (marked == uvec4(0)) return;
    marks[i] = uvec4(0);
    ivec4 counts = bitCount(marked);
    uint slot = atomicAdd(headers[cursor], uint(counts.x + counts.y + counts.z + counts.w));
    for (uint w = 0u; w < 4u; w++) {
        for (uint bits = marked[w]; bits != 0u && slot < uint(capacity); bits &= bits - 1u) {
            listed[slot++] = 128u * i + 32u * w + uint(findLSB(bits));
        }
    }
}

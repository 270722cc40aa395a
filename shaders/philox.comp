#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel replaces each counter with its random block, so that the host can check the generator against its
// known answers.
#include "philox.glsl"

layout(local_size_x = 1) in;

struct TestVector { uvec4 counter, key; };
layout(std430, binding = 0) buffer TestVectors { TestVector vectors[]; };

void main() {
    uint i = gl_GlobalInvocationID.x;
    vectors[i].counter = philox(vectors[i].counter, vectors[i].key.xy);
}

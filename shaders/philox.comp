#version 430
#extension GL_GOOGLE_include_directive : require
// Replaces each counter with its random block, to check the generator against its known answers.
#include "philox.glsl"

layout(local_size_x = 1) in;

struct Question { uvec4 counter, key; };
layout(std430, binding = 0) buffer Questions { Question questions[]; };

void main() {
    uint i = gl_GlobalInvocationID.x;
    questions[i].counter = philox(questions[i].counter, questions[i].key.xy);
}

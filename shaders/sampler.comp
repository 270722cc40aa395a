#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel makes draws of the fast binomial sampler, and attempts with given uniform numbers, so that the host can
// check them against package binomial.
#include "sampler.glsl"

layout(local_size_x = 64) in;

struct Trial {
    uvec4 address;
    uvec4 uniforms;
    uvec2 p;
    uint n;
    uint drawn;     // The kernel sets this to the draw at the address.
    uint attempted; // It sets these two to the result of an attempt with the uniform numbers.
    uint accepted;
};
layout(std430, binding = 0) restrict buffer TestTrials { Trial trials[]; };
layout(location = 4) uniform uvec2 seed;

void main() {
    uint i = gl_GlobalInvocationID.x;
    Trial t = trials[i];
    trials[i].drawn = drawBinomial(t.address, seed, t.n, t.p);
    uint count;
    trials[i].accepted = uint(attemptBinomial(t.n, t.p, t.uniforms, count));
    trials[i].attempted = count;
}

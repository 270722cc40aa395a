#version 330
#extension GL_GOOGLE_include_directive : require
// This shader draws the state texture of diffusion. A cell mixes the colors of the compartments by their shares.
#include "footprint.glsl"

uniform sampler2DArray state; // A layer has four compartments.
uniform sampler2D colors;     // There is a texel for each compartment.
uniform ivec3 slab;           // The texture has the rows x..y-1 of the lattice, after a margin of z rows.
uniform int compartments;
out vec4 color;

const int MAX_SAMPLES = 4; // A pixel takes the mean of at most so many cells across, and so many down.

void main() {
    Footprint under = footprint();
    if (under.first.y < slab.x || under.first.y >= slab.y) discard;
    ivec2 samples = min(under.span, MAX_SAMPLES);
    vec3 sum = vec3(0);
    for (int layer = 0; 4 * layer < compartments; layer++) {
        vec4 shares = vec4(0);
        for (int i = 0; i < samples.x * samples.y; i++) {
            ivec2 cell = under.first + ivec2(i % samples.x, i / samples.x) * under.span / samples;
            shares += texelFetch(state, ivec3(cell.x, min(cell.y, slab.y - 1) - slab.x + slab.z, layer), 0);
        }
        for (int c = 0; c < 4; c++) {
            sum += shares[c] * texelFetch(colors, ivec2(min(4 * layer + c, compartments - 1), 0), 0).rgb;
        }
    }
    color = vec4(under.brightness * sum / float(samples.x * samples.y), 1);
}

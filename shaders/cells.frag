#version 330
#extension GL_GOOGLE_include_directive : require
// This shader draws a state texture. A pixel takes the mean color of the cells under it, as in package scene.
// It keeps to GLSL 3.30, so that it runs on macOS.
#include "footprint.glsl"

uniform usampler2D state;
uniform sampler2D colors; // There is a texel for each state.
uniform int depth;        // This is the number of bit planes.
uniform ivec3 slab;       // The texture has the rows x..y-1 of the lattice, after a margin of z rows.
out vec4 color;

// A pixel that covers more cells than these takes a sample of them.
const int MAX_ROWS = 16;
const int MAX_COLUMNS = 32;

uvec4 low, high; // These are the planes 0..3 and 4..7 of up to 32 cells.

// fetch reads some cells of a row, from column x on, into low and high.
void fetch(int x, int y, int columns) {
    int texels = (depth + 3) / 4;
    int shift = x & 31;
    ivec2 at = ivec2(x / 32 * texels, min(y, slab.y - 1) - slab.x + slab.z);
    low = texelFetch(state, at, 0) >> uint(shift);
    high = depth > 4 ? texelFetch(state, at + ivec2(1, 0), 0) >> uint(shift) : uvec4(0);
    if (shift + columns > 32) {
        low |= texelFetch(state, at + ivec2(texels, 0), 0) << uint(32 - shift);
        if (depth > 4) high |= texelFetch(state, at + ivec2(3, 0), 0) << uint(32 - shift);
    }
    if (depth < 3) low.w = 0u; // A missing alpha channel reads as 1.
}

// populationCount stands in for bitCount, which GLSL 3.30 lacks.
float populationCount(uint bits) {
    bits -= bits >> 1u & 0x55555555u;
    bits = (bits & 0x33333333u) + (bits >> 2u & 0x33333333u);
    bits = bits + (bits >> 4u) & 0x0F0F0F0Fu;
    return float((bits * 0x01010101u) >> 24u);
}

// sumOfRow adds up the colors of some cells. Each iteration takes out all those in the state of the first that is left.
vec3 sumOfRow(int x, int y, int columns) {
    fetch(x, y, columns);
    vec3 sum = vec3(0);
    uint left = ~0u >> uint(32 - columns);
    while (left != 0u) {
        uint first = left & (0u - left);
        uvec4 lowBits = min(low & first, 1u);
        uvec4 highBits = min(high & first, 1u);
        uvec4 differs = (low ^ (0u - lowBits)) | (high ^ (0u - highBits));
        uvec4 digits = (lowBits | highBits << 4u) << uvec4(0, 1, 2, 3);
        uint others = differs.x | differs.y | differs.z | differs.w;
        float alike = populationCount(left & ~others);
        sum += alike * texelFetch(colors, ivec2(digits.x | digits.y | digits.z | digits.w, 0), 0).rgb;
        left &= others;
    }
    return sum;
}

void main() {
    Footprint under = footprint();
    ivec2 first = under.first;
    ivec2 span = under.span;
    if (first.y < slab.x || first.y >= slab.y) discard;
    int columns = min(span.x, MAX_COLUMNS);
    int rows = min(span.y, MAX_ROWS);
    vec3 sum = vec3(0);
    for (int i = 0; i < rows; i++) {
        // Past the limits, the rows of the sample are spread over the pixel, odd and even in turn.
        int y = span.y > 2 * MAX_ROWS ? (i * span.y / rows & ~1) + (i & 1) : i;
        sum += sumOfRow(first.x + (span.x - columns) * i / rows, first.y + y, columns);
    }
    color = vec4(under.brightness * sum / float(rows * columns), 1);
}

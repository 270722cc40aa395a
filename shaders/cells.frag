#version 330
#extension GL_GOOGLE_include_directive : require
// This shader draws a state texture. A pixel takes the mean color of the cells under it, as in package scene.
// It keeps to GLSL 3.30, so that it runs on macOS.
#include "footprint.glsl"

#ifndef SPECIALIZED
#define DEPTH 4 // This is the number of bit planes.
#endif

uniform usampler2D state;
uniform sampler2D colors; // There is a texel for each state.
uniform ivec3 slab;       // The texture has the rows x..y-1 of the lattice, after a margin of z rows.
out vec4 color;

// A pixel that covers more cells than these takes a sample of them.
const int MAX_ROWS = 16;
const int MAX_COLUMNS = 32;

uvec4 low, high; // These are the planes 0..3 and 4..7 of up to 32 cells.

// fetch reads some cells of a row, from column x on, into low and high.
void fetch(int x, int y, int columns) {
    const int texels = (DEPTH + 3) / 4;
    int shift = x & 31;
    ivec2 at = ivec2((x >> 5) * texels, min(y, slab.y - 1) - slab.x + slab.z);
    low = texelFetch(state, at, 0) >> uint(shift);
    high = DEPTH > 4 ? texelFetch(state, at + ivec2(1, 0), 0) >> uint(shift) : uvec4(0);
    if (shift + columns > 32) {
        low |= texelFetch(state, at + ivec2(texels, 0), 0) << uint(32 - shift);
        if (DEPTH > 4) high |= texelFetch(state, at + ivec2(3, 0), 0) << uint(32 - shift);
    }
    if (DEPTH < 3) low.w = 0u; // A missing alpha channel reads as 1.
}

// populationCount stands in for bitCount, which GLSL 3.30 lacks.
float populationCount(uint bits) {
    bits -= bits >> 1u & 0x55555555u;
    bits = (bits & 0x33333333u) + (bits >> 2u & 0x33333333u);
    bits = bits + (bits >> 4u) & 0x0F0F0F0Fu;
    return float((bits * 0x01010101u) >> 24u);
}

vec3 colorOf(uint n) { return texelFetch(colors, ivec2(n, 0), 0).rgb; }

// The function addCells takes in the fetched cells of a mask, and sumOfColors adds up the colors of all those so far.
#if DEPTH <= 2
// With so few states it is quicker to count the cells in each.
vec4 counts = vec4(0);

void addCells(uint cells) {
    uint odd = cells & low.x;
    uint even = cells & ~low.x;
    counts += vec4(populationCount(even & ~low.y), populationCount(odd & ~low.y),
                   populationCount(even & low.y), populationCount(odd & low.y));
}

vec3 sumOfColors() {
    uint last = uint(textureSize(colors, 0).x - 1);
    return counts.x * colorOf(0u) + counts.y * colorOf(min(1u, last)) +
           counts.z * colorOf(min(2u, last)) + counts.w * colorOf(last);
}
#else
vec3 sum = vec3(0);

// Each iteration takes out all the cells in the state of the first that is left.
void addCells(uint left) {
    do {
        uint first = left & (0u - left);
        uvec4 lowBits = min(low & first, 1u);
        uvec4 highBits = min(high & first, 1u);
        uvec4 differs = (low ^ (0u - lowBits)) | (high ^ (0u - highBits));
        uvec4 digits = (lowBits | highBits << 4u) << uvec4(0, 1, 2, 3);
        uint others = differs.x | differs.y | differs.z | differs.w;
        sum += populationCount(left & ~others) * colorOf(digits.x | digits.y | digits.z | digits.w);
        left &= others;
    } while (left != 0u);
}

vec3 sumOfColors() { return sum; }
#endif

void main() {
    Footprint under = footprint();
    ivec2 first = under.first;
    ivec2 span = under.span;
    if (first.y < slab.x || first.y >= slab.y) discard;
    int columns = min(span.x, MAX_COLUMNS);
    int rows = min(span.y, MAX_ROWS);
    // Past the limits, the rows of the sample are spread over the pixel, odd and even in turn. Row i is then at
    // i * spread / rows. Division is slow, so this is in fixed point with 16 binary places, rounded up, which is exact.
    ivec2 spread = ivec2(span.x - columns, span.y);
    ivec2 whole = spread / rows;
    ivec2 fraction = (((spread - whole * rows) << 16) + rows - 1) / rows;
    for (int i = 0; i < rows; i++) {
        ivec2 offset = i * whole + (i * fraction >> 16);
        int y = span.y > 2 * MAX_ROWS ? (offset.y & ~1) + (i & 1) : i;
        fetch(first.x + offset.x, first.y + y, columns);
        addCells(~0u >> uint(32 - columns));
    }
    color = vec4(under.brightness * sumOfColors() / float(rows * columns), 1);
}

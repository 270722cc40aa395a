#version 330
#extension GL_GOOGLE_include_directive : require
// This shader draws a state texture. A pixel takes its color from the cells under it as in package scene, whose cellFilter says why.
// It keeps to GLSL 3.30, so that it runs on macOS.
#include "footprint.glsl"

#ifndef SPECIALIZED
#define DEPTH 4 // This is the number of bit planes.
#endif

uniform usampler2D state;
uniform sampler2D colors; // There is a texel for each state.
uniform ivec3 slab;       // The texture has the rows x..y-1 of the lattice, after a margin of z rows.
uniform uint quiet;        // This is the state that the outbreak has not touched.
out vec4 color;

// A pixel that covers more cells than these takes a sample of them.
const int MAX_ROWS = 4;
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

// stateOf returns that of the one fetched cell of a mask.
uint stateOf(uint cell) {
    uvec4 digits = (min(low & cell, 1u) | min(high & cell, 1u) << 4u) << uvec4(0, 1, 2, 3);
    return digits.x | digits.y | digits.z | digits.w;
}

// notIn returns the mask of the fetched cells that are not in a state.
uint notIn(uint state) {
    uvec4 lowDigits = uvec4(state) >> uvec4(0, 1, 2, 3) & 1u;
    uvec4 highDigits = uvec4(state) >> uvec4(4, 5, 6, 7) & 1u;
    uvec4 differs = (low ^ (0u - lowDigits)) | (high ^ (0u - highDigits));
    return differs.x | differs.y | differs.z | differs.w;
}

// sumOfColors adds up those of the fetched cells of a mask. It takes all the cells of one state at a time.
vec3 sumOfColors(uint left) {
    vec3 sum = vec3(0);
    while (left != 0u) {
        uint state = stateOf(left & (0u - left));
        uint others = notIn(state);
        sum += populationCount(left & ~others) * colorOf(state);
        left &= others;
    }
    return sum;
}

// The pixel looks at so many columns in each of so many rows.
Footprint under;
int columns, rows;
// Past the limits, the sample is spread over the pixel. Row i is then at i * spread / rows. Division is slow, so this is in
// fixed point with 16 binary places, rounded up, which is exact.
ivec2 whole, fraction;

// fetchRow reads one row of the sample. Those of a tall pixel are odd and even in turn.
void fetchRow(int i) {
    ivec2 offset = i * whole + (i * fraction >> 16);
    if (under.span.y > 2 * MAX_ROWS) offset.y = (offset.y & ~1) + (i & 1);
    fetch(under.first.x + offset.x, under.first.y + offset.y, columns);
}

void main() {
    under = footprint();
    if (under.first.y < slab.x || under.first.y >= slab.y) discard;
    columns = min(under.span.x, MAX_COLUMNS);
    rows = min(under.span.y, MAX_ROWS);
    ivec2 spread = ivec2(under.span.x - columns, under.span.y);
    whole = spread / rows;
    fraction = (((spread - whole * rows) << 16) + rows - 1) / rows;

    uint cells = ~0u >> uint(32 - columns);
    float touched = 0.0;
    uint middle = 0u;
    for (int i = 0; i < rows; i++) {
        fetchRow(i);
        touched += populationCount(cells & notIn(quiet));
        if (i == rows / 2) middle = stateOf(1u << uint(columns / 2));
    }
    float seen = float(rows * columns);
    float middleWeight = clamp(2.0 * touched / seen - 0.5, 0.0, 1.0);
    vec3 sum = (seen - touched) * colorOf(quiet);
    int rowsToSum = touched > 0.0 && middleWeight < 1.0 ? rows : 0;
    for (int i = 0; i < rowsToSum; i++) {
        fetchRow(i);
        sum += sumOfColors(cells & notIn(quiet));
    }
    color = vec4(under.brightness * mix(sum / seen, colorOf(middle), middleWeight), 1);
}

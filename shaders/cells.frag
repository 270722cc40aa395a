#version 330
#extension GL_GOOGLE_include_directive : require
// Draws a state texture. A pixel takes the mean color of the cells under it, as package scene does.
// GLSL 3.30 is all that macOS has.
#include "footprint.glsl"

uniform usampler2D state;
uniform sampler2D colors; // one for each state
uniform int depth;
uniform ivec3 slab; // the rows that are its own: the first, and after the last; and its margin
out vec4 color;

const int MOST_ROWS = 16, MOST_COLUMNS = 32;

uvec4 low, high; // planes of up to 32 cells

void fetch(int x, int y, int columns) {
    int texels = (depth + 3) / 4, shift = x & 31;
    ivec2 at = ivec2(x / 32 * texels, min(y, slab.y - 1) - slab.x + slab.z);
    low = texelFetch(state, at, 0) >> uint(shift);
    high = depth > 4 ? texelFetch(state, at + ivec2(1, 0), 0) >> uint(shift) : uvec4(0);
    if (shift + columns > 32) {
        low |= texelFetch(state, at + ivec2(texels, 0), 0) << uint(32 - shift);
        if (depth > 4) high |= texelFetch(state, at + ivec2(3, 0), 0) << uint(32 - shift);
    }
    if (depth < 3) low.w = 0u; // a missing alpha reads as 1
}

float count(uint bits) {
    bits -= bits >> 1u & 0x55555555u;
    bits = (bits & 0x33333333u) + (bits >> 2u & 0x33333333u);
    return float(((bits + (bits >> 4u) & 0x0F0F0F0Fu) * 0x01010101u) >> 24u);
}

// Each turn takes out all the cells that are like the first one left.
vec3 sumOfRow(int x, int y, int columns) {
    fetch(x, y, columns);
    vec3 sum = vec3(0);
    for (uint left = ~0u >> uint(32 - columns); left != 0u;) {
        uint first = left & (0u - left);
        uvec4 lowBits = min(low & first, 1u), highBits = min(high & first, 1u);
        uvec4 differs = (low ^ (0u - lowBits)) | (high ^ (0u - highBits)), value = (lowBits | highBits << 4u) << uvec4(0, 1, 2, 3);
        uint unlike = differs.x | differs.y | differs.z | differs.w;
        sum += count(left & ~unlike) * texelFetch(colors, ivec2(value.x | value.y | value.z | value.w, 0), 0).rgb;
        left &= unlike;
    }
    return sum;
}

void main() {
    Footprint under = footprint();
    ivec2 first = under.first, span = under.span;
    if (first.y < slab.x || first.y >= slab.y) discard;
    int columns = min(span.x, MOST_COLUMNS), rows = min(span.y, MOST_ROWS);
    vec3 sum = vec3(0);
    for (int i = 0; i < rows; i++) {
        // Past the limits, rows are spread over the pixel, odd and even in turn.
        int y = span.y > 2 * MOST_ROWS ? (i * span.y / rows & ~1) + (i & 1) : i;
        sum += sumOfRow(first.x + (span.x - columns) * i / rows, first.y + y, columns);
    }
    color = vec4(under.light * sum / float(rows * columns), 1);
}

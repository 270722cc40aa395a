// The state texture, laid out as planes.Texture says: a texel holds 32 cells, a bit plane to a channel.
#include "group.glsl"

#ifndef SPECIALIZED
#define WIDTH 1001
#define HEIGHT 37
#define DEPTH 4        // planes
#define FORMAT rgba32ui
#define ROWS 37        // of a texture
#define SLABS 1
#define WRAP 1
#define MOORE 0
#endif

const int GROUPS = (WIDTH + 31) / 32, TEXELS = (DEPTH + 3) / 4;

layout(binding = 1, FORMAT) restrict readonly uniform uimage2D current;
layout(binding = 0, FORMAT) restrict writeonly uniform uimage2D next;

#if SLABS > 1
layout(location = 6) uniform int slabTop; // the row of the lattice that is the texture's first
#else
const int slabTop = 0;
#endif

ivec2 texelOf(int group, int y) { return ivec2(group * TEXELS, y - slabTop); }

Group fetch(int group, int y) {
    ivec2 at = texelOf(group, y);
    // Masking the planes that do not exist hides the 1 of a missing alpha, and lets them fold away.
    const uvec4 low = uvec4(lessThan(ivec4(0, 1, 2, 3), ivec4(DEPTH))), high = uvec4(lessThan(ivec4(4, 5, 6, 7), ivec4(DEPTH)));
    return Group(imageLoad(current, at) & 0u - low, TEXELS > 1 ? imageLoad(current, at + ivec2(1, 0)) & 0u - high : uvec4(0));
}

void store(int group, int y, Group cells) {
    ivec2 at = texelOf(group, y);
    imageStore(next, at, cells.low);
    if (TEXELS > 1) imageStore(next, at + ivec2(1, 0), cells.high);
}

// The bits of a group that are cells of the lattice.
uint cellsOf(int group) {
    return lanesIf(group >= 0 && group < GROUPS) & (group == GROUPS - 1 ? ~0u >> (GROUPS * 32 - WIDTH) : ~0u);
}

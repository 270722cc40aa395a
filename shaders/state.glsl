// This file reads and writes the ping-pong textures of a lattice. They are laid out as planes.Texture says: a texel
// holds a group of 32 cells, with a bit plane in each channel.
#include "group.glsl"

#ifndef SPECIALIZED
#define WIDTH 1001
#define HEIGHT 37
#define DEPTH 4 // This is the number of bit planes.
#define FORMAT rgba32ui
#define ROWS 37 // This is the height of a texture, with its margins.
#define SLABS 1
#define WRAP 1
#define MOORE 0
#endif

const int GROUPS = (WIDTH + 31) / 32; // A row has so many groups.
const int TEXELS = (DEPTH + 3) / 4;   // A group takes so many texels.

layout(binding = 1, FORMAT) restrict readonly uniform uimage2D current;
layout(binding = 0, FORMAT) restrict writeonly uniform uimage2D next;

// The texture's first row is the row slabTop of the lattice.
#if SLABS > 1
layout(location = 6) uniform int slabTop;
#else
const int slabTop = 0;
#endif

ivec2 texelOf(int group, int y) { return ivec2(group * TEXELS, y - slabTop); }

// These mask the planes that exist. That hides the 1 of a missing alpha channel, and lets the compiler drop the others.
const uvec4 LOW_PLANES = 0u - uvec4(lessThan(ivec4(0, 1, 2, 3), ivec4(DEPTH)));
const uvec4 HIGH_PLANES = 0u - uvec4(lessThan(ivec4(4, 5, 6, 7), ivec4(DEPTH)));

Group fetch(int group, int y) {
    ivec2 at = texelOf(group, y);
    uvec4 low = imageLoad(current, at) & LOW_PLANES;
    uvec4 high = TEXELS > 1 ? imageLoad(current, at + ivec2(1, 0)) & HIGH_PLANES : uvec4(0);
    return Group(low, high);
}

void store(int group, int y, Group cells) {
    ivec2 at = texelOf(group, y);
    imageStore(next, at, cells.low);
    if (TEXELS > 1) imageStore(next, at + ivec2(1, 0), cells.high);
}

// cellsOf returns the lanes of a group that are cells of the lattice, and not padding.
uint cellsOf(int group) {
    const uint lastGroupCells = ~0u >> (GROUPS * 32 - WIDTH);
    return lanesIf(group >= 0 && group < GROUPS) & (group == GROUPS - 1 ? lastGroupCells : ~0u);
}

// This file reads and writes the ping-pong textures of a lattice. They are laid out as planes.Texture says: a texel
// holds a group of 32 cells, with a bit plane in each channel.
#include "group.glsl"

#ifndef SPECIALIZED
#define DEPTH 4 // This is the number of bit planes.
#define FORMAT rgba32ui
#endif

const int TEXELS = (DEPTH + 3) / 4; // A group takes so many texels.

// No size is a macro, so that the program which is tested on a tiny lattice is the one that runs on the real one.
layout(std140, binding = 1) uniform Lattice {
    int width, height;
    int groups;      // A row has so many groups.
    int textureRows; // This is the height of a texture, with its margins.
    int tallyRow;    // The tallies of one step take so many words, for all slabs or all runs.
    int maxTiles;    // A list of active tiles has room for so many.
    bool untilEnd;   // A run of a batch stops once nobody is infected.
    uint run;        // These two are those of a run that has the textures to itself.
    uvec2 seed;
} lattice;

#ifdef IN_PLACE
layout(binding = 1, FORMAT) restrict uniform uimage2D current;
#define next current
#elif PACKED
layout(binding = 1, FORMAT) restrict readonly uniform uimage2D current;
layout(binding = 0, FORMAT) restrict uniform uimage2D next;
#else
layout(binding = 1, FORMAT) restrict readonly uniform uimage2D current;
layout(binding = 0, FORMAT) restrict writeonly uniform uimage2D next;
#endif

// The first group of the lattice would be at this texel. It is above the texture of any slab but the first.
ivec2 origin;

ivec2 texelOf(int group, int y) { return origin + ivec2(group * TEXELS, y); }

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
#if PACKED
    // A store costs a software driver several times what a load does, and most of a small outbreak's cells stay as they are.
    if (TEXELS == 1 && (imageLoad(next, at) & LOW_PLANES) == cells.low) return;
#endif
    imageStore(next, at, cells.low);
    if (TEXELS > 1) imageStore(next, at + ivec2(1, 0), cells.high);
}

// cellsOf returns the lanes of a group that are cells of the lattice, and not padding.
uint cellsOf(int group) {
    uint lastGroupCells = ~0u >> (32 * lattice.groups - lattice.width);
    return lanesIf(group >= 0 && group < lattice.groups) & (group == lattice.groups - 1 ? lastGroupCells : ~0u);
}

// This file gives the invocations of a dispatch the strips of the tiles in a list. strip.glsl includes it.
//
// A tile is one group wide and TILE_ROWS tall, and the tiles are numbered row by row. The list is one for all slabs.
// It is dispatched for each of them, and a strip is cut down to the rows of that slab, which may leave none.
#ifndef SPECIALIZED
#define TILE_ROWS 16
#define STRIP_ROWS 2
#define TILES_PER_DISPATCH 131072
#define BLOCK_SIDE 64 // This is planes.RegionBlock.
#endif

const int STRIPS_PER_TILE = (TILE_ROWS + STRIP_ROWS - 1) / STRIP_ROWS;

// A list has a header of four words for each of its dispatches. The first three are the numbers of work groups, and
// the last word of the first header is the length of the list.
const int HEADER_WORDS = 4;
const int LENGTH_WORD = 3;
layout(std430, binding = 1) coherent buffer Headers { uint headers[]; };

layout(std430, binding = 2) readonly buffer Listed { uint listed[]; };

// There is a bit for each block of a planes.Region, which is set when a tile in the block is stepped.
layout(std430, binding = 3) coherent buffer SteppedBlocks { uint steppedBlocks[]; };

// The list's headers start at the word x, and this dispatch starts y tiles into it. The dispatches would not cover a list
// that is longer than z. That counts as empty, and so the run stands still.
layout(location = 2) uniform ivec3 list;

const int NO_TILE = -1;

// placeInDispatch returns which tile of this dispatch the invocation has a strip of.
int placeInDispatch() { return int(gl_GlobalInvocationID.x) / STRIPS_PER_TILE; }

// listedTile returns the invocation's tile, or NO_TILE if it is past the end of the list or of its dispatch's part.
int listedTile() {
    int listLength = int(headers[list.x + LENGTH_WORD]);
    int slot = list.y + placeInDispatch();
    if (listLength > list.z || slot >= listLength || placeInDispatch() >= TILES_PER_DISPATCH) return NO_TILE;
    return int(listed[slot]);
}

// setStripOfTile gives the invocation its strip of a tile, which has no rows if that is NO_TILE.
void setStripOfTile(int tile) {
    takeOnlyRun();
    int row = int(uint(max(tile, 0)) / uint(lattice.groups));
    int top = row * TILE_ROWS;
    int first = top + int(gl_GlobalInvocationID.x) % STRIPS_PER_TILE * STRIP_ROWS;
    int end = tile == NO_TILE ? 0 : min(first + STRIP_ROWS, top + TILE_ROWS);
    setStrip(max(tile, 0) - row * lattice.groups, clamp(first, band.x, band.y), clamp(end, band.x, band.y));
}

// findStrip gives the invocation its strip of the listed tiles, and notes that the strip is stepped.
void findStrip() {
    setStripOfTile(listedTile());
    if (firstRow >= endRow) return;
    int blocksAcross = (lattice.width + BLOCK_SIDE - 1) / BLOCK_SIDE;
    int block = firstRow / BLOCK_SIDE * blocksAcross + 32 * firstGroup / BLOCK_SIDE;
    uint bit = 1u << (block & 31);
    // Most strips find the bit set, and a read is cheaper than an atomic operation.
    if ((steppedBlocks[block >> 5] & bit) == 0u) atomicOr(steppedBlocks[block >> 5], bit);
}

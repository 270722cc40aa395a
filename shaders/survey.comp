#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel marks the tiles that are to be stepped in the next REACH steps, for compact.comp to list.
//
// A cell can move if its state has a spontaneous exit, or if it is susceptible and has an infectious neighbor. A cell
// that cannot move stays so until a neighbor changes. Hence the cells that can move spread by at most one cell a step,
// and it is enough to wake the tiles that come within REACH cells of them.
//
// The kernel looks at the tiles of the last list, or else at a range of tiles. It copies them to the next texture, so
// that both textures have the cells of a tile that falls quiet.
#ifndef SPECIALIZED
#define TILED 1
#define WORDS 1
#define REACH 8
// Each of these sets of states has a row for each network.StateBlock.
#define SPONTANEOUS(x) x(1, 0)
#define SUSCEPTIBLE(x) x(0, 0)
#define INFECTIOUS(x) x(1, 0)
#endif
#include "strip.glsl"

layout(local_size_x = 64) in;

// There is a bit for each tile.
layout(std430, binding = 4) coherent buffer Marks { uint marks[]; };
// If the tiles x..y-1 are not none, they take the place of the last list. The headers of the next list start at the word
// z, and the kernel sets the word w to show that it has run.
layout(location = 3) uniform ivec4 survey;

#define ADD_BLOCK(first, digits) cells |= inState(row, first, digits);

Ring infectiousIn(Row row, int y) {
    Ring cells = Ring(0);
    INFECTIOUS(ADD_BLOCK)
    return cells & presentIn(y);
}

// movableIn returns the strip's cells of a row that can move, given the infectious cells in and around that row.
uint movableIn(Row row, Ring above, Ring beside, Ring below) {
    Ring column = above | below;
    Ring across = MOORE == 1 ? column | beside : beside; // These infect the columns to their left and right.
    Ring cells = Ring(0);
    SUSCEPTIBLE(ADD_BLOCK)
    cells &= column | fromLeft(across) | fromRight(across);
    SPONTANEOUS(ADD_BLOCK)
    return cells[0] & owned[0];
}

// wake marks a tile. If it had no mark, the next list is one longer, and its dispatches must cover one more slot.
void wake(int tile) {
    uint bit = 1u << (tile & 31);
    if ((marks[tile >> 5] & bit) != 0u) return;
    if ((atomicOr(marks[tile >> 5], bit) & bit) != 0u) return;
    int slot = int(atomicAdd(headers[survey.z + LENGTH_WORD], 1u));
    if (slot >= lattice.maxTiles) return;
    uint invocations = uint((slot % TILES_PER_DISPATCH + 1) * STRIPS_PER_TILE);
    uint workGroups = (invocations + gl_WorkGroupSize.x - 1u) / gl_WorkGroupSize.x;
    atomicMax(headers[survey.z + slot / TILES_PER_DISPATCH * HEADER_WORDS], workGroups);
}

// An Interval is some cells along one axis of the lattice. It may go on past a periodic boundary.
struct Interval { int first, cells; };

// withinReach returns the cells within REACH of first..last, on an axis of some size.
Interval withinReach(int first, int last, int size) {
    if (WRAP == 1) return Interval((first - REACH + REACH * size) % size, min(last - first + 1 + 2 * REACH, size));
    first = max(first - REACH, 0);
    return Interval(first, min(last + REACH + 1, size) - first);
}

// pastTile returns an interval without its cells in its first tile. The last tile on an axis may be short.
Interval pastTile(Interval interval, int tileSide, int size) {
    int end = min((interval.first / tileSide + 1) * tileSide, size);
    return Interval(end == size ? 0 : end, interval.cells - (end - interval.first));
}

void wakeRectangle(Interval columns, Interval rows) {
    for (Interval down = rows; down.cells > 0; down = pastTile(down, TILE_ROWS, lattice.height)) {
        for (Interval across = columns; across.cells > 0; across = pastTile(across, 32, lattice.width)) {
            wake(down.first / TILE_ROWS * lattice.groups + across.first / 32);
        }
    }
}

// findTile returns the tile that the invocation is to look at, or NO_TILE.
int findTile() {
    if (survey.x < survey.y) {
        // Once the list is too long, the host will step the whole lattice, and the rest of the range does not matter.
        bool tooLong = int(headers[survey.z + LENGTH_WORD]) > list.z;
        int tile = survey.x + placeInDispatch();
        return tile < survey.y && !tooLong ? tile : NO_TILE;
    }
    return listedTile();
}

void main() {
    if (gl_GlobalInvocationID.x == 0u) headers[survey.w] = 1u;
    setStripOfTile(findTile());
    if (firstRow >= endRow) return;
    // These have a bit for each column, and for each row, of the strip in which a cell can move.
    uint movingColumns = 0u;
    uint movingRows = 0u;
    seekRow(firstRow - 1);
    Ring above = infectiousIn(loadNextRow(), firstRow - 1);
    Row row = loadNextRow();
    Ring beside = infectiousIn(row, firstRow);
    for (int y = firstRow; y < endRow; y++) {
        storeRow(y, row);
        Row nextRow = loadNextRow();
        Ring below = infectiousIn(nextRow, y + 1);
        uint movable = movableIn(row, above, beside, below);
        movingColumns |= movable;
        movingRows |= min(movable, 1u) << (y - firstRow);
        row = nextRow;
        above = beside;
        beside = below;
    }
    if (movingColumns == 0u) return;
    int left = 32 * firstGroup;
    wakeRectangle(withinReach(left + findLSB(movingColumns), left + findMSB(movingColumns), lattice.width),
                  withinReach(firstRow + findLSB(movingRows), firstRow + findMSB(movingRows), lattice.height));
}

#version 430
#extension GL_GOOGLE_include_directive : require
// This kernel draws the starting states of lattices, with the same bits as plan.Cells.Fill. A dispatch makes one of the
// operations below, in place.
#define IN_PLACE
#define PACKED 0
#include "state.glsl"
#include "fingerprint.glsl"
#ifndef SPECIALIZED
#define COMPARTMENTS 3
#define EACH_COMPARTMENT(x) x(0) x(1) x(2)
// A row has a compartment and a network.StateBlock.
#define IN_COMPARTMENT(x) x(0, 0, 0) x(1, 1, 0) x(2, 2, 0)
#endif

layout(local_size_x = 64) in;

// A Piece is the groups first..end-1 of one run, numbered row by row, which lie in one texture. It also has the arguments
// of an operation on them.
struct Piece {
    ivec2 origin;
    uvec2 seed, probability;
    uint run, first, end;
    int from, to, offset;
};
layout(std430, binding = 1) restrict readonly buffer Pieces { Piece pieces[]; };
layout(std430, binding = 2) restrict readonly buffer Items { uint items[]; };
layout(std430, binding = 0) restrict buffer Results { uint results[]; };

// The operation is x, and this dispatch has the invocations y..z-1. The first four operations cut each piece into w
// segments, each of which an invocation takes. The last two take an item each.
layout(location = 0) uniform ivec4 work;
layout(location = 1) uniform uint segmentGroups;
const int FILL = 0;
const int UNIFORM_STATES = 1;
const int SCATTER = 2;
const int COUNT = 3;
const int ADJUST = 4;
const int EDIT = 5;

// These are the random.Purposes.
const uint UNIFORM_START_DRAW = 1u << 24;
const uint SCATTER_DRAW = 2u << 24;
const uint STAGE_DRAW = 4u << 24;

Piece piece;
#define SEED piece.seed
#include "bernoulli.glsl"

// The invocation is at the group x of row y, which is the number place. Its segment ends before the number end.
int x, y;
uint place, end;

void seek(int pieceNumber, uint offset) {
    piece = pieces[pieceNumber];
    origin = piece.origin;
    place = piece.first + offset;
    end = min(place + segmentGroups, piece.end);
    y = int(place / uint(lattice.groups));
    x = int(place) - y * lattice.groups;
}

void nextGroup() {
    place++;
    x++;
    if (x == lattice.groups) {
        x = 0;
        y++;
    }
}

#define EACH_GROUP for (; place < end; nextGroup())

// replace returns a group with some lanes taken from another.
Group replace(Group cells, uint lanes, Group other) {
    return Group(cells.low & ~lanes | other.low & lanes, cells.high & ~lanes | other.high & lanes);
}

// fill puts all cells in the state to.
void fill() {
    EACH_GROUP store(x, y, replace(broadcast(0), cellsOf(x), broadcast(piece.to)));
}

// add returns the sums of the states of two groups, cell by cell. Each pass moves the carries up by one plane.
Group add(Group a, Group b) {
    for (int pass = 0; pass < DEPTH; pass++) {
        Group carry = Group(a.low & b.low, a.high & b.high);
        a = Group(a.low ^ b.low, a.high ^ b.high);
        b = Group(uvec4(0, carry.low.xyz), uvec4(carry.low.w, carry.high.xyz));
    }
    return a;
}

// drawUniformStates gives each cell in the state from, which is 0 or 1, a state from that up to the state to, plus the
// offset. It is rejection sampling, bit-sliced. From state 0 it makes a soup, and does not look at the cells.
void drawUniformStates() {
    Group used = broadcast((2 << findMSB(piece.to)) - 1);
    Group last = broadcast(piece.to);
    EACH_GROUP {
        Group cells = broadcast(0);
        if (piece.from != 0) cells = fetch(x, y);
        uvec4 counter = uvec4(place, 0u, piece.run, piece.from == 0 ? UNIFORM_START_DRAW : STAGE_DRAW);
        uint drawing = inState(cells, piece.from) & cellsOf(x);
        for (uint pending = drawing; pending != 0u;) {
            Group drawn = Group(philox(counter, SEED) & used.low, uvec4(0));
            counter.w++;
            if (DEPTH > 4 && piece.to >= 16) {
                drawn.high = philox(counter, SEED) & used.high;
                counter.w++;
            }
            // The comparison goes from the lowest digit up, so that the highest that differs decides.
            uint above = 0u;
            for (int p = 0; p < DEPTH; p++) above = planeOf(drawn, p) & above | (planeOf(drawn, p) | above) & ~planeOf(last, p);
            uint accepted = pending & ~above & (piece.from == 0 ? ~0u : ~inState(drawn, 0));
            cells = replace(cells, accepted, drawn);
            pending &= ~accepted;
        }
        if (piece.offset != 0) cells = replace(cells, drawing, add(cells, broadcast(piece.offset)));
        store(x, y, cells);
    }
}

// scatter moves each cell in the state from to the state to, with a probability. It returns how many have moved, and in
// its high half how many have stayed.
uint scatter() {
    uint counts = 0u;
    EACH_GROUP {
        Group cells = fetch(x, y);
        uint free = inState(cells, piece.from) & cellsOf(x);
        uint taken = bernoulli(uvec4(place, piece.to, piece.run, SCATTER_DRAW), free, piece.probability);
        move(cells, taken, piece.from, piece.to);
        if (taken != 0u) store(x, y, cells);
        counts += uint(bitCount(taken) | bitCount(free & ~taken) << 16);
    }
    return counts;
}

// count adds to the results of a piece, which are the two words of its fingerprint, and then its compartments.
void count(int firstResult) {
    uvec2 sum = uvec2(0);
    uint counts[COMPARTMENTS];
#define CLEAR_COUNT(c) counts[c] = 0u;
    EACH_COMPARTMENT(CLEAR_COUNT)
    EACH_GROUP {
        Group cells = fetch(x, y);
        sum += groupTerm(cells, int(place), DEPTH);
#define COUNT_BLOCK(c, first, digits) counts[c] += uint(bitCount(inState(cells, first, digits) & cellsOf(x)));
        IN_COMPARTMENT(COUNT_BLOCK)
    }
    atomicAdd(results[firstResult], sum.x);
    atomicAdd(results[firstResult + 1], sum.y);
#define ADD_COUNT(c) atomicAdd(results[firstResult + 2 + c], counts[c]);
    EACH_COMPARTMENT(ADD_COUNT)
}

// adjust numbers the cells of a segment that are in the state from, and moves some to the state to. An item has a
// segment and such a number, and the items are in order. The invocation of a segment's first item takes all of them. The
// list starts and ends with an item of no segment.
void adjust(int item) {
    uint segment = items[2 * item];
    if (items[2 * item - 2] == segment) return;
    seek(int(segment) / work.w, segment % uint(work.w) * segmentGroups);
    uint rank = 0u; // This is the number of the next cell.
    EACH_GROUP {
        Group cells = fetch(x, y);
        uint moved = 0u;
        uint left = inState(cells, piece.from) & cellsOf(x);
        uint endRank = rank + uint(bitCount(left));
        for (; items[2 * item] == segment && items[2 * item + 1] < endRank; item++) {
            for (uint wanted = items[2 * item + 1]; rank < wanted; rank++) left &= left - 1u;
            moved |= left & (0u - left);
        }
        rank = endRank;
        move(cells, moved, piece.from, piece.to);
        if (moved != 0u) store(x, y, cells);
    }
}

// edit replaces some cells of one group. An item has a piece, the group's place in it, the lanes, and then their planes.
void edit(int item) {
    int at = (3 + DEPTH) * item;
    seek(int(items[at]), items[at + 1]);
    Group given = broadcast(0);
    for (int p = 0; p < DEPTH; p++) {
        if (p < 4) given.low[p & 3] = items[at + 3 + p];
        else given.high[p & 3] = items[at + 3 + p];
    }
    store(x, y, replace(fetch(x, y), items[at + 2], given));
}

void main() {
    int id = work.y + int(gl_GlobalInvocationID.x);
    if (id >= work.z) return;
    if (work.x == ADJUST) {
        adjust(id + 1);
    } else if (work.x == EDIT) {
        edit(id);
    } else {
        int pieceNumber = id / work.w;
        seek(pieceNumber, uint(id - pieceNumber * work.w) * segmentGroups);
        if (work.x == FILL) fill();
        if (work.x == UNIFORM_STATES) drawUniformStates();
        if (work.x == SCATTER) results[id] = scatter();
        if (work.x == COUNT) count((2 + COMPARTMENTS) * pieceNumber);
    }
}

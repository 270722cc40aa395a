// Runs on a graph, 32 to a word. The graph and the state are in textures, not storage blocks, whose size
// OpenGL may limit to 16 MiB. An array of words lies in a texture row by row, 2^SHIFT to a row.
#include "group.glsl"

#ifndef SPECIALIZED
#define NODES 1000
#define SEGMENTS 1001
#define WORDS 2 // of runs, for each node
#define SHIFT 12
#define DEPTH 2
#define CAUSES 1
#define INFECTIONS 1
#define QUARANTINE 1
#define CLOCK_DIGITS 4
#define IN_CAUSE(x) x(0, 1, 0) // set, and a plan.StateBlock
#define IN_TRANSMITTING(x) x(1, 0)
#define IN_AT_RISK(x) x(0, 0)
#define IN_CASES(x) x(1, 0)
#endif

// For each segment its node, start and end; and then all neighbors.
layout(binding = 0) uniform usampler2D graph;
// A layer has a word for each node and each 32 runs.
layout(binding = 0, r32ui) restrict uniform uimage2DArray layers;
const int STATE = 0, CAUSE = STATE + DEPTH, HIT = CAUSE + CAUSES, INFECTED = HIT + INFECTIONS, BEEN_CASE = INFECTED + 1,
    TRIGGER = BEEN_CASE + 1, FRONT = TRIGGER + 1, RING = FRONT + 1, ENCLOSED = RING + 1, SHIELDED = ENCLOSED + 1, CLOCK = SHIELDED + 1;

layout(std430, binding = 1) restrict readonly buffer Live { uint live[]; };
layout(location = 0) uniform int firstInvocation;
layout(location = 1) uniform uvec2 stepAndWord; // the time, and the number of the first word among all runs

// An invocation takes one word of one node or segment. Neighboring invocations share their node, so
// their reads are coalesced and their loops equally long.
int item, word;

bool findItem(int items) {
    int id = firstInvocation + int(gl_GlobalInvocationID.x);
    item = id / WORDS;
    word = id % WORDS;
    return item < items;
}

ivec2 folded(int index) { return ivec2(index & (1 << SHIFT) - 1, index >> SHIFT); }
int graphWord(int index) { return int(texelFetch(graph, folded(index), 0).x); }
ivec3 texelOf(int layer, int node) { return ivec3(folded(node * WORDS + word), layer); }
uint get(int layer, int node) { return imageLoad(layers, texelOf(layer, node)).x; }
void set(int layer, int node, uint runs) { imageStore(layers, texelOf(layer, node), uvec4(runs)); }
void mark(int layer, int node, uint runs) { if (runs != 0u) imageAtomicOr(layers, texelOf(layer, node), runs); }

Group stateOf(int node) {
    Group state = Group(uvec4(0), uvec4(0));
    for (int p = 0; p < DEPTH; p++) {
        if (p < 4) state.low[p & 3] = get(STATE + p, node);
        else state.high[p & 3] = get(STATE + p, node);
    }
    return state;
}

#define OR_HOLDING(s, digits) | holding(state, s, digits)
uint transmitting(Group state) { return 0u IN_TRANSMITTING(OR_HOLDING); }
uint atRisk(Group state) { return 0u IN_AT_RISK(OR_HOLDING); }
uint isCase(Group state) { return 0u IN_CASES(OR_HOLDING); }

// The counter of a trial at a node or segment: see engine.LaneStream.
uvec4 counterAt(int place, uint step, uint draw) {
    uint all = stepAndWord.y + uint(word);
    return uvec4(2u * uint(place) + (all & 1u), step, all >> 1, draw);
}

// This file holds runs on a graph, 32 to a word. The graph and the state are in textures, not storage blocks, whose
// size OpenGL may limit to 16 MiB. An array of words lies in a texture row by row, 2^SHIFT to a row.
#include "group.glsl"

#ifndef SPECIALIZED
#define NODES 1000
#define SEGMENTS 1001
#define WORDS 2 // Each node has so many words of runs.
#define SHIFT 12
#define DEPTH 2
#define CAUSES 1
#define INFECTIONS 1
#define QUARANTINE 1
#define CLOCK_DIGITS 4
// Each row is a network.StateBlock. In IN_CAUSE, the number of the cause comes before it.
#define IN_CAUSE(x) x(0, 1, 0)
#define IN_TRANSMITTING(x) x(1, 0)
#define IN_AT_RISK(x) x(0, 0)
#define IN_CASES(x) x(1, 0)
#endif

// The graph has three words for each network.Segment, and then the neighbors of all nodes.
layout(binding = 0) uniform usampler2D graph;
#define SEGMENT_NODE(segment) graphWord(3 * (segment))
#define SEGMENT_START(segment) graphWord(3 * (segment) + 1)
#define SEGMENT_END(segment) graphWord(3 * (segment) + 2)
#define NEIGHBOR(index) graphWord(3 * SEGMENTS + (index))

// A layer has a word for each node and each 32 runs. The layers from TRIGGER on exist only with a quarantine.
layout(binding = 0, r32ui) restrict uniform uimage2DArray layers;
const int STATE = 0;                            // These layers are the bit planes of the node's state.
const int CAUSE = STATE + DEPTH;                // For each cause: the node is in one of its states.
const int TRANSMISSION = CAUSE + CAUSES;        // For each infection: a trial of it has succeeded in this step.
const int INFECTED = TRANSMISSION + INFECTIONS; // The node became a case in the last step.
const int BEEN_CASE = INFECTED + 1;             // The node has been a case.
const int TRIGGER = BEEN_CASE + 1;              // The node is infectious, and has been traced.
const int FRONTIER = TRIGGER + 1;               // The node is a neighbor of a trigger.
const int RING = FRONTIER + 1;                  // The node is a neighbor of the frontier.
const int ENCLOSED = RING + 1;                  // The node is susceptible, and was in the last frontier.
const int QUARANTINED = ENCLOSED + 1;           // The node's clock is not 0.
const int CLOCK = QUARANTINED + 1;              // These layers are the binary digits of its steps of quarantine left.

layout(std430, binding = 1) restrict readonly buffer Live { uint live[]; }; // These runs have not ended.
layout(location = 0) uniform int firstInvocation;
layout(location = 1) uniform uvec2 stepAndWord; // These are the time step, and the first word's number among all runs.

// An invocation takes one word of one item, such as a node or a segment. Neighboring invocations share their item, so
// their reads are coalesced and their loops equally long.
int item, word;

// findItem sets item and word, and reports whether the invocation has one of so many items.
bool findItem(int items) {
    int id = firstInvocation + int(gl_GlobalInvocationID.x);
    item = id / WORDS;
    word = id % WORDS;
    return item < items;
}

// folded returns the texel that holds a word of an array.
ivec2 folded(int index) { return ivec2(index & (1 << SHIFT) - 1, index >> SHIFT); }
int graphWord(int index) { return int(texelFetch(graph, folded(index), 0).x); }

// These functions reach a node's word for the invocation's runs. Several invocations may mark one word.
ivec3 texelOf(int layer, int node) { return ivec3(folded(node * WORDS + word), layer); }
uint get(int layer, int node) { return imageLoad(layers, texelOf(layer, node)).x; }
void set(int layer, int node, uint runs) { imageStore(layers, texelOf(layer, node), uvec4(runs)); }
void mark(int layer, int node, uint runs) {
    if (runs != 0u) imageAtomicOr(layers, texelOf(layer, node), runs);
}

Group stateOf(int node) {
    Group state = Group(uvec4(0), uvec4(0));
    for (int p = 0; p < DEPTH; p++) {
        if (p < 4) state.low[p & 3] = get(STATE + p, node);
        else state.high[p & 3] = get(STATE + p, node);
    }
    return state;
}

// These functions return the runs in which a state belongs to a set, which is a union of blocks.
#define OR_IN_BLOCK(first, digits) | inState(state, first, digits)
uint transmitting(Group state) { return 0u IN_TRANSMITTING(OR_IN_BLOCK); }
uint atRisk(Group state) { return 0u IN_AT_RISK(OR_IN_BLOCK); }
uint isCase(Group state) { return 0u IN_CASES(OR_IN_BLOCK); }

// These are network.TracingDraw and network.ComplianceDraw.
const uint TRACING_DRAW = 11u << 24;
const uint COMPLIANCE_DRAW = TRACING_DRAW + 16u;

// counterAt returns the random counter of a trial at a node or a segment, as network.Stream describes it.
uvec4 counterAt(int place, uint step, uint draw) {
    uint wordOfAll = stepAndWord.y + uint(word);
    return uvec4(2u * uint(place) + (wordOfAll & 1u), step, wordOfAll >> 1, draw);
}

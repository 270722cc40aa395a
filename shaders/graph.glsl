// This file holds runs on a graph, 32 to a word. On a GPU, the graph and the state are in storage blocks if they fit.
// OpenGL may limit those to 16 MiB, so otherwise they are in textures. An array of words lies in a texture row by row,
// 2^SHIFT to a row.
#include "group.glsl"
#include "worklist.glsl"

#ifndef SPECIALIZED
#define IN_BLOCKS 0
#define JOINT 0 // With 1, the words of runs may be those of different plans.
#define WORDS 2 // Each node has so many words of runs.
#define SHIFT 12
#define DEPTH 2
#define CAUSES 1
#define INFECTIONS 1
#define QUARANTINE 1
#define CLOCK_DIGITS 4
#define SPARSE 1       // With 1, the kernel is for a sparse step, and visits the entries of a worklist.
#define FLAGS_LAYER 15 // The layers of the sparse steps start here.
// Each row is a network.StateBlock. In IN_CAUSE, the number of the cause comes before it.
#define IN_CAUSE(x) x(0, 1, 0)
#define IN_TRANSMITTING(x) x(1, 0)
#define IN_AT_RISK(x) x(0, 0)
#define IN_CASES(x) x(1, 0)
#define IN_ACTIVE(x) x(1, 0)
#endif

// No size is a macro, so that the program which is tested on a tiny graph is the one that runs on the real one.
layout(std140, binding = 0) uniform Sizes { int nodes, segments; };

// The graph has three words for each network.Segment, and then the neighbors of all nodes.
#define SEGMENT_NODE(segment) graphWord(3 * (segment))
#define SEGMENT_START(segment) graphWord(3 * (segment) + 1)
#define SEGMENT_END(segment) graphWord(3 * (segment) + 2)
#define NEIGHBOR(index) graphWord(3 * segments + (index))

// A layer has a word for each node and each 32 runs. The layers from TRIGGER on exist only with a quarantine.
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

// Only sparse steps use this layer. Its words are not runs, but have the flags below.
const int FLAGS = FLAGS_LAYER;
const uint IN_STEP_LIST = 1u; // The entry is in the worklist 0 or 1.
const uint IN_RING_LIST = 2u; // The entry is in the worklist 2 or 3.
const uint EXPOSED = 4u;      // In some run the node is susceptible, and has an infectious neighbor.

// layerOfList returns the layer that holds a worklist. Sparse steps have no use for INFECTED and ENCLOSED, and dense
// steps write them before they read them, so two of the lists lie there.
int layerOfList(int list) {
    if (list == 0) return INFECTED;
    if (list == 2) return ENCLOSED;
    return FLAGS + 1 + list / 2;
}

layout(std430, binding = 1) restrict readonly buffer Live { uint live[]; }; // These runs have not ended.
layout(location = 0) uniform ivec2 firstAndTime; // These are the first invocation of the dispatch, and the time step.
#define TIME uint(firstAndTime.y)

// An invocation takes one word of one item, such as a node or a segment. Neighboring invocations share their item, so
// their loops are equally long, and in a storage block their reads are coalesced.
int item, word;

// A Source has what a word of runs draws with: the seed of its plan, the probabilities that a trigger is found and that a
// node of the ring complies, its number among all words of that plan, and the number of the plan's tables.
struct Source {
    uvec2 seed, tracing, compliance;
    uint number;
    int tables;
};
#if JOINT
layout(std430, binding = 7) restrict readonly buffer Sources { Source sources[]; };
#define SOURCE sources[word]
#else
layout(std140, binding = 1) uniform Sources { Source firstSource; };
#define SOURCE Source(firstSource.seed, firstSource.tracing, firstSource.compliance, firstSource.number + uint(word), 0)
#endif
#define SEED SOURCE.seed

// folded returns the texel that holds a word of an array.
ivec2 folded(int index) { return ivec2(index & (1 << SHIFT) - 1, index >> SHIFT); }

#if IN_BLOCKS
layout(std430, binding = 5) restrict readonly buffer Graph { int graph[]; };
layout(std430, binding = 6) restrict buffer Layers { uint layers[]; };
int graphWord(int index) { return graph[index]; }
#define LAYER_WORD(layer, index) layers[(layer) * nodes * WORDS + (index)]
uint loadWord(int layer, int index) { return LAYER_WORD(layer, index); }
void storeWord(int layer, int index, uint value) { LAYER_WORD(layer, index) = value; }
uint orWord(int layer, int index, uint value) { return atomicOr(LAYER_WORD(layer, index), value); }
#else
layout(binding = 0) uniform usampler2DArray graph;
layout(binding = 0, r32ui) restrict uniform uimage2DArray layers;
int graphWord(int index) { return int(texelFetch(graph, ivec3(folded(index), 0), 0).x); }
uint loadWord(int layer, int index) { return imageLoad(layers, ivec3(folded(index), layer)).x; }
void storeWord(int layer, int index, uint value) { imageStore(layers, ivec3(folded(index), layer), uvec4(value)); }
uint orWord(int layer, int index, uint value) { return imageAtomicOr(layers, ivec3(folded(index), layer), value); }
#endif

// findItem sets item and word, and reports whether the invocation has one of so many items. In a sparse step, the items
// are the entries of a worklist, and then the later segments of all hubs.
bool findItem(int items) {
    int id = firstAndTime.x + int(gl_GlobalInvocationID.x);
#if SPARSE
    if (id < visitedLength) id = int(loadWord(layerOfList(visitedList), id));
    else id += nodes * WORDS - visitedLength;
#endif
    item = id / WORDS;
    word = id % WORDS;
    return item < items;
}

// These functions reach a node's word for the invocation's runs. Several invocations may mark one word.
uint get(int layer, int node) { return loadWord(layer, node * WORDS + word); }
void set(int layer, int node, uint runs) { storeWord(layer, node * WORDS + word, runs); }
void mark(int layer, int node, uint runs) {
    if (runs != 0u) orWord(layer, node * WORDS + word, runs);
}

// append adds the invocation's word of a node to a worklist.
void append(int list, int node) {
    int index = int(atomicAdd(lengths[list], 1u));
    storeWord(layerOfList(list), index, uint(node * WORDS + word));
}

// enlist adds that word to the worklist that is being filled, unless the flag inList says that it is there. It sets that
// flag, and some more.
void enlist(int node, uint inList, uint more) {
    uint flags = orWord(FLAGS, node * WORDS + word, inList | more);
    if ((flags & inList) == 0u) append(filledList, node);
}

// carryOver ends the visit to an entry. It clears EXPOSED, and either keeps the entry for the next list of the pair, or
// clears its flag inList.
void carryOver(bool keep, uint inList) {
    if (keep) append(filledList, item);
    set(FLAGS, item, get(FLAGS, item) & ~EXPOSED & ~(keep ? 0u : inList));
}

// stateInLane returns the number that one lane of a group holds.
uint stateInLane(Group state, int lane) {
    uvec4 digits = (state.low >> lane & 1u | (state.high >> lane & 1u) << 4) << uvec4(0, 1, 2, 3);
    return digits.x | digits.y | digits.z | digits.w;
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
uint isActive(Group state) { return 0u IN_ACTIVE(OR_IN_BLOCK); }
uint isCase(Group state) { return 0u IN_CASES(OR_IN_BLOCK); }

// These are network.TracingDraw and network.ComplianceDraw.
const uint TRACING_DRAW = 11u << 24;
const uint COMPLIANCE_DRAW = TRACING_DRAW + 16u;

// counterAt returns the random counter of a trial at a node or a segment, as network.Stream describes it.
uvec4 counterAt(int place, uint step, uint draw) {
    uint wordOfAll = SOURCE.number;
    return uvec4(2u * uint(place) + (wordOfAll & 1u), step, wordOfAll >> 1, draw);
}

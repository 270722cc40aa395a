// This file holds runs on a graph, 32 to a word. The graph and the state are in textures, not storage blocks, whose
// size OpenGL may limit to 16 MiB. An array of words lies in a texture row by row, 2^SHIFT to a row.
#include "group.glsl"
#include "worklist.glsl"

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
#define SPARSE 1       // With 1, the kernel is for a sparse step, and visits the entries of a worklist.
#define FLAGS_LAYER 15 // The layers of the sparse steps start here.
// Each row is a network.StateBlock. In IN_CAUSE, the number of the cause comes before it.
#define IN_CAUSE(x) x(0, 1, 0)
#define IN_TRANSMITTING(x) x(1, 0)
#define IN_AT_RISK(x) x(0, 0)
#define IN_CASES(x) x(1, 0)
#define IN_ACTIVE(x) x(1, 0)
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
layout(location = 0) uniform int firstInvocation;
layout(location = 1) uniform uvec2 stepAndWord; // These are the time step, and the first word's number among all runs.

// An invocation takes one word of one item, such as a node or a segment. Neighboring invocations share their item, so
// their reads are coalesced and their loops equally long.
int item, word;

// folded returns the texel that holds a word of an array.
ivec2 folded(int index) { return ivec2(index & (1 << SHIFT) - 1, index >> SHIFT); }
int graphWord(int index) { return int(texelFetch(graph, folded(index), 0).x); }

// findItem sets item and word, and reports whether the invocation has one of so many items. In a sparse step, the items
// are the entries of a worklist, and then the later segments of all hubs.
bool findItem(int items) {
    int id = firstInvocation + int(gl_GlobalInvocationID.x);
#if SPARSE
    if (id < visitedLength) id = int(imageLoad(layers, ivec3(folded(id), layerOfList(visitedList))).x);
    else id += NODES * WORDS - visitedLength;
#endif
    item = id / WORDS;
    word = id % WORDS;
    return item < items;
}

// These functions reach a node's word for the invocation's runs. Several invocations may mark one word.
ivec3 texelOf(int layer, int node) { return ivec3(folded(node * WORDS + word), layer); }
uint get(int layer, int node) { return imageLoad(layers, texelOf(layer, node)).x; }
void set(int layer, int node, uint runs) { imageStore(layers, texelOf(layer, node), uvec4(runs)); }
void mark(int layer, int node, uint runs) {
    if (runs != 0u) imageAtomicOr(layers, texelOf(layer, node), runs);
}

// append adds the invocation's word of a node to a worklist.
void append(int list, int node) {
    int index = int(atomicAdd(lengths[list], 1u));
    imageStore(layers, ivec3(folded(index), layerOfList(list)), uvec4(node * WORDS + word));
}

// enlist adds that word to the worklist that is being filled, unless the flag inList says that it is there. It sets that
// flag, and some more.
void enlist(int node, uint inList, uint more) {
    uint flags = imageAtomicOr(layers, texelOf(FLAGS, node), inList | more);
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
    uint wordOfAll = stepAndWord.y + uint(word);
    return uvec4(2u * uint(place) + (wordOfAll & 1u), step, wordOfAll >> 1, draw);
}

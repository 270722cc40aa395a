// This file holds the worklists of a graph. A sparse step visits only their entries, where a dense step visits all
// nodes. An entry is one word of one node, as the number node * WORDS + word.
//
// There are two pairs of lists, and each pair is a double buffer. The lists 0 and 1 have the entries that are active or
// exposed, and the lists 2 and 3 those that a ring reaches or whose clocks run.
layout(std430, binding = 3) restrict buffer Worklists {
    uint longest;    // This is the most entries that a pass has visited, for the host to read.
    uint stepsMade;  // The host checks that this counts the steps that it has launched.
    uint lengths[4];
    // The pass under way visits the first visitedLength entries of one list, and may add to that or to another.
    int visitedList, visitedLength, filledList;
};

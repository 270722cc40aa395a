// A Group is 32 states, bit-sliced: a word is a bit plane, which has one binary digit of every state. A bit's place in
// the word is its lane. A lane is a cell on a lattice, and a run on a graph.
struct Group { uvec4 low, high; }; // These are the planes 0..3 and 4..7.

uint planeOf(Group cells, int p) { return p < 4 ? cells.low[p & 3] : cells.high[p & 3]; }

// lanesIf returns the mask of all lanes, or of none.
uint lanesIf(bool condition) { return condition ? ~0u : 0u; }

// broadcast returns the group that has the state n in every lane.
Group broadcast(int n) {
    uvec4 low = uvec4(-(ivec4(n) >> ivec4(0, 1, 2, 3) & 1));
    uvec4 high = uvec4(-(ivec4(n) >> ivec4(4, 5, 6, 7) & 1));
    return Group(low, high);
}

// inState returns the lanes that are in a state, or in one that differs from it only in so many of the lowest digits.
// Those states are a network.StateBlock.
uint inState(Group cells, int state, int digits) {
    Group wanted = broadcast(state);
    Group compared = broadcast(-1 << digits);
    uvec4 differs = (cells.low ^ wanted.low) & compared.low | (cells.high ^ wanted.high) & compared.high;
    return ~(differs.x | differs.y | differs.z | differs.w);
}

uint inState(Group cells, int state) { return inState(cells, state, 0); }

// move takes some lanes, which must be in the state from, to the state to.
void move(inout Group cells, uint lanes, int from, int to) {
    cells.low ^= lanes & broadcast(from ^ to).low;
    cells.high ^= lanes & broadcast(from ^ to).high;
}

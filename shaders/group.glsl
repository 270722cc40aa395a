// The states of 32 individuals, as bit planes.
struct Group { uvec4 low, high; }; // planes 0..3 and 4..7

uint planeOf(Group cells, int p) { return p < 4 ? cells.low[p & 3] : cells.high[p & 3]; }

uint lanesIf(bool condition) { return condition ? ~0u : 0u; }

// Who is in a state.
uint holding(Group cells, int state) {
    uvec4 all = (cells.low ^ uvec4((ivec4(state) >> ivec4(0, 1, 2, 3) & 1) - 1)) &
                (cells.high ^ uvec4((ivec4(state) >> ivec4(4, 5, 6, 7) & 1) - 1));
    return all.x & all.y & all.z & all.w;
}

// Takes some who are in the state from to the state to.
void move(inout Group cells, uint who, int from, int to) {
    cells.low ^= who & uvec4(-(ivec4(from ^ to) >> ivec4(0, 1, 2, 3) & 1));
    cells.high ^= who & uvec4(-(ivec4(from ^ to) >> ivec4(4, 5, 6, 7) & 1));
}

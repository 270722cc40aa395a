// The states of 32 individuals, as bit planes.
struct Group { uvec4 low, high; }; // planes 0..3 and 4..7

uint planeOf(Group cells, int p) { return p < 4 ? cells.low[p & 3] : cells.high[p & 3]; }

uint lanesIf(bool condition) { return condition ? ~0u : 0u; }

// The binary digits of a number, as masks.
Group spell(int n) { return Group(uvec4(-(ivec4(n) >> ivec4(0, 1, 2, 3) & 1)), uvec4(-(ivec4(n) >> ivec4(4, 5, 6, 7) & 1))); }

// Who is in a state, or in one that differs from it only in so many of the lowest digits.
uint holding(Group cells, int state, int digits) {
    Group wanted = spell(state), counted = spell(-1 << digits);
    uvec4 wrong = (cells.low ^ wanted.low) & counted.low | (cells.high ^ wanted.high) & counted.high;
    return ~(wrong.x | wrong.y | wrong.z | wrong.w);
}

uint holding(Group cells, int state) { return holding(cells, state, 0); }

// Takes some who are in the state from to the state to.
void move(inout Group cells, uint who, int from, int to) {
    cells.low ^= who & spell(from ^ to).low;
    cells.high ^= who & spell(from ^ to).high;
}

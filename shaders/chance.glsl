// fixed.Chance: a probability in units of 2^-63, as its high and low word.
const uvec2 CERTAIN = uvec2(0x80000000u, 0u);

uvec2 complement(uvec2 c) {
    uint borrow, low = usubBorrow(0u, c.y, borrow);
    return uvec2(CERTAIN.x - c.x - borrow, low);
}

// The product, rounded down: bits 63 to 126 of the 128.
uvec2 times(uvec2 a, uvec2 b) {
    uvec4 high, low;
    umulExtended(a.xxyy, b.xyxy, high, low);
    uint c1, c2, c3, c4, c5;
    uint second = uaddCarry(uaddCarry(high.w, low.y, c1), low.z, c2);
    uint third = uaddCarry(uaddCarry(uaddCarry(low.x, high.y, c3), high.z, c4), c1 + c2, c5);
    return uvec2((high.x + c3 + c4 + c5) << 1 | third >> 31, third << 1 | second >> 31);
}

// 1 - (1-c)^n
uvec2 atLeastOnce(uvec2 c, uint n) {
    uvec2 never = CERTAIN;
    for (uvec2 square = complement(c); n != 0u; n >>= 1) {
        if ((n & 1u) != 0u) never = times(never, square);
        square = times(square, square);
    }
    return complement(never);
}

// Drops the top digit of 64.
uvec2 shifted(uvec2 digits) { return uvec2(digits.x << 1 | digits.y >> 31, digits.y << 1); }

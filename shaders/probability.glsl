// This file is the arithmetic of fixed.Probability. A probability is in units of 2^-63, and a uvec2 holds its high
// word and then its low word.
const uvec2 CERTAIN = uvec2(0x80000000u, 0u);

// complement returns 1 - p.
uvec2 complement(uvec2 p) {
    uint borrow;
    uint low = usubBorrow(0u, p.y, borrow);
    return uvec2(CERTAIN.x - p.x - borrow, low);
}

// times returns the product, rounded down, by long multiplication. That is bits 63 to 126 of the 128.
uvec2 times(uvec2 a, uvec2 b) {
    uvec4 high, low;
    umulExtended(a.xxyy, b.xyxy, high, low);
    // The product's words are counted from the lowest, which is not needed.
    uint carry1, carry2, carry3, carry4, carry5;
    uint second = uaddCarry(high.w, low.y, carry1);
    second = uaddCarry(second, low.z, carry2);
    uint third = uaddCarry(low.x, high.y, carry3);
    third = uaddCarry(third, high.z, carry4);
    third = uaddCarry(third, carry1 + carry2, carry5);
    uint fourth = high.x + carry3 + carry4 + carry5;
    return uvec2(fourth << 1 | third >> 31, third << 1 | second >> 31);
}

// atLeastOnce returns 1 - (1-p)^n. It takes the power by repeated squaring.
uvec2 atLeastOnce(uvec2 p, uint n) {
    uvec2 never = CERTAIN;
    for (uvec2 power = complement(p); n != 0u; n >>= 1) {
        if ((n & 1u) != 0u) never = times(never, power);
        power = times(power, power);
    }
    return complement(never);
}

// dropDigit drops the top binary digit of 64. Of a probability, that leaves the digits after the point.
uvec2 dropDigit(uvec2 digits) { return uvec2(digits.x << 1 | digits.y >> 31, digits.y << 1); }

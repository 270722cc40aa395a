// This file has the arithmetic of 64-bit numbers, which wraps around as Go's does. A uvec2 holds the high word and then
// the low word.

uvec2 widen(uint a) { return uvec2(0u, a); }

uvec2 plus(uvec2 a, uvec2 b) {
    uint carry;
    uint low = uaddCarry(a.y, b.y, carry);
    return uvec2(a.x + b.x + carry, low);
}

uvec2 minus(uvec2 a, uvec2 b) {
    uint borrow;
    uint low = usubBorrow(a.y, b.y, borrow);
    return uvec2(a.x - b.x - borrow, low);
}

bool isBelow(uvec2 a, uvec2 b) { return a.x < b.x || a.x == b.x && a.y < b.y; }

// shiftLeft takes 0 to 63 bits. The bits that cross between the words move in two steps, as a shift by 32 is undefined.
uvec2 shiftLeft(uvec2 a, int bits) {
    int within = bits & 31;
    uvec2 shifted = uvec2(a.x << within | a.y >> 1 >> (31 - within), a.y << within);
    return bits < 32 ? shifted : uvec2(shifted.y, 0u);
}

// shiftRight takes any number of bits from 0 up.
uvec2 shiftRight(uvec2 a, int bits) {
    int within = bits & 31;
    uvec2 shifted = uvec2(a.x >> within, a.y >> within | a.x << 1 << (31 - within));
    return bits < 32 ? shifted : widen(bits < 64 ? shifted.x : 0u);
}

// product returns the whole product of two 32-bit numbers.
uvec2 product(uint a, uint b) {
    uint high, low;
    umulExtended(a, b, high, low);
    return uvec2(high, low);
}

// shiftedProduct returns the low 32 bits of a b / 2^bits.
uint shiftedProduct(uint a, uint b, int bits) { return shiftRight(product(a, b), bits).y; }

// This is the same for signed numbers. It rounds toward minus infinity, and takes at most 32 bits.
int shiftedProduct(int a, int b, int bits) {
    uvec2 whole = product(uint(a), uint(b));
    whole.x -= uint(a >> 31 & b) + uint(b >> 31 & a);
    return int(shiftRight(whole, bits).y);
}

// lowProduct returns the low 64 bits of a b.
uvec2 lowProduct(uvec2 a, uint b) { return product(a.y, b) + uvec2(a.x * b, 0u); }

// scale returns a b / 2^32.
uvec2 scale(uvec2 a, uint b) { return plus(product(a.x, b), widen(product(a.y, b).x)); }

// highProduct returns a b / 2^64.
uvec2 highProduct(uvec2 a, uvec2 b) {
    uvec2 first = scale(a, b.y);
    uvec2 second = plus(product(a.y, b.x), widen(first.y));
    return plus(plus(product(a.x, b.x), widen(first.x)), widen(second.x));
}

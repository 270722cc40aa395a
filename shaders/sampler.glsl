// This file is the fast binomial sampler. It draws the same numbers as binomial.Draw, in internal/numeric/binomial, and
// the Go functions of the same names explain the method and give the units. A draw makes at most
// binomial.MaxIterations iterations.
#include "philox.glsl"
#include "wide.glsl"

const uint FAST_BINOMIAL_DRAW = 12u << 24; // This is random.FastBinomial.
const uint MAX_ATTEMPTS = 24u;
const uint BLOCKS_PER_DRAW = 32u;
const uint MAX_INVERTED = 52u;
const uint STRIPS = 512u;
const uint FIRST_WIDTH = 662269u;
const uint EXTRA_STRETCH = 3u << 14;
const int SERIES_TERMS = 48;
const uvec2 INVERSION_LIMIT = uvec2(15u, 0xFFFFFFFFu);
const uvec2 EXP_STEP = uvec2(0xB172u, 0x17F7D1CFu);
const uint INVERSE_EXP_STEP = 3098164009u;
const uint THIRD = 0x55555555u; // This is in units of 2^-32.

// This is binomial.Lookup. A 64-bit entry has its low word first.
layout(std430, binding = 1) restrict readonly buffer Lookup {
    uvec2 logs[513];
    uvec2 powersOfHalf[256];
    uvec2 oddReciprocals[SERIES_TERMS];
    uint odds[513];
    uint edges[STRIPS + 1u];
    uint inverseRoots[1024];
    uint stirlingCorrections[512];
} lookup;

struct Trials {
    uint n;
    uvec2 p;
    uvec2 mean;
};

uvec2 expNegative(uvec2 x) {
    uint j = shiftedProduct(x.x, INVERSE_EXP_STEP, 47);
    uvec2 r = minus(x, lowProduct(EXP_STEP, j));

    uint shortR = shiftRight(r, 16).y;
    uint series = THIRD / 2u - shiftedProduct(shortR, THIRD / 8u, 40);
    series = 0x80000000u - shiftedProduct(shortR, series, 40);
    series = shiftedProduct(shortR, series, 32);
    uvec2 fall = minus(shiftLeft(r, 8), scale(r, series));

    uvec2 power = lookup.powersOfHalf[j & 255u].yx;
    return shiftRight(minus(power, highProduct(power, fall)), int(j >> 8));
}

#include "inversion.glsl"
#include "rejection.glsl"

// attemptBinomial is binomial.Attempt. Its p is a fixed.Probability, with the high word first.
bool attemptBinomial(uint n, uvec2 p, uvec4 drawn, out uint count) {
    bool countsFailures = isBelow(uvec2(0x40000000u, 0u), p);
    uvec2 digits = shiftLeft(p, 1);
    if (countsFailures) digits = minus(uvec2(0u), digits);
    Trials t = Trials(n, digits, scale(digits, n));

    bool accepted = true;
    if (isBelow(plus(t.mean, shiftRight(t.p, 28)), INVERSION_LIMIT)) count = invert(t, drawn.xy);
    else accepted = attemptRejection(t, drawn.xy, drawn.zw, count);
    if (countsFailures) count = n - count;
    return accepted;
}

// drawBinomial returns a draw of Binomial(n, p). The address has the place, the step, the run and the draw's number.
uint drawBinomial(uvec4 address, uvec2 key, uint n, uvec2 p) {
    if (n == 0u || p == uvec2(0u)) return 0u;
    uvec4 counter = uvec4(address.xyz, FAST_BINOMIAL_DRAW + address.w * BLOCKS_PER_DRAW);
    uint count = 0u;
    for (uint attempt = 0u; attempt < MAX_ATTEMPTS; attempt++) {
        if (attemptBinomial(n, p, philox(counter, key), count)) break;
        counter.w++;
    }
    return count;
}

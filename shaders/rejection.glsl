// This file is the part of sampler.glsl that draws large means by rejection, as binomial's rejection.go and
// acceptance.go do.

struct Hat {
    uvec2 center;
    uint stretch;
    uint inverseSD;
};

Hat newHat(Trials t) {
    uvec2 center = plus(t.mean, widen(t.p.x));
    uvec2 variance = scale(center, ~t.p.x);
    int exponent = findMSB(variance.x);
    uint guess = lookup.inverseRoots[32u * uint(exponent) + (shiftRight(variance, 27 + exponent).y & 31u)];
    uint roughSD = shiftRight(scale(variance, guess), 16).y;
    uint newton = shiftRight(minus(uvec2(3u << 16, 0u), product(roughSD, guess)), 18).y;
    uint sd = shiftedProduct(roughSD, newton, 31);
    return Hat(center, sd + (sd >> 12) + EXTRA_STRETCH, shiftedProduct(guess, newton, 31));
}

struct Candidate {
    uint count;
    bool possible;   // The count is from 0 to n.
    uvec2 deviation; // This is signed.
    uint edge;
    uint width;
};

Candidate propose(Trials t, Hat h, uvec2 position) {
    uint strip = position.x >> 22 & STRIPS - 1u;
    uint edge = lookup.edges[strip];
    uint width = lookup.edges[strip + 1u] - edge;
    uvec2 z = plus(uvec2(edge, 0u), scale(shiftLeft(position, 10), width));
    uvec2 offset = shiftRight(scale(z, h.stretch), 12) ^ uint(int(position.x) >> 31);

    uint fromMode = plus(widen(h.center.y), offset).x;
    uint count = h.center.x + fromMode;
    bool possible = int(fromMode) < 0 ? count < h.center.x : count <= t.n;
    return Candidate(count, possible, minus(uvec2(fromMode, 0x80000000u), widen(h.center.y)), edge, width);
}

const int SQUEEZE_BITS = 20;
const int SQUEEZE_ONE = 1 << SQUEEZE_BITS;

int squeezeTimes(int a, int b) { return shiftedProduct(a, b, SQUEEZE_BITS); }

void squeeze(Trials t, Hat h, Candidate c, out int least, out int most) {
    int inverseSD = int(h.inverseSD);
    int z = shiftedProduct(int(shiftRight(c.deviation, 20).y), inverseSD, 24);
    int w = shiftedProduct(z, inverseSD, 32);
    int thirdOfW = squeezeTimes(w, SQUEEZE_ONE / 3);
    int quadratic = shiftedProduct(z, z, SQUEEZE_BITS + 1);
    int cubic = squeezeTimes(quadratic, squeezeTimes(thirdOfW, SQUEEZE_ONE - int(t.p.x >> 11)));
    int remainder = squeezeTimes(quadratic, squeezeTimes(thirdOfW, w));
    int corrections = int(shiftedProduct(h.inverseSD, h.inverseSD, 48));

    int exponent = quadratic - cubic + (inverseSD >> 15) - int(shiftedProduct(c.edge, c.edge, 37));
    int rounding = (SQUEEZE_ONE + quadratic) >> 11;
    least = exponent - rounding - corrections;
    most = exponent + rounding + remainder;
}

bool isSurelyBelow(int u, int t) {
    t = min(t, 2 * SQUEEZE_ONE);
    int series = SQUEEZE_ONE / 2 - squeezeTimes(t, SQUEEZE_ONE / 6);
    series = SQUEEZE_ONE - squeezeTimes(t, series);
    return u < SQUEEZE_ONE - squeezeTimes(t, series);
}

bool isSurelyAbove(int u, int t) {
    t = clamp(t, 0, 32 * SQUEEZE_ONE);
    return squeezeTimes(u, SQUEEZE_ONE + t + shiftedProduct(t, t, SQUEEZE_BITS + 1)) > SQUEEZE_ONE;
}

// quotient needs a b of at least 2^32.
uvec2 quotient(uvec2 a, uvec2 b) {
    int shift = 31 - findMSB(b.x);
    a = shiftLeft(a, shift);
    b = shiftLeft(b, shift);
    uvec2 reciprocal = uvec2(0xFFFFFFFFu / ((b.x >> 16) + 1u) << 15, 0u);
    uvec2 e = shiftLeft(minus(uvec2(0x80000000u, 0u), scale(b, reciprocal.x)), 1);
    uvec2 q = scale(a, reciprocal.x);
    q = plus(q, highProduct(q, e));
    q = plus(q, highProduct(q, highProduct(e, e)));
    return shiftLeft(q, 1);
}

uvec2 deviance(uvec2 center, uvec2 d) {
    bool negative = int(d.x) < 0;
    uvec2 size = negative ? minus(uvec2(0u), d) : d;
    uvec2 halfOfD = shiftRight(d, 1) | uvec2(d.x & 0x80000000u, 0u);
    uvec2 s = quotient(shiftRight(size, 1), plus(center, halfOfD));
    uvec2 square = highProduct(s, s);
    uvec2 series = uvec2(0u);
    uvec2 power = s;
    for (int term = 0; term < SERIES_TERMS; term++) {
        if (isBelow(power, widen(1u << 26))) break;
        series = plus(series, shiftRight(highProduct(power, lookup.oddReciprocals[term].yx), 2));
        power = highProduct(power, square);
    }

    uvec2 leading = shiftLeft(highProduct(shiftLeft(size, 13), s), 11);
    uvec2 seriesTimesS = highProduct(series, s);
    uvec2 rest = shiftLeft(highProduct(leading, negative ? minus(series, seriesTimesS) : plus(series, seriesTimesS)), 2);
    return negative ? minus(leading, rest) : plus(leading, rest);
}

uvec2 stirlingCorrection(uint k) {
    const uint TWELFTH = 0xAAAAAAAAu; // This is in units of 2^-35.
    return widen(k < 512u ? lookup.stirlingCorrections[k & 511u] : TWELFTH / (2u * min(k, 0x7FFFFFFFu) + 1u));
}

uvec2 massTimesWidth(Trials t, Hat h, Candidate c) {
    uvec2 otherCenter = minus(uvec2(t.n + 1u, 0u), h.center);
    uvec2 exponent = plus(deviance(h.center, c.deviation), deviance(otherCenter, minus(uvec2(0u), c.deviation)));
    exponent = plus(exponent, shiftLeft(widen(h.inverseSD), 21));
    exponent = minus(exponent, shiftLeft(plus(stirlingCorrection(c.count), stirlingCorrection(t.n - c.count)), 21));
    return scale(expNegative(exponent), c.width);
}

bool accepts(Trials t, Hat h, Candidate c, uvec2 height) {
    int least, most;
    squeeze(t, h, c, least, most);
    int rough = int(height.x >> (32 - SQUEEZE_BITS));
    bool accepted = c.possible && isSurelyBelow(rough, most);
    if (c.possible && !accepted && !isSurelyAbove(rough, least)) {
        accepted = isBelow(scale(shiftRight(height, 2), FIRST_WIDTH), massTimesWidth(t, h, c));
    }
    return accepted;
}

bool attemptRejection(Trials t, uvec2 position, uvec2 height, out uint count) {
    Hat h = newHat(t);
    Candidate c = propose(t, h, position);
    bool accepted = accepts(t, h, c, height);
    count = accepted ? c.count : h.center.x;
    return accepted;
}

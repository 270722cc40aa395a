// This file is the part of sampler.glsl that draws small means by inversion, as binomial's inversion.go does.

uvec2 timesN(Trials t, uvec2 x) { return plus(shiftLeft(product(x.x, t.n), 28), shiftRight(product(x.y, t.n), 4)); }

uvec2 enlarge(uvec2 x, uint share) { return plus(x, shiftRight(scale(x, share), 8)); }

uvec2 overComplement(uvec2 x, uint g, uint geometricSeries) { return enlarge(plus(x, scale(x, g)), geometricSeries); }

void firstTerms(Trials t, out uvec2 mass, out uvec2 ratio, out uvec2 odds) {
    uint row = t.p.x >> 22;
    uint g = lookup.odds[row];
    uvec2 e = minus(plus(t.p, scale(t.p, g)), uvec2(g, 0u));

    uint e1 = shiftRight(e, 24).y;
    uint e2 = shiftedProduct(e1, e1, 40);
    uint e3 = shiftedProduct(e2, e1, 40);
    uint e4 = shiftedProduct(e2, e2, 40);
    uint logSeries = e1 / 2u + shiftedProduct(e2, THIRD, 32) + e3 / 4u;
    uint geometricSeries = e1 + e2 + e3 + e4;

    uvec2 exponent = plus(lowProduct(lookup.logs[row].yx, t.n), enlarge(timesN(t, e), logSeries));
    mass = expNegative(shiftRight(exponent, 4));
    ratio = overComplement(timesN(t, t.p), g, geometricSeries);
    odds = overComplement(shiftRight(t.p, 4), g, geometricSeries);
}

uint invert(Trials t, uvec2 drawn) {
    if (isBelow(t.mean, widen(~drawn.x))) return 0u;
    uvec2 mass, ratio, odds;
    firstTerms(t, mass, ratio, odds);
    uvec2 left = shiftRight(drawn, 2);
    uint count = 0u;
    while (count < min(t.n, MAX_INVERTED)) {
        uvec2 next = highProduct(mass, ratio);
        if (isBelow(left, mass) || next == uvec2(0u)) break;
        count++;
        left = lowProduct(shiftRight(minus(left, mass), 4), count);
        mass = next;
        ratio = minus(ratio, odds);
    }
    return count;
}

// This file draws the same binomial numbers as internal/numeric/binomial, which describes the methods and the tables.
// A 64-bit word of a table has its low half first, and a random number its high half.
#include "philox.glsl"
#include "probability.glsl"

// These are the alias tables of a binomial.Chain. The small ones of several chains may lie one after another.
layout(std430, binding = 1) restrict readonly buffer Halves { uvec2 halves[]; };
layout(std430, binding = 2) restrict readonly buffer Small { uvec2 small[]; };

const uint BINOMIAL_DRAW = 5u << 24; // This is random.Binomial.
const uint TABULATED_SUSCEPTIBLES = 1024u;
const uint TABULATED_CASES = 256u;

// pickCell picks one of a table's cells uniformly.
uint pickCell(uvec2 header, uvec2 drawn) { return drawn.y & (1u << (header.x & 31u)) - 1u; }

// valueOrAlias ends a draw by Walker's alias method. The cell stands for itself if the random number is below its
// cutoff, and otherwise for its alias.
uint valueOrAlias(uvec2 header, uvec2 cell, uvec2 drawn) {
    bool belowCutoff = drawn.x < cell.y || drawn.x == cell.y && drawn.y >> 20 < cell.x >> 20;
    return header.y + (belowCutoff ? pickCell(header, drawn) : cell.x & 0xFFFFFu);
}

// fromHalves draws Binomial(2^table, 1/2).
uint fromHalves(int table, uvec2 drawn) {
    uvec2 header = halves[table];
    return valueOrAlias(header, halves[(header.x >> 5) + pickCell(header, drawn)], drawn);
}

// fromSmall draws from a table of the chain whose entries start at first.
uint fromSmall(uint first, uint table, uvec2 drawn) {
    uvec2 header = small[first + table];
    return valueOrAlias(header, small[first + (header.x >> 5) + pickCell(header, drawn)], drawn);
}

// byHalving draws Binomial(n, p), as binomial.Halves.Draw does. At each binary digit of p, Binomial(n, 1/2) of the n
// trials that are left are decided. Its loops make at most 63 * 13 iterations.
uint byHalving(uvec4 counter, uvec2 seed, uint n, uvec2 p) {
    if (p == CERTAIN) return n;
    uint successes = 0u;
    for (uvec2 digits = dropDigit(p); n != 0u && digits != uvec2(0); digits = dropDigit(digits)) {
        // For n mod 128 of the trials, each bit of a random block is the toss of a coin.
        uvec4 coins = uvec4(clamp(int(n & 127u) - ivec4(0, 32, 64, 96), 0, 32));
        uvec4 masks = (uvec4(1) << (coins & 31u)) - 1u - (coins >> 5); // A shift by 32 is undefined.
        ivec4 heads = bitCount(philox(counter, seed) & masks);
        uint decided = uint(heads.x + heads.y + heads.z + heads.w);
        counter.w++;
        // Each higher bit of n takes a draw from a table, and a random block serves two.
        for (uint rest = n & ~127u; rest != 0u; counter.w++) {
            uvec4 drawn = philox(counter, seed);
            decided += fromHalves(findLSB(rest), drawn.xy);
            rest &= rest - 1u;
            if (rest != 0u) decided += fromHalves(findLSB(rest), drawn.zw);
            rest &= rest - 1u;
        }
        n -= decided;
        successes += digits.x >> 31 == 1u ? decided : 0u;
    }
    return successes;
}

// nextGeneration draws Binomial(susceptibles, 1 - (1-p)^cases), as binomial.Chain.Next does.
uint nextGeneration(uvec4 counter, uvec2 seed, uint firstSmall, uint susceptibles, uint cases, uvec2 p) {
    if (susceptibles >= TABULATED_SUSCEPTIBLES || cases >= TABULATED_CASES) {
        return byHalving(counter, seed, susceptibles, atLeastOnce(p, cases));
    }
    // Each number of cases has 32 tables for the susceptibles mod 32, and 32 for the rest of them.
    uvec4 drawn = philox(counter, seed);
    uint amongRemainder = fromSmall(firstSmall, 64u * cases + (susceptibles & 31u), drawn.xy);
    uint amongRest = fromSmall(firstSmall, 64u * cases + 32u + (susceptibles >> 5), drawn.zw);
    return amongRemainder + amongRest;
}

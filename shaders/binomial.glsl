// Binomial draws, as internal/numeric/binomial has them. A table's words come low half first.
#include "philox.glsl"
#include "chance.glsl"

layout(std430, binding = 1) restrict readonly buffer Halves { uvec2 halves[]; };
layout(std430, binding = 2) restrict readonly buffer Small { uvec2 small[]; };
layout(location = 4) uniform uvec2 seed;

const uint BINOMIAL = 5u << 24;

uint indexIn(uvec2 header, uvec2 drawn) { return drawn.y & (1u << (header.x & 31u)) - 1u; }

uint resolve(uvec2 header, uvec2 cell, uvec2 drawn) {
    bool below = drawn.x < cell.y || drawn.x == cell.y && drawn.y >> 20 < cell.x >> 20;
    return header.y + (below ? indexIn(header, drawn) : cell.x & 0xFFFFFu);
}

uint fromHalves(int table, uvec2 drawn) {
    uvec2 header = halves[table];
    return resolve(header, halves[(header.x >> 5) + indexIn(header, drawn)], drawn);
}

uint fromSmall(uint table, uvec2 drawn) {
    uvec2 header = small[table];
    return resolve(header, small[(header.x >> 5) + indexIn(header, drawn)], drawn);
}

// At most 63 * 13 turns of a loop.
uint byHalving(uvec4 counter, uint n, uvec2 p) {
    if (p == CERTAIN) return n;
    uint successes = 0u;
    for (uvec2 digits = shifted(p); n != 0u && digits != uvec2(0); digits = shifted(digits)) {
        uvec4 coins = uvec4(clamp(int(n & 127u) - ivec4(0, 32, 64, 96), 0, 32));
        uvec4 masks = (uvec4(1) << (coins & 31u)) - 1u - (coins >> 5); // a shift by 32 is undefined
        ivec4 heads = bitCount(philox(counter, seed) & masks);
        uint settled = uint(heads.x + heads.y + heads.z + heads.w);
        counter.w++;
        for (uint rest = n & ~127u; rest != 0u; counter.w++) {
            uvec4 drawn = philox(counter, seed);
            settled += fromHalves(findLSB(rest), drawn.xy);
            rest &= rest - 1u;
            if (rest != 0u) settled += fromHalves(findLSB(rest), drawn.zw);
            rest &= rest - 1u;
        }
        n -= settled;
        successes += digits.x >> 31 == 1u ? settled : 0u;
    }
    return successes;
}

// Binomial(susceptibles, 1 - (1-p)^cases)
uint nextGeneration(uint run, uint step, uint susceptibles, uint cases, uvec2 p) {
    uvec4 counter = uvec4(0u, step, run, BINOMIAL);
    if (susceptibles >= 1024u || cases >= 256u) return byHalving(counter, susceptibles, atLeastOnce(p, cases));
    uvec4 drawn = philox(counter, seed);
    return fromSmall(64u * cases + (susceptibles & 31u), drawn.xy) + fromSmall(64u * cases + 32u + (susceptibles >> 5), drawn.zw);
}

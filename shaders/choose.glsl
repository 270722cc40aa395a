// random.Stream.BernoulliLanes, for two sets of lanes with a chance each.
#include "philox.glsl"
#include "chance.glsl"

layout(location = 4) uniform uvec2 seed;

uint chooseEither(uvec4 counter, uint first, uvec2 firstChance, uint second, uvec2 secondChance) {
    uint chosen = first & lanesIf(firstChance == CERTAIN) | second & lanesIf(secondChance == CERTAIN);
    uvec2 a = shifted(firstChance), b = shifted(secondChance);
    uint undecided = first & lanesIf(a != uvec2(0)) | second & lanesIf(b != uvec2(0));
    for (; undecided != 0u && (a | b) != uvec2(0); counter.w++) { // 16 turns at most
        uvec4 drawn = philox(counter, seed), limit = first & digitMasks(a.x) | second & digitMasks(b.x);
        compare(drawn, limit, chosen, undecided);
        a = uvec2(a.x << 4 | a.y >> 28, a.y << 4);
        b = uvec2(b.x << 4 | b.y >> 28, b.y << 4);
    }
    return chosen;
}

uint choose(uvec4 counter, uint lanes, uvec2 chance) { return chooseEither(counter, lanes, chance, 0u, uvec2(0)); }

// This file makes bit-sliced Bernoulli trials, 32 at once, as random.Stream.BernoulliLanes does. The file that
// includes it defines SEED as the key of the generator.
#include "philox.glsl"
#include "probability.glsl"

// bernoulliPair makes a trial for each lane of two disjoint sets, which have a probability each. It returns the lanes
// that succeed. Its loop makes at most 16 iterations.
uint bernoulliPair(uvec4 counter, uint lanesA, uvec2 probabilityA, uint lanesB, uvec2 probabilityB) {
    uint successes = lanesA & lanesIf(probabilityA == CERTAIN) | lanesB & lanesIf(probabilityB == CERTAIN);
    uvec2 digitsA = dropDigit(probabilityA);
    uvec2 digitsB = dropDigit(probabilityB);
    uint undecided = lanesA & lanesIf(digitsA != uvec2(0)) | lanesB & lanesIf(digitsB != uvec2(0));
    for (; undecided != 0u && (digitsA | digitsB) != uvec2(0); counter.w++) {
        uvec4 drawn = philox(counter, SEED);
        uvec4 threshold = lanesA & digitMasks(digitsA.x) | lanesB & digitMasks(digitsB.x);
        compareDigits(drawn, threshold, successes, undecided);
        digitsA = uvec2(digitsA.x << 4 | digitsA.y >> 28, digitsA.y << 4);
        digitsB = uvec2(digitsB.x << 4 | digitsB.y >> 28, digitsB.y << 4);
    }
    return successes;
}

// bernoulli makes a trial for each of some lanes, and returns those that succeed.
uint bernoulli(uvec4 counter, uint lanes, uvec2 probability) {
    return bernoulliPair(counter, lanes, probability, 0u, uvec2(0));
}

// This file has the counter-based generator Philox4x32-10, which internal/numeric/random describes. A counter is
// (place, step, run, draw).
const uvec2 PHILOX_MULTIPLIERS = uvec2(0xD2511F53u, 0xCD9E8D57u);
const uvec2 PHILOX_WEYL = uvec2(0x9E3779B9u, 0xBB67AE85u);

// A uniform number may take so many draws, each of which gives four of its binary digits.
const int BLOCKS_PER_UNIFORM = 16;

uvec4 philoxRound(uvec4 c, uvec2 key) {
    uvec2 high, low;
    umulExtended(PHILOX_MULTIPLIERS, c.xz, high, low);
    return uvec4(high.y ^ c.y ^ key.x, low.y, high.x ^ c.w ^ key.y, low.x);
}

// philox returns the random block of a counter. Its rounds are written out because a loop would count against
// llvmpipe's limit on iterations.
uvec4 philox(uvec4 c, uvec2 key) {
    c = philoxRound(c, key);
    c = philoxRound(c, key + PHILOX_WEYL);
    c = philoxRound(c, key + 2u * PHILOX_WEYL);
    c = philoxRound(c, key + 3u * PHILOX_WEYL);
    c = philoxRound(c, key + 4u * PHILOX_WEYL);
    c = philoxRound(c, key + 5u * PHILOX_WEYL);
    c = philoxRound(c, key + 6u * PHILOX_WEYL);
    c = philoxRound(c, key + 7u * PHILOX_WEYL);
    c = philoxRound(c, key + 8u * PHILOX_WEYL);
    return philoxRound(c, key + 9u * PHILOX_WEYL);
}

// digitMasks returns the top four binary digits of a word, each as a mask of all lanes or of none.
uvec4 digitMasks(uint digits) { return uvec4(ivec4(uvec4(digits) << uvec4(0, 1, 2, 3)) >> 31); }

// compareDigits goes on with 32 Bernoulli trials, by comparing the next four binary digits of their uniform numbers
// with those of their probabilities. The first digit that differs decides a lane, which succeeds if there the
// probability has the 1.
void compareDigits(uvec4 drawn, uvec4 threshold, inout uint successes, inout uint undecided) {
    for (int j = 0; j < 4; j++) {
        uint decided = undecided & (threshold[j] ^ drawn[j]);
        successes |= decided & threshold[j];
        undecided ^= decided;
    }
}

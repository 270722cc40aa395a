// Philox4x32-10, as internal/numeric/random has it.
uvec4 philoxRound(uvec4 c, uvec2 key) {
    uvec2 high, low;
    umulExtended(uvec2(0xD2511F53u, 0xCD9E8D57u), c.xz, high, low);
    return uvec4(high.y ^ c.y ^ key.x, low.y, high.x ^ c.w ^ key.y, low.x);
}

// The rounds are written out because a loop would count against llvmpipe's limit on iterations.
uvec4 philox(uvec4 c, uvec2 key) {
    const uvec2 weyl = uvec2(0x9E3779B9u, 0xBB67AE85u);
    c = philoxRound(philoxRound(c, key), key + weyl);
    c = philoxRound(philoxRound(c, key + 2u * weyl), key + 3u * weyl);
    c = philoxRound(philoxRound(c, key + 4u * weyl), key + 5u * weyl);
    c = philoxRound(philoxRound(c, key + 6u * weyl), key + 7u * weyl);
    return philoxRound(philoxRound(c, key + 8u * weyl), key + 9u * weyl);
}

// The top four binary digits of a word, as masks.
uvec4 digitMasks(uint digits) { return uvec4(ivec4(uvec4(digits) << uvec4(0, 1, 2, 3)) >> 31); }

// Compares the next four digits of 32 uniforms with those of their chances. A lane is settled by the first
// that differ, and succeeds if there the chance has the 1.
void compare(uvec4 drawn, uvec4 limit, inout uint success, inout uint undecided) {
    for (int j = 0; j < 4; j++) {
        uint settled = undecided & (limit[j] ^ drawn[j]);
        success |= settled & limit[j];
        undecided ^= settled;
    }
}

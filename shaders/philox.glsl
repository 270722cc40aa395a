// Philox4x32-10, as internal/random has it.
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

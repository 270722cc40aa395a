// planes.Term and planes.Fingerprint.Mix.
uvec2 termAt(int place) {
    uint key = uint(place + 1) * 0x9E3779B9u;
    return uvec2(key ^ key >> 15);
}

uvec2 fold(uvec2 term, uvec2 planes) {
    uint high, low;
    umulExtended(term.x ^ planes.x ^ 0x85EBCA6Bu, term.y ^ planes.y ^ 0xC2B2AE35u, high, low);
    return uvec2(low, high ^ low);
}

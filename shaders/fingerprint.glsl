// This file computes the terms of a planes.Fingerprint, which is an incremental hash of a whole state.
const uint KEY_STEP = 0x9E3779B9u;
const uint EVEN_SALT = 0x85EBCA6Bu;
const uint ODD_SALT = 0xC2B2AE35u;

// termAt starts the term of a place, as planes.Term does.
uvec2 termAt(int place) {
    uint key = uint(place + 1) * KEY_STEP;
    return uvec2(key ^ key >> 15);
}

// mixPlanes folds two bit planes into a term, as planes.Fingerprint.Mix does.
uvec2 mixPlanes(uvec2 term, uvec2 planes) {
    uint high, low;
    umulExtended(term.x ^ planes.x ^ EVEN_SALT, term.y ^ planes.y ^ ODD_SALT, high, low);
    return uvec2(low, high ^ low);
}

// groupTerm returns the term of a group of so many planes, as planes.GroupTerm does.
uvec2 groupTerm(Group cells, int place, int depth) {
    uvec2 term = mixPlanes(termAt(place), cells.low.xy);
    if (depth > 2) term = mixPlanes(term, cells.low.zw);
    if (depth > 4) term = mixPlanes(term, cells.high.xy);
    if (depth > 6) term = mixPlanes(term, cells.high.zw);
    return term;
}

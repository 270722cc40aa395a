// This file holds the runs of Reed-Frost by counts, one to a texel.

// A texel has S in x, I in y, the peak in z, and its time in w. A run that has ended has ENDED and its duration in y.
layout(binding = 0, rgba32ui) restrict uniform uimage2D runs;
const uint ENDED = 0x80000000u;
const int ROW_SHIFT = 9; // A row of the texture has 2^9 texels.

ivec2 texelOf(uint index) { return ivec2(index & (1u << ROW_SHIFT) - 1u, index >> ROW_SHIFT); }

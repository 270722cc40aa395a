package network

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// laneHashes returns the hash of each run's states, which goes into the digest.
//
// A word of the grid has one bit of one node in 64 runs. A run's hash must not depend on the runs beside it, so the words
// of 64 nodes are transposed, into words that have one bit of 64 nodes in one run. Those are folded into the run's hash,
// plane by plane.
func laneHashes(g *planes.Grid) []uint64 {
	stride := g.Stride()
	wordsPerNode := stride * g.Depth
	hashes := make([]uint64, 64*stride)
	for firstNode := 0; firstNode < g.Height; firstNode += 64 {
		nodes := min(64, g.Height-firstNode)
		for word := range wordsPerNode {
			var block [64]uint64
			for i := range nodes {
				block[i] = g.Words[(firstNode+i)*wordsPerNode+word]
			}
			transpose(&block)
			firstLane := word % stride * 64
			for i, bits := range block[:min(64, g.Width)] {
				hash := &hashes[firstLane+i]
				*hash = ensemble.Mix(*hash+1) ^ bits
			}
		}
	}
	return hashes
}

// transpose swaps bit i of word j with bit j of word i. It is the recursive block transpose of a bit matrix: it swaps the
// two off-diagonal blocks of 32 by 32 bits, then those of 16 by 16 within each of the four quarters, and so on.
func transpose(words *[64]uint64) {
	// In each group of 2 size bits, the mask has the lower half.
	mask := uint64(1<<32 - 1)
	for size := 32; size > 0; size /= 2 {
		for group := 0; group < 64; group += 2 * size {
			for i := group; i < group+size; i++ {
				// Taking the indices modulo 64 spares the checks of bounds.
				upper, lower := &words[i&63], &words[(i+size)&63]
				// This is a delta swap: flipping both sides where they differ exchanges them.
				differ := (*upper>>size ^ *lower) & mask
				*upper ^= differ << size
				*lower ^= differ
			}
		}
		mask ^= mask << (size / 2)
	}
}

package network

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// laneHashes returns the hash of each run's states.
func laneHashes(g *planes.Grid) []uint64 {
	hashes, stride := make([]uint64, 64*g.Stride()), g.Stride()
	for top := 0; top < g.Height; top += 64 {
		for word := range stride * g.Depth {
			var block [64]uint64
			for v := top; v < min(top+64, g.Height); v++ {
				block[v-top] = g.Words[v*stride*g.Depth+word]
			}
			transpose(&block)
			for lane, nodes := range block[:min(64, g.Width)] {
				hash := &hashes[word%stride*64+lane]
				*hash = ensemble.Mix(*hash+1) ^ nodes
			}
		}
	}
	return hashes
}

// transpose swaps bit i of word j with bit j of word i, in ever smaller blocks.
func transpose(words *[64]uint64) {
	for size, mask := 32, uint64(1<<32-1); size > 0; size, mask = size/2, mask^mask<<(size/2) {
		for i := 0; i < 64; i = (i + size + 1) &^ size {
			swapped := (words[i&63]>>size ^ words[(i+size)&63]) & mask
			words[i&63] ^= swapped << size
			words[(i+size)&63] ^= swapped
		}
	}
}

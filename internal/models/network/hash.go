package network

import (
	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// runHashes returns the hash of each run's states, which goes into the digest.
func runHashes(g *planes.Grid) []uint64 {
	hashes := make([]uint64, g.Height)
	cores.Split(g.Height, lanesPerCore, func(_, from, to int) { hashRows(g.Rows(from, to), hashes[from:to]) })
	return hashes
}

// hashRows is runHashes on one core. It folds in the words of 64 nodes at a time, plane by plane.
func hashRows(g *planes.Grid, hashes []uint64) {
	// Each fold must wait for the one before it, so several runs go side by side.
	const together = 8
	stride := g.Stride()
	rowWords := stride * g.Depth
	for first := 0; first < g.Height; first += together {
		some := hashes[first:min(first+together, g.Height)]
		words := g.Words[first*rowWords:]
		for i := range stride {
			for at := i; at < rowWords; at += stride {
				for row, hash := range some {
					some[row] = ensemble.Mix(hash+1) ^ words[row*rowWords+at]
				}
			}
		}
	}
}

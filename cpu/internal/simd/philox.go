package simd

import "github.com/epigpu/epigpu/internal/numeric/random"

// Blocks is the arguments of the Philox kernel, which draws the block at one place for each of some runs.
type Blocks struct {
	// Length is the number of runs. The slices have room for that rounded up to 16.
	Length      int
	Runs        []uint32
	Words       [4][]uint32
	Seed        uint64
	Place, Step uint32
	Draw        random.Purpose
}

// NewBlocks makes room for so many runs.
func NewBlocks(n int) Blocks {
	n = 2 * Pad((n+1)/2)
	return Blocks{Runs: make([]uint32, n), Words: [4][]uint32{make([]uint32, n), make([]uint32, n), make([]uint32, n), make([]uint32, n)}}
}

func philox(b *Blocks) {
	for i, run := range b.Runs[:b.Length] {
		b.Words[0][i], b.Words[1][i], b.Words[2][i], b.Words[3][i] = random.Stream{Seed: b.Seed, Run: run}.Words(b.Place, b.Step, b.Draw)
	}
}

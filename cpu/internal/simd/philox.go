package simd

import "github.com/epigpu/epigpu/internal/numeric/random"

// Blocks holds the arguments of the Philox kernel, which draws the random block at one address for each of some runs.
type Blocks struct {
	// Length is the number of runs. The slices must have room for that number rounded up to a multiple of 16.
	Length int
	Runs   []uint32
	// Words receives the blocks: Words[j][i] is word j of the block of Runs[i].
	Words       [4][]uint32
	Seed        uint64
	Place, Step uint32
	Draw        random.Purpose
}

// NewBlocks makes room for n runs.
func NewBlocks(n int) Blocks {
	n = 2 * Pad((n+1)/2) // Two runs go in a 64-bit word.
	b := Blocks{Runs: make([]uint32, n)}
	for j := range b.Words {
		b.Words[j] = make([]uint32, n)
	}
	return b
}

func philox(b *Blocks) {
	for i, run := range b.Runs[:b.Length] {
		stream := random.Stream{Seed: b.Seed, Run: run}
		b.Words[0][i], b.Words[1][i], b.Words[2][i], b.Words[3][i] = stream.Words(b.Place, b.Step, b.Draw)
	}
}

package network

import (
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// logic adds the kernels that only this engine needs.
type logic struct {
	simd.Logic
	finding simd.Occupied
}

// occupied returns the words that have any of some runs. The set lasts until the next call.
func (l *logic) occupied(words []uint64, runs uint64) *wordSet {
	o := &l.finding
	o.Words = words
	o.Runs = runs
	o.Found = wordSet{}
	l.Kernels.Occupied(o)
	return (*wordSet)(&o.Found)
}

// A laneCounter counts, for each of 64 runs, the words that have its bit.
type laneCounter struct {
	simd.Tally
	added uint
}

func (l *logic) tally(c *laneCounter, words []uint64) {
	c.added += uint(len(words))
	c.Words = words
	c.Depth = max(bits.Len(c.added), simd.TallyDigits+1)
	l.Kernels.Tally(&c.Tally)
}

// take returns the counts, and starts afresh.
func (c *laneCounter) take() [64]uint32 {
	c.added = 0
	return c.Take()
}

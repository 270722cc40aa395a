package network

import (
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
)

// logic adds to simd.Logic the kernels that only this package needs.
type logic struct {
	simd.Logic
	occupiedArgs simd.Occupied
	scratch      []uint64
}

func newLogic(kernels simd.Set) logic {
	return logic{Logic: simd.Logic{Kernels: kernels}, scratch: simd.Words(simd.MaxRunWords)}
}

// matchSet sets out to those bits of among whose state is in a set.
func (l *logic) matchSet(out, among []uint64, states simd.Planes, set network.StateSet) {
	if len(set) == 0 {
		clear(out)
	}
	for i, block := range set {
		inBlock := out
		if i > 0 {
			inBlock = l.scratch[:len(out)]
		}
		// The states of a block differ only in their low digits, so only the planes above those are compared.
		low := block.Digits
		if low == states.Depth {
			copy(inBlock, among)
		} else {
			highPlanes := simd.Planes{Words: states.Words[low*states.Span:], Span: states.Span, Depth: states.Depth - low}
			l.Match(inBlock, among, highPlanes, block.First>>low)
		}
		if i > 0 {
			l.Include(out, inBlock)
		}
	}
}

// occupied returns the nodes of a batch that a mask marks in any of some lanes. The set is valid until the next call.
func (l *logic) occupied(mask []uint64, runs uint64) *nodeSet {
	o := &l.occupiedArgs
	o.Words = mask
	o.Runs = runs
	o.Found = nodeSet{}
	l.Kernels.Occupied(o)
	return (*nodeSet)(&o.Found)
}

// A laneCounter counts marked nodes, for each lane apart.
type laneCounter struct {
	simd.Popcount
	// words is the number of nodes that have been looked at, which no count can exceed.
	words uint
}

// countLanes adds the nodes that a mask marks to a counter.
func (l *logic) countLanes(c *laneCounter, mask []uint64) {
	c.words += uint(len(mask))
	c.Words = mask
	c.Depth = max(bits.Len(c.words), simd.RegisterDigits+1)
	l.Kernels.Popcount(&c.Popcount)
}

// take returns the counts, and sets them all to 0.
func (c *laneCounter) take() [lanes]uint32 {
	c.words = 0
	return c.Take()
}

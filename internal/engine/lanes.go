package engine

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Lanes holds several runs of a stepped model on a graph, one to each bit of a word. In a grid of their
// states, a row is a node and a column is a run.
type Lanes interface {
	// Width is the number of runs: 1, 32 or a multiple of 64.
	Width() int
	// Load starts the runs from run first on, which is a multiple of the width.
	Load(first int, states *planes.Grid) error
	// Advance makes a step for each tally, and after each places the rings of the next and counts.
	Advance(span LaneSpan, tallies []LaneTally) error
	Read(into *planes.Grid) error
	// Set puts a node in a state, in every run.
	Set(node int32, state uint8) error
	// Clocks writes each node's steps of quarantine left in one run, with 1 for an endless one. SetClocks
	// is its inverse, for the first run alone. The plan must have a quarantine.
	Clocks(lane int, into []int32) error
	SetClocks([]int32) error
	// Collect adds who has been a case since Load, and when first. The engine must have been made for it.
	Collect(into []ensemble.Node) error
	Close()
}

// A LaneSpan is a stretch of steps.
type LaneSpan struct {
	Step  int // the time at its start
	Phase *plan.Phase
	// Live marks the runs that move.
	Live []uint64
	// Still makes no step, and only places and counts. It follows Load, and sets the time.
	Still bool
}

// A LaneTally has a row of counts, one for each run, for each compartment and then for each of these.
type LaneTally []uint32

// The rows of a LaneTally after the compartments. The fingerprint is of the first run alone, and only for gh.
const (
	InfectionsRow = iota
	QuarantinedRow
	EnclosedRow
	FingerprintLowRow
	FingerprintHighRow
	ExtraRows
)

// LaneStream returns the random stream of the block of 64 runs that a run is in. Within it, the place of
// a node or a segment is twice its number, plus 1 for the block's second 32 runs.
func LaneStream(p *plan.Plan, run int) random.Stream { return p.Stream(run / 64) }

// NodeTerm returns a node's term of the fingerprint.
func NodeTerm(node int32, state uint8) planes.Fingerprint {
	return planes.Term(uint32(node)).Mix(uint32(state), 0)
}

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

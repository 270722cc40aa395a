package simd

import "github.com/epigpu/epigpu/internal/numeric/random"

// MaxListed is the most nodes for one call of ListedTrials.
const MaxListed = 512

// ListedTrials holds the arguments of the kernel that takes the Bernoulli trials of some listed nodes, all in one run,
// through one Philox block. It compares four binary digits of each node's uniform number with those of a probability.
//
// Bernoulli serves the 32 lanes of a place with each block. This kernel uses only one of them, but every block that it
// draws is for a node that needs it.
type ListedTrials struct {
	// The kernel takes the first Length of the Nodes. Node v has the place 2v + Half.
	Nodes  [MaxListed]int32
	Length int
	// Below and Tied receive bitmaps of the nodes whose digits are less than those of the probability, and equal to
	// them. Their bits from Length on mean nothing.
	Below, Tied [MaxListed / 64]uint64
	// Digits has the four digits of the probability.
	Digits Threshold
	// Lane is the run's bit in the words of its place, from 0 to 31.
	Lane       int
	Half, Step uint32
	Draw       random.Purpose
	Stream     random.Stream
}

func listedTrials(t *ListedTrials) {
	clear(t.Below[:])
	clear(t.Tied[:])
	digits := uint32(t.Digits[0]&8 | t.Digits[1]&4 | t.Digits[2]&2 | t.Digits[3]&1)
	lane := t.Lane & 31
	places := t.Stream.Places(t.Step, t.Draw)
	for i, node := range t.Nodes[:t.Length] {
		r0, r1, r2, r3 := places.Words(2*uint32(node) + t.Half)
		uniform := r0>>lane&1<<3 | r1>>lane&1<<2 | r2>>lane&1<<1 | r3>>lane&1
		// A difference has its top bit set if it is negative.
		t.Below[i/64] |= uint64((uniform-digits)>>31) << (i % 64)
		t.Tied[i/64] |= uint64(((uniform^digits)-1)>>31) << (i % 64)
	}
}

package random

import "math/bits"

// A Purpose keeps apart the draws made for different ends. It fills the top byte of the last counter
// word; the other 24 bits number the draws. The values are part of the stream format.
type Purpose uint32

// The purposes in use.
const (
	Transition Purpose = iota << 24 // a cell's trials in one step
	Soup                            // equally likely starting states
	Scatter                         // first pass of a random placement
	Adjust                          // second pass, which makes its count exact
	Stage                           // stages of first cases
	Binomial                        // a generation of Reed-Frost
	Graph                           // a generated graph, or a sample of one
	Place                           // first cases and the immunized, on a graph
	Weights                         // those drawn anew each run
	Event                           // a tuned engine in continuous time
	Meeting                         // the reference engine of contact
	Quarantine                      // who is traced, or slips through
)

// A Stream is the randomness of one run.
type Stream struct {
	Seed uint64
	Run  uint32
}

// Words returns the four random words at an address.
func (s Stream) Words(place, step uint32, draw Purpose) (r0, r1, r2, r3 uint32) {
	return Philox(place, step, s.Run, uint32(draw), uint32(s.Seed), uint32(s.Seed>>32))
}

// Block is Words as an array.
func (s Stream) Block(place, step uint32, draw Purpose) Block {
	r0, r1, r2, r3 := s.Words(place, step, draw)
	return Block{r0, r1, r2, r3}
}

// A Sequence reads the places of one step and purpose in order, for work that is serial anyway.
type Sequence struct {
	stream  Stream
	step    uint32
	purpose Purpose
	taken   uint64
	spare   uint64
}

// Sequence starts at place 0.
func (s Stream) Sequence(step uint32, purpose Purpose) Sequence {
	return Sequence{stream: s, step: step, purpose: purpose}
}

// Uint64 returns the next 64 random bits.
func (q *Sequence) Uint64() uint64 {
	q.taken++
	if q.taken&1 == 0 {
		return q.spare
	}
	place := q.taken >> 1
	r0, r1, r2, r3 := q.stream.Words(uint32(place), q.step, q.purpose+Purpose(place>>32))
	q.spare = uint64(r2)<<32 | uint64(r3)
	return uint64(r0)<<32 | uint64(r1)
}

// Float returns a number from 0 up to but not including 1.
func (q *Sequence) Float() float64 { return float64(q.Uint64()>>11) / (1 << 53) }

// Below returns a number in 0..n-1. Each has a chance within 2^-64 of 1/n.
func (q *Sequence) Below(n int) int {
	high, _ := bits.Mul64(q.Uint64(), uint64(n))
	return int(high)
}

package random

import "math/bits"

// A Purpose keeps apart the draws that are made for different ends. It fills the top byte of the last counter
// word, and the other 24 bits number the draws. The results of every seed depend on these values, so a new
// purpose goes at the end of the list.
type Purpose uint32

// Each purpose is listed with what is drawn for it.
const (
	Transition       Purpose = iota << 24 // the Bernoulli trials of a cell or a node in one time step
	UniformStart                          // starting states, all equally likely
	Scatter                               // the first pass of a random placement, which tries each cell
	Adjust                                // the second pass, which makes the count exact
	Stage                                 // the stages in which the first cases start
	Binomial                              // the cases of a generation of Reed-Frost
	Graph                                 // a generated graph, or a sample of a graph
	Seeding                               // the nodes of a graph that are first cases, or immunized
	Weights                               // edge weights that differ from run to run
	Event                                 // the events of a tuned engine in continuous time
	ReferenceContact                      // the contacts made by the reference engine of the model contact
	Quarantine                            // who is traced, and who escapes quarantine
	FastBinomial                          // the attempts of binomial.Draw
)

// A Stream holds all the random numbers of one run.
type Stream struct {
	Seed uint64
	Run  uint32
}

// Words returns the four random words at an address.
func (s Stream) Words(place, step uint32, draw Purpose) (r0, r1, r2, r3 uint32) {
	return Philox(place, step, s.Run, uint32(draw), uint32(s.Seed), uint32(s.Seed>>32))
}

// Block returns the words of Words as an array.
func (s Stream) Block(place, step uint32, draw Purpose) Block {
	r0, r1, r2, r3 := s.Words(place, step, draw)
	return Block{r0, r1, r2, r3}
}

// A Sequence is an ordinary sequential generator, for work that is serial anyway. It reads the places of one step
// and purpose in order, and makes two numbers of each block.
type Sequence struct {
	stream  Stream
	step    uint32
	purpose Purpose
	taken   uint64 // taken counts the numbers returned so far.
	spare   uint64 // spare is the second half of the latest block.
}

// Sequence returns a sequence that starts at place 0.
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
	draw := q.purpose + Purpose(place>>32) // When the 2^32 places run out, the next draw supplies more.
	r0, r1, r2, r3 := q.stream.Words(uint32(place), q.step, draw)
	q.spare = uint64(r2)<<32 | uint64(r3)
	return uint64(r0)<<32 | uint64(r1)
}

// Float returns a uniform number from 0 up to but not including 1. It is a multiple of 2^-53.
func (q *Sequence) Float() float64 { return float64(q.Uint64()>>11) / (1 << 53) }

// Below returns a number in 0..n-1, as floor(n u / 2^64) for 64 random bits u. Nothing is rejected, so the
// probability of each number may differ from 1/n, by less than 2^-64.
func (q *Sequence) Below(n int) int {
	high, _ := bits.Mul64(q.Uint64(), uint64(n))
	return int(high)
}

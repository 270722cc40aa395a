package simd

import (
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// Binomials holds the arguments of the kernel that makes many draws of binomial.Draw. Draw i is of
// Binomial(N[i], P[i]), at the address that has Places[i] and Runs[i]. The kernel changes nothing but Counts.
type Binomials struct {
	// The vector kernels work in these. They come first so that they start at a cache line.
	inverted, rejected BinomialQueue
	// from and to are the ends of the part of the draws that is in the queues.
	from, to int

	// Length is the number of draws, which is below 2^31 and may be 0. The slices must have room for that number
	// rounded up to a multiple of Vector, and Counts may be overwritten that far.
	Length       int
	N            []uint32
	P            []fixed.Probability
	Places, Runs []uint32
	// Counts receives the draws.
	Counts []uint32

	// These are the parts of the address that all draws share.
	Seed         uint64
	Step, Number uint32
}

// NewBinomials makes room for n draws.
func NewBinomials(n int) *Binomials {
	n = Pad(n)
	return &Binomials{
		N:      make([]uint32, n),
		P:      make([]fixed.Probability, n),
		Places: make([]uint32, n),
		Runs:   make([]uint32, n),
		Counts: make([]uint32, n),
	}
}

func binomials(b *Binomials) {
	for i := range b.Length {
		b.drawOne(i)
	}
}

func (b *Binomials) drawOne(i int) {
	stream := random.Stream{Seed: b.Seed, Run: b.Runs[i]}
	at := binomial.Address{Stream: stream, Place: b.Places[i], Step: b.Step, Number: b.Number}
	b.Counts[i] = binomial.Draw(at, b.N[i], b.P[i])
}

package simd

import (
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// MaxBinomials is the most draws that one call of the Binomials kernel makes.
const MaxBinomials = 512

// Binomials holds the arguments of the kernel that makes many draws of binomial.Draw. Draw i is of
// Binomial(N[i], P[i]), at the address that has Places[i] and Runs[i]. The kernel changes nothing but Counts.
type Binomials struct {
	N            [MaxBinomials]uint32
	P            [MaxBinomials]fixed.Probability
	Places, Runs [MaxBinomials]uint32
	// Counts receives the draws. What it has from Length on may be overwritten.
	Counts [MaxBinomials]uint32

	// The vector kernels work in these.
	inverted, rejected BinomialQueue

	// Length is the number of draws, which may be any from 0 to MaxBinomials.
	Length int
	// These are the parts of the address that all draws share.
	Seed         uint64
	Step, Number uint32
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

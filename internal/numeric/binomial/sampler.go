package binomial

import (
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

const (
	// InversionLimit divides the two methods. Inversion is used where (n+16)p, in units of 2^-32, is below it. That
	// keeps P(1)/P(0) = np/(1-p) below 16, and leaves to rejection only variances above 4.
	InversionLimit = 16<<32 - 1

	// MaxAttempts is the most random blocks that a draw takes.
	MaxAttempts = 24
	// MaxDraws is the most draws that one place can make in a time step. Each has the addresses of 32 blocks.
	MaxDraws      = 1 << 24 / blocksPerDraw
	blocksPerDraw = 32

	// MaxIterations bounds the iterations of all the loops of one draw together. A shader must budget for it, since
	// llvmpipe ends the loops of an invocation after 65,535.
	MaxIterations = MaxAttempts * (1 + 2*(seriesTerms+1))
)

// An Address names the random numbers of one draw. Draws at different addresses are independent.
type Address struct {
	Stream      random.Stream
	Place, Step uint32
	// Number tells apart the draws of one place in one time step. It must be below MaxDraws.
	Number uint32
}

// CounterWord returns the last word of the Philox counter, for an attempt at the draw that has a number.
func CounterWord(number uint32, attempt int) random.Purpose {
	return random.FastBinomial + random.Purpose(number*blocksPerDraw) + random.Purpose(attempt)
}

// Draw returns a draw of Binomial(n, p). It is the specification of the fast sampler.
func Draw(at Address, n uint32, p fixed.Probability) (count uint32) {
	switch {
	case n == 0 || p == 0:
		return 0
	case p == fixed.Certain:
		return n
	}
	for attempt := range MaxAttempts {
		r0, r1, r2, r3 := at.Stream.Words(at.Place, at.Step, CounterWord(at.Number, attempt))
		var accepted bool
		count, accepted = Attempt(n, p, uint64(r0)<<32|uint64(r1), uint64(r2)<<32|uint64(r3))
		if accepted {
			break
		}
	}
	return count
}

// Attempt turns two uniform numbers, in units of 2^-64, into a draw of Binomial(n, p). It may reject them, and then
// gives the likeliest count.
func Attempt(n uint32, p fixed.Probability, first, second uint64) (count uint32, accepted bool) {
	// Both methods count the rarer of the two outcomes.
	t := newTrials(n, min(p, fixed.Certain-p))
	if t.suitInversion() {
		count, accepted = t.invert(first), true
	} else {
		count, accepted = t.attemptRejection(first, second)
	}
	if p > fixed.Certain/2 {
		count = n - count
	}
	return count, accepted
}

// trials are the parameters of a binomial distribution whose p is at most 1/2.
type trials struct {
	n    uint32
	p    uint64 // This is in units of 2^-64.
	mean uint64 // This is np, in units of 2^-32.
}

func newTrials(n uint32, p fixed.Probability) trials {
	return trials{n: n, p: p.Digits(), mean: scale(p.Digits(), n)}
}

// suitInversion reports whether the mean is small enough for inversion.
func (t trials) suitInversion() bool { return t.mean+t.p>>28 < InversionLimit }

// Package binomialtest makes the inputs on which other forms of the fast sampler are held to package binomial.
package binomialtest

import (
	"math"
	"math/rand/v2"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

var (
	extremeN = []uint32{0, 1, 2, 15, 16, 17, 1<<31 - 1, 1 << 31, math.MaxUint32}
	extremeP = []fixed.Probability{0, 1, 1<<53 - 1, 1 << 53, fixed.Certain/2 - 1, fixed.Certain / 2}
)

// Parameters returns an n and a p at random. They come from every regime, from the border between the two methods, and
// from the ends of their ranges.
func Parameters(source *rand.Rand) (n uint32, p fixed.Probability) {
	n = source.Uint32() >> source.IntN(32)
	if source.IntN(4) == 0 {
		n = extremeN[source.IntN(len(extremeN))]
	}
	border := fixed.FromFloat(min(16/(float64(n)+16), 0.5))
	switch source.IntN(6) {
	case 0:
		p = extremeP[source.IntN(len(extremeP))]
	case 1:
		p = fixed.Probability(source.Uint64() >> (2 + source.IntN(62)))
	case 2:
		p = fixed.Probability(source.Uint64() >> 2)
	case 3:
		p = border - fixed.Probability(source.Uint64N(1<<35/(uint64(n)+16)))
	default:
		p = fixed.FromFloat(min(border.Float()*3*source.Float64(), 1))
	}
	if source.IntN(3) == 0 {
		p = fixed.Certain - p
	}
	return n, p
}

// An Attempt has the arguments of binomial.Attempt.
type Attempt struct {
	N             uint32
	P             fixed.Probability
	First, Second uint64
}

// A Result is what binomial.Attempt returns.
type Result struct {
	Count    uint32
	Accepted bool
}

// Result returns the result of the specification.
func (a Attempt) Result() Result {
	count, accepted := binomial.Attempt(a.N, a.P, a.First, a.Second)
	return Result{Count: count, Accepted: accepted}
}

// Borderline returns pairs of attempts that differ by one unit in a uniform number, and where possible in their result.
// A random attempt would show a wrong rounding once in 2^40 times, but one of these shows it at once.
func Borderline(source *rand.Rand, pairs int) (attempts []Attempt) {
	for range pairs {
		a := Attempt{First: source.Uint64(), Second: source.Uint64()}
		a.N, a.P = Parameters(source)
		if source.IntN(4) == 0 { // These bits choose the tails, in both methods.
			a.First |= 1<<63 - 1<<source.IntN(60)
		}
		varied := &a.First
		if source.IntN(3) == 0 {
			varied = &a.Second
		}
		// Bisection keeps a result at low that differs from that at high, if it does so at the start.
		low, high := *varied, uint64(math.MaxUint64)
		atLow := a.Result()
		for high-low > 1 {
			*varied = low + (high-low)/2
			if a.Result() == atLow {
				low = *varied
			} else {
				high = *varied
			}
		}
		*varied = low
		attempts = append(attempts, a)
		*varied = high
		attempts = append(attempts, a)
	}
	return attempts
}

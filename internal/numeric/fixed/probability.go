// Package fixed holds probabilities as integers, so that every processor computes the same ones.
package fixed

import "math/bits"

// A Probability is a probability in units of 2^-63. Both 0 and 1 are exact.
type Probability uint64

// Certain is probability 1.
const Certain Probability = 1 << 63

// FromFloat converts p, which must lie in 0..1. It is exact from 2^-11 up, and rounds down below that.
func FromFloat(p float64) Probability { return Probability(p * (1 << 63)) }

// Float returns the nearest float64.
func (c Probability) Float() float64 { return float64(c) / (1 << 63) }

// Digits returns the binary digits after the point, the first in the top bit. Certain has none.
func (c Probability) Digits() uint64 { return uint64(c) << 1 }

// Times returns the product, rounded down.
func (c Probability) Times(other Probability) Probability {
	high, low := bits.Mul64(uint64(c), uint64(other))
	return Probability(high<<1 | low>>63)
}

// AtLeastOnce returns 1 - (1-c)^n, by repeated squaring. It errs by at most n * 2^-63.
func (c Probability) AtLeastOnce(n uint32) Probability {
	never := Certain
	for square := Certain - c; n != 0; n >>= 1 {
		if n&1 != 0 {
			never = never.Times(square)
		}
		square = square.Times(square)
	}
	return Certain - never
}

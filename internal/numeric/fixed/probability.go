// Package fixed holds probabilities as fixed-point integers, so that every processor computes the same ones.
package fixed

import "math/bits"

// A Probability is a number from 0 to 1, in units of 2^-63. Both 0 and 1 are exact.
type Probability uint64

// Certain is probability 1.
const Certain Probability = 1 << 63

// FromFloat converts p, which must lie in 0..1. It is exact from 2^-11 up, and rounds down below that.
func FromFloat(p float64) Probability { return Probability(p * (1 << 63)) }

// Float returns the nearest float64.
func (p Probability) Float() float64 { return float64(p) / (1 << 63) }

// Digits returns the binary digits after the point, the first in the top bit. They are all 0 for Certain, as
// they are for 0, so a caller must test for Certain first.
func (p Probability) Digits() uint64 { return uint64(p) << 1 }

// Times returns the product, rounded down.
func (p Probability) Times(other Probability) Probability {
	// The 128-bit product is in units of 2^-126, so it is shifted right by 63 bits.
	high, low := bits.Mul64(uint64(p), uint64(other))
	return Probability(high<<1 | low>>63)
}

// AtLeastOnce returns 1 - (1-p)^n, the probability of at least one success in n independent trials. It takes the
// power by repeated squaring. Every product rounds down, so the result is too high, by at most n * 2^-63.
func (p Probability) AtLeastOnce(n uint32) Probability {
	never := Certain
	power := Certain - p // This is (1-p)^(2^j) when bit j of n is read.
	for ; n != 0; n >>= 1 {
		if n&1 != 0 {
			never = never.Times(power)
		}
		power = power.Times(power)
	}
	return Certain - never
}

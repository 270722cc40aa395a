package binomial

import (
	"math"
	"math/bits"
)

// This file has the fixed-point arithmetic of the fast sampler. Every step rounds down, and can be made of products of
// 32-bit numbers, which are all that GLSL and AVX2 have.

// product returns the whole product of two 32-bit numbers.
func product(a, b uint32) uint64 { return uint64(a) * uint64(b) }

// scale returns a b / 2^32.
func scale(a uint64, b uint32) uint64 { return highProduct(a, uint64(b)<<32) }

// highProduct returns a b / 2^64.
func highProduct(a, b uint64) uint64 {
	high, _ := bits.Mul64(a, b)
	return high
}

// quotient returns a/b in units of 2^-64, for a < b, to within 2^-55. It is Goldschmidt's division: if r is a rough
// reciprocal of b, and e = 1 - br, then a/b = ar (1+e) (1+e^2) / (1 - e^4).
func quotient(a, b uint64) uint64 {
	shift := bits.LeadingZeros64(b)
	a <<= shift
	b <<= shift
	reciprocal := uint64(math.MaxUint32/(uint32(b>>48)+1)) << 47 // This is in units of 2^-63, and a little too low.
	e := (1<<63 - highProduct(b, reciprocal)) << 1
	q := highProduct(a, reciprocal)
	q += highProduct(q, e)
	q += highProduct(q, highProduct(e, e))
	return q << 1
}

// These are the constants of expNegative.
const (
	ExpStep        = 195103586505167 // This is (log 2)/256, in units of 2^-56.
	InverseExpStep = 3098164009      // This is 256/(log 2), in units of 2^-23.
)

// expNegative returns exp(-x) in units of 2^-62, for x in units of 2^-56. The error is below one unit plus 2^-42 of
// the result. It splits x into j (log 2)/256 + r, looks up 2^(-j/256), and sums the Taylor series
//
//	1 - exp(-r) = r - r (r/2 - r^2/6 + r^3/24).
func expNegative(x uint64) uint64 {
	j := product(uint32(x>>32), InverseExpStep) >> 47
	r := x - j*ExpStep

	short := uint32(r >> 16) // This is r in units of 2^-40. The coefficients are in units of 2^-32.
	series := 1<<32/6 - uint32(product(short, 1<<32/24)>>40)
	series = 1<<32/2 - uint32(product(short, series)>>40)
	series = uint32(product(short, series) >> 32)
	fall := r<<8 - scale(r, series)

	power := Lookup.PowersOfHalf[j%256]
	return (power - highProduct(power, fall)) >> (j / 256)
}

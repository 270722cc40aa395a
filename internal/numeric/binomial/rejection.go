package binomial

import "math/bits"

// attemptRejection makes one attempt, with a uniform number for each coordinate of a point under the hat.
func (t trials) attemptRejection(position, height uint64) (count uint32, accepted bool) {
	h := newHat(t)
	c := h.propose(position)
	if !h.accepts(c, height) {
		return h.mode(), false
	}
	return uint32(c.count), true
}

// A hat is a step function that lies above the masses of a binomial distribution, when the mass of a count k is spread
// over the interval from k to k+1. Rejection sampling picks a point under the hat uniformly, and accepts its count if
// the point is under the mass too.
//
// Every hat has the same shape, which is a staircase over the normal curve exp(-z^2/2), with Strips strips of equal
// area on each side. It is only moved to the center of the distribution, stretched a little more than by the standard
// deviation, and raised. The stretch and the rise allow for the skew and for the steps of the masses. They need not be
// accurate: any hat that covers the masses gives the right distribution.
type hat struct {
	trials
	// center is (n+1)p, in units of 2^-32.
	center uint64
	// stretch is the number of counts in a unit of z, in units of 2^-16.
	stretch uint32
	// inverseSD is about 1/sqrt((n+1)p(1-p)), in units of 2^-32. The hat is raised by the factor exp(inverseSD/8).
	inverseSD uint32
}

// ExtraStretch is what a hat's stretch has beyond the standard deviation. It is 3/4, in units of 2^-16.
const ExtraStretch = 3 << 14

func newHat(t trials) hat {
	center := t.mean + t.p>>32
	variance := scale(center, ^uint32(t.p>>32))

	// The exponent of the variance and its next five bits give a guess y at the inverse square root. A step of
	// Newton's method multiplies that by (3 - variance y^2)/2, which leaves it too low by less than 2^-13.
	exponent := bits.Len32(uint32(variance>>32)) - 1
	guess := Lookup.InverseRoots[32*exponent+int(variance>>(27+exponent)%32)]
	roughSD := uint32(scale(variance, guess) >> 16)
	newton := uint32((3<<48 - product(roughSD, guess)) >> 18) // This is in units of 2^-31.
	sd := uint32(product(roughSD, newton) >> 31)

	return hat{
		trials:    t,
		center:    center,
		stretch:   sd + sd>>12 + ExtraStretch,
		inverseSD: uint32(product(guess, newton) >> 31),
	}
}

// mode returns the likeliest count.
func (h *hat) mode() uint32 { return uint32(h.center >> 32) }

// A candidate is a count that has been drawn from a hat. It may lie outside 0..n.
type candidate struct {
	count int64
	// deviation is count + 1/2 - center, in units of 2^-32.
	deviation int64
	// These are the inner edge and the width of the strip that it came from, in units of 2^-28.
	edge, width uint32
}

// propose turns a uniform number into a candidate. The top bit picks the side, the next nine the strip, and the others
// the point within the strip.
func (h *hat) propose(position uint64) candidate {
	strip := position >> 54 % Strips
	edge := Lookup.Edges[strip]
	width := Lookup.Edges[strip+1] - edge
	z := uint64(edge)<<32 + scale(position<<10, width)
	offset := int64(scale(z, h.stretch) >> 12)
	offset ^= int64(position) >> 63 // On the left this gives -offset - 1, so that the two sides do not overlap.

	fraction := int64(uint32(h.center))
	fromMode := (fraction + offset) >> 32
	return candidate{
		count:     int64(h.mode()) + fromMode,
		deviation: fromMode<<32 + 1<<31 - fraction,
		edge:      edge,
		width:     width,
	}
}

package binomial

// This file decides whether a candidate of rejection sampling is accepted.
//
// Stirling's formula about x = k + 1/2 is log k! = x log x - x + (log 2 pi)/2 - c(k), with a small correction c. For
// the center A = (n+1)p and the deviation d = k + 1/2 - A, it makes the mass of k proportional to exp(-T), where
//
//	T = D(A, d) + D(n+1-A, -d) - c(k) - c(n-k),   and   D(A, d) = (A+d) log(1 + d/A) - d.
//
// No term of this is large, however large n is. A strip whose inner edge is at z has the height exp(-z^2/2), so
// a candidate is accepted with the probability exp(-t), where t = T + inverseSD/8 - z^2/2.

// accepts reports whether a candidate is accepted, given a uniform number in units of 2^-64.
func (h *hat) accepts(c candidate, height uint64) bool {
	if c.count < 0 || c.count > int64(h.n) {
		return false
	}
	least, most := h.squeeze(c)
	rough := int32(height >> (64 - SqueezeBits))
	switch {
	case isSurelyBelow(rough, most):
		return true
	case isSurelyAbove(rough, least):
		return false
	}
	return scale(height>>2, FirstWidth) < h.massTimesWidth(c)
}

// The squeeze works with signed numbers in units of 2^-SqueezeBits.
const (
	SqueezeBits = 20
	one         = 1 << SqueezeBits
)

// shiftedProduct returns a b / 2^shift.
func shiftedProduct(a, b int32, shift uint) int32 { return int32(int64(a) * int64(b) >> shift) }

// times multiplies two numbers of the squeeze.
func times(a, b int32) int32 { return shiftedProduct(a, b, SqueezeBits) }

// squeeze returns cheap bounds on t, which decide nearly all candidates. With the variance v and w = d/v, the Taylor
// series of the two terms D is
//
//	d^2/2v (1 - (1-2p) w/3 + R),
//
// whose remainder R is positive. It is below w^2/3 too, except so far out that the upper bound accepts nothing. The
// two corrections c come to about 1/24v, and to less than 1/16v wherever R does not outweigh them.
func (h *hat) squeeze(c candidate) (least, most int32) {
	inverseSD := int32(h.inverseSD)
	z := shiftedProduct(int32(c.deviation>>20), inverseSD, 24)
	w := shiftedProduct(z, inverseSD, 32)
	thirdOfW := times(w, one/3)
	quadratic := shiftedProduct(z, z, SqueezeBits+1)
	cubic := times(quadratic, times(thirdOfW, one-int32(h.p>>43)))
	remainder := times(quadratic, times(thirdOfW, w))
	corrections := shiftedProduct(inverseSD, inverseSD, 48)

	t := quadratic - cubic + inverseSD>>15 - int32(product(c.edge, c.edge)>>37)
	rounding := (one + quadratic) >> 11 // This covers the error of inverseSD, and all the rounding here.
	return t - rounding - corrections, t + rounding + remainder
}

// isSurelyBelow reports whether u < 1 - t + t^2/2 - t^3/6, which is at most exp(-t).
func isSurelyBelow(u, t int32) bool {
	t = min(t, 2*one)
	series := one/2 - times(t, one/6)
	series = one - times(t, series)
	return u < one-times(t, series)
}

// isSurelyAbove reports whether u > 1/(1 + t + t^2/2), which is at least exp(-t).
func isSurelyAbove(u, t int32) bool {
	t = min(max(t, 0), 32*one)
	return times(u, one+t+shiftedProduct(t, t, SqueezeBits+1)) > one
}

// massTimesWidth returns FirstWidth times the probability of accepting a candidate, in units of 2^-30. It goes by the
// width of the strip, whose inverse is exactly in proportion to the density of the candidates.
func (h *hat) massTimesWidth(c candidate) uint64 {
	k := uint32(c.count)
	otherCenter := (uint64(h.n)+1)<<32 - h.center
	// The exponent is in units of 2^-56.
	exponent := deviance(h.center, c.deviation) + deviance(otherCenter, -c.deviation)
	exponent += uint64(h.inverseSD) << 21
	exponent -= (uint64(stirlingCorrection(k)) + uint64(stirlingCorrection(h.n-k))) << 21
	return scale(expNegative(exponent), c.width)
}

// seriesTerms is the most terms that deviance sums. Only counts with a mass below 2^-16 need more.
const seriesTerms = 48

// deviance returns D(center, d) in units of 2^-56, for arguments in units of 2^-32. With s = d/(2 center + d), the
// series of the inverse hyperbolic tangent gives it without cancellation:
//
//	D = d s (1 + (1+s) (s/3 + s^3/5 + s^5/7 + ...)).
func deviance(center uint64, d int64) uint64 {
	size := uint64(max(d, -d))
	s := quotient(size>>1, center+uint64(d>>1)) // This is |s|, in units of 2^-64.
	square := highProduct(s, s)
	var series uint64
	power := s
	for _, coefficient := range &Lookup.OddReciprocals {
		if power < 1<<26 {
			break
		}
		series += highProduct(power, coefficient) >> 2 // The sum can pass 1, so it is in units of 2^-62.
		power = highProduct(power, square)
	}

	leading := highProduct(size<<13, s) << 11
	if d < 0 {
		return leading - highProduct(leading, series-highProduct(series, s))<<2
	}
	return leading + highProduct(leading, series+highProduct(series, s))<<2
}

// stirlingCorrection returns c(k) in units of 2^-35. Beyond its table, that is 1/24x to within a unit.
func stirlingCorrection(k uint32) uint32 {
	if k < uint32(len(Lookup.StirlingCorrections)) {
		return Lookup.StirlingCorrections[k]
	}
	return 1 << 35 / 12 / (2*min(k, 1<<31-1) + 1)
}

package binomial

// MaxInverted is the greatest count that inversion gives.
const MaxInverted = 52

// invert returns the least count whose cumulative probability exceeds a uniform number, by sequential search with
//
//	P(k+1) = P(k) (n-k) odds / (k+1),  where odds = p/(1-p).
//
// To spare the division, both the mass P(k) and what is left of the uniform number are held multiplied by k!/16^k.
func (t trials) invert(uniform uint64) uint32 {
	// By Bernoulli's inequality P(0) >= 1 - np, which settles most draws of a small mean.
	if ^uniform>>32 > t.mean {
		return 0
	}
	mass, ratio, odds := t.firstTerms()
	left := uniform >> 2
	count := uint32(0)
	for count < min(t.n, MaxInverted) {
		next := highProduct(mass, ratio)
		if left < mass || next == 0 {
			break
		}
		count++
		left = (left - mass) >> 4 * uint64(count)
		mass = next
		ratio -= odds
	}
	return count
}

// firstTerms returns P(0) = (1-p)^n in units of 2^-62, and n odds and odds in units of 2^-60.
//
// It looks up the odds g of a probability just below p. Then 1-p = (1-e)/(1+g) for an e below 2^-9, and so
//
//	-log(1-p) = log(1+g) + e (1 + e/2 + e^2/3 + e^3/4),
//	  1/(1-p) = (1+g) (1 + e + e^2 + e^3 + e^4).
func (t trials) firstTerms() (mass, ratio, odds uint64) {
	row := t.p >> 54
	g := Lookup.Odds[row]
	e := t.p + scale(t.p, g) - uint64(g)<<32

	// The powers of e are in units of 2^-40.
	e1 := uint32(e >> 24)
	e2 := uint32(product(e1, e1) >> 40)
	e3 := uint32(product(e2, e1) >> 40)
	e4 := uint32(product(e2, e2) >> 40)
	logSeries := e1/2 + uint32(product(e2, 1<<32/3)>>32) + e3/4
	geometricSeries := e1 + e2 + e3 + e4

	exponent := uint64(t.n)*Lookup.Logs[row] + enlarge(t.timesN(e), logSeries)
	mass = expNegative(exponent >> 4)
	ratio = overComplement(t.timesN(t.p), g, geometricSeries)
	odds = overComplement(t.p>>4, g, geometricSeries)
	return mass, ratio, odds
}

// timesN returns n x in units of 2^-60, for an x of at most p in units of 2^-64.
func (t trials) timesN(x uint64) uint64 {
	return product(uint32(x>>32), t.n)<<28 + product(uint32(x), t.n)>>4
}

// enlarge returns x (1 + share), for a share in units of 2^-40.
func enlarge(x uint64, share uint32) uint64 { return x + scale(x, share)>>8 }

// overComplement returns x/(1-p), given the two factors of firstTerms.
func overComplement(x uint64, g, geometricSeries uint32) uint64 {
	return enlarge(x+scale(x, g), geometricSeries)
}

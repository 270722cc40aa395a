package sampling

import "math"

// Binomial draws the successes in n trials, in floating point and in a time that does not grow with n. It uses inversion
// for a small mean, and else BTRS. The stepped models, whose bits must match a GPU's, use package binomial instead.
func (d *Draws) Binomial(n, p float64) float64 {
	switch {
	case n <= 0 || p <= 0:
		return 0
	case p > 0.5:
		return n - d.Binomial(n, 1-p)
	case n*p >= 10:
		return d.binomialBTRS(n, p)
	}
	// The probability of no success is at least 1 - np, which settles most small draws without a logarithm.
	left := d.Uniform()
	if left < 1-n*p {
		return 0
	}
	// Inversion takes the masses of 0, 1, 2... from the uniform draw. The cap ends a search that rounding has left open.
	const mostSuccesses = 200
	odds := p / (1 - p)
	mass := math.Exp(n * math.Log1p(-p))
	k := 0.0
	for left >= mass && k < min(n, mostSuccesses) {
		left -= mass
		mass *= odds * (n - k) / (k + 1)
		k++
	}
	return k
}

// binomialBTRS is Hörmann's transformed rejection with a squeeze, for np >= 10 and p <= 1/2. The constants are those
// of that method.
func (d *Draws) binomialBTRS(n, p float64) float64 {
	sd := math.Sqrt(n * p * (1 - p))
	b := 1.15 + 2.53*sd
	a := -0.0873 + 0.0248*b + 0.01*p
	for {
		u := d.Uniform() - 0.5
		v := d.Uniform()
		fromEdge := 0.5 - math.Abs(u)
		k := math.Floor((2*a/fromEdge+b)*u + n*p + 0.5)
		if k < 0 || k > n {
			continue
		}
		inSqueeze := fromEdge >= 0.07 && v*b <= 0.92*b-4.2
		if inSqueeze {
			return k
		}
		height := v * (2.83 + 5.1/b) * sd / (a/(fromEdge*fromEdge) + b)
		if belowMass(height, n, p, k) {
			return k
		}
	}
}

// belowMass reports whether a height is at most the mass at k over that at the mode.
func belowMass(height, n, p, k float64) bool {
	mode := math.Floor((n + 1) * p)
	odds := p / (1 - p)
	gap := math.Abs(k - mode)
	if gap <= 12 {
		// Near the mode, it is quickest to multiply the ratios mass(i) / mass(i-1) = odds (n+1-i) / i.
		numerator, denominator := 1.0, 1.0
		for i := min(k, mode) + 1; i <= max(k, mode); i++ {
			numerator *= odds * (n + 1 - i)
			denominator *= i
		}
		if k >= mode {
			return height*denominator <= numerator
		}
		return height*numerator <= denominator
	}
	// The logarithm of the ratio is within a bound of that of the normal curve, which settles most points.
	logHeight := math.Log(height)
	inverseVariance := 1 / (n * p * (1 - p))
	logNormal := -gap * gap * inverseVariance / 2
	bound := gap * inverseVariance * (((gap/3+0.625)*gap+1.0/6)*inverseVariance + 0.5)
	if math.Abs(logHeight-logNormal) > bound {
		return logHeight < logNormal
	}
	return logHeight <= logFactorialRatio(mode, k)+logFactorialRatio(n-mode, n-k)+(k-mode)*math.Log(odds)
}

var logFactorials = tabulateLogFactorials()

func tabulateLogFactorials() (table [128]float64) {
	for k := range table {
		table[k], _ = math.Lgamma(float64(k + 1))
	}
	return table
}

// logFactorialRatio returns ln(a! / b!). For large numbers it takes Stirling's series as a difference, since
// the two logarithms alone would have lost the digits that matter.
func logFactorialRatio(a, b float64) float64 {
	if max(a, b) < float64(len(logFactorials)) {
		return logFactorials[int(a)] - logFactorials[int(b)]
	}
	// From here on, the ratio is Gamma(x) / Gamma(y).
	x, y := a+1, b+1
	if min(x, y) < 32 {
		logNumerator, _ := math.Lgamma(x)
		logDenominator, _ := math.Lgamma(y)
		return logNumerator - logDenominator
	}
	return (x-0.5)*math.Log1p((x-y)/y) + (x-y)*(math.Log(y)-1) + stirlingCorrection(x) - stirlingCorrection(y)
}

// stirlingCorrection returns the terms 1/(12x) - 1/(360x^3) of Stirling's series for ln Gamma(x).
func stirlingCorrection(x float64) float64 { return (1.0/12 - 1/(360*x*x)) / x }

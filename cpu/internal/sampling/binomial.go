package sampling

import "math"

// Binomial draws the successes in n trials, in floating point and in a time that does not grow with n. The
// stepped models, whose bits must match a GPU's, use package binomial instead.
func (d *Draws) Binomial(n, p float64) float64 {
	switch {
	case n <= 0 || p <= 0:
		return 0
	case p > 0.5:
		return n - d.Binomial(n, 1-p)
	case n*p >= 10:
		return d.byRejection(n, p)
	}
	// The chance of no success is at least 1 - np, which settles most small draws without a logarithm.
	left := d.Uniform()
	if left < 1-n*p {
		return 0
	}
	k, odds := 0.0, p/(1-p)
	for mass := math.Exp(n * math.Log1p(-p)); left >= mass && k < min(n, 200); k++ {
		left, mass = left-mass, mass*(odds*(n-k)/(k+1))
	}
	return k
}

// byRejection is Hörmann's transformed rejection with a squeeze (1993), for np >= 10 and p <= 1/2.
func (d *Draws) byRejection(n, p float64) float64 {
	sd := math.Sqrt(n * p * (1 - p))
	b := 1.15 + 2.53*sd
	a := -0.0873 + 0.0248*b + 0.01*p
	for {
		u, v := d.Uniform()-0.5, d.Uniform()
		edge := 0.5 - math.Abs(u)
		k := math.Floor((2*a/edge+b)*u + n*p + 0.5)
		if k < 0 || k > n {
			continue
		}
		if edge >= 0.07 && v*b <= 0.92*b-4.2 {
			return k
		}
		if belowMass(v*(2.83+5.1/b)*sd/(a/(edge*edge)+b), n, p, k) {
			return k
		}
	}
}

// belowMass reports whether a height is at most the mass at k over that at the mode. It multiplies the
// ratios of neighbors where they are few, and else tries bounds around the normal curve first.
func belowMass(height, n, p, k float64) bool {
	mode, odds := math.Floor((n+1)*p), p/(1-p)
	gap := math.Abs(k - mode)
	if gap <= 12 {
		above, below := 1.0, 1.0
		for i := min(k, mode) + 1; i <= max(k, mode); i++ {
			above, below = above*(odds*(n+1-i)), below*i
		}
		return k >= mode && height*below <= above || k < mode && height*above <= below
	}
	height, inverse := math.Log(height), 1/(n*p*(1-p))
	normal := -gap * gap * inverse / 2
	slack := gap * inverse * (((gap/3+0.625)*gap+1.0/6)*inverse + 0.5)
	if math.Abs(height-normal) > slack {
		return height < normal
	}
	return height <= logFactorialRatio(mode, k)+logFactorialRatio(n-mode, n-k)+(k-mode)*math.Log(odds)
}

var logFactorials = func() (table [128]float64) {
	for k := range table {
		table[k], _ = math.Lgamma(float64(k + 1))
	}
	return table
}()

// logFactorialRatio returns ln(a! / b!). For large numbers it takes Stirling's series as a difference, since
// the two logarithms alone would have lost the digits that matter.
func logFactorialRatio(a, b float64) float64 {
	if max(a, b) < float64(len(logFactorials)) {
		return logFactorials[int(a)] - logFactorials[int(b)]
	}
	a, b = a+1, b+1
	if min(a, b) < 32 {
		top, _ := math.Lgamma(a)
		bottom, _ := math.Lgamma(b)
		return top - bottom
	}
	tail := func(x float64) float64 { return (1.0/12 - 1/(360*x*x)) / x }
	return (a-0.5)*math.Log1p((a-b)/b) + (a-b)*(math.Log(b)-1) + tail(a) - tail(b)
}

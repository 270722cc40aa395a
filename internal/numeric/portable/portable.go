// Package portable has elementary functions that give the same bits on every processor, which those of package math
// do not. They use only operations that IEEE 754 defines exactly.
//
// The conversions to float64 are needed: they forbid the compiler to fuse a multiplication with an addition,
// which it does on some processors, and which rounds once instead of twice.
package portable

import "math"

// Log returns the natural logarithm of a positive number. Its error is below 10^-15 * max(1, |log x|).
//
// It splits x into f * 2^e, with f from 1/2 to 1, and sums the series of the inverse hyperbolic tangent:
//
//	log x = 2 (z + z^3/3 + z^5/5 + ...) + e log 2,  where z = (f-1)/(f+1) and so |z| <= 1/3.
func Log(x float64) float64 {
	const lastPower = 35
	fraction, exponent := math.Frexp(x)
	z := (fraction - 1) / (fraction + 1)
	sum := 0.0
	for k := float64(lastPower); k > 0; k -= 2 { // Horner's rule takes the smallest term first.
		sum = float64(sum*float64(z*z)) + 1/k
	}
	return float64(2*z*sum) + float64(float64(exponent)*math.Ln2)
}

// Exp returns e to the power of a finite x. Its relative error is below 10^-15 * max(1, |x|).
//
// It splits x into n log 2 + r, with |r| <= (log 2)/2, and sums the Taylor series of e^r by Horner's rule:
//
//	e^x = 2^n (1 + r (1 + r/2 (1 + r/3 (...)))).
func Exp(x float64) float64 {
	const (
		lastPower   = 16
		maxExponent = 2000 // This is past the range of float64, and within that of int.
	)
	exponent := math.Round(x / math.Ln2)
	remainder := x - float64(exponent*math.Ln2)
	sum := 1.0
	for k := float64(lastPower); k > 0; k-- {
		sum = 1 + float64(sum*remainder)/k
	}
	exponent = max(min(exponent, maxExponent), -maxExponent)
	return math.Ldexp(sum, int(exponent))
}

// Pow returns x to the power y, as e^(y log x), for a positive x.
func Pow(x, y float64) float64 { return Exp(float64(y * Log(x))) }

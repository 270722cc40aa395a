// Package portable has functions that give the same bits on every processor, which those of package math
// do not. They use only the four operations, with conversions that forbid fusing them.
package portable

import "math"

// Log is the natural logarithm of a positive number, to about 15 digits.
func Log(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	z := (fraction - 1) / (fraction + 1) // log(fraction) = 2 atanh(z), and |z| <= 1/3
	sum := 0.0
	for k := 35.0; k > 0; k -= 2 {
		sum = float64(sum*float64(z*z)) + 1/k
	}
	return float64(2*z*sum) + float64(float64(exponent)*math.Ln2)
}

// Exp is the exponential function, to about 14 digits.
func Exp(x float64) float64 {
	doublings := math.Round(x / math.Ln2)
	rest, sum := x-float64(doublings*math.Ln2), 1.0
	for k := 16.0; k > 0; k-- {
		sum = 1 + float64(sum*rest)/k
	}
	return math.Ldexp(sum, int(max(min(doublings, 2000), -2000)))
}

// Pow is x to the power y, for a positive x.
func Pow(x, y float64) float64 { return Exp(float64(y * Log(x))) }

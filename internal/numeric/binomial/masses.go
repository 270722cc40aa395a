package binomial

import "slices"

// Masses returns the probability masses of Binomial(n, p), where q = 1-p, from the value first on. It leaves out
// those below negligible times the largest, and reuses the memory of buffer.
//
// It starts with 1 at the mode, goes outward by the recurrence
//
//	P(k+1) / P(k) = (n-k) p / ((k+1) q),
//
// and then divides by the sum. It uses only operations that IEEE 754 defines exactly, and its conversions to float64
// forbid the compiler to fuse them.
func Masses(buffer []float64, n int, p, q, negligible float64) (masses []float64, first int) {
	mode := min(int(float64(n+1)*p), n)
	masses = buffer[:0]
	masses = append(masses, 1)

	mass := 1.0
	for first = mode; first > 0; first-- {
		ratio := float64(float64(first)*q) / float64(float64(n-first+1)*p)
		mass = float64(mass * ratio)
		if mass < negligible {
			break
		}
		masses = append(masses, mass)
	}
	slices.Reverse(masses)

	mass = 1.0
	for k := mode; k < n; k++ {
		ratio := float64(float64(n-k)*p) / float64(float64(k+1)*q)
		mass = float64(mass * ratio)
		if mass < negligible {
			break
		}
		masses = append(masses, mass)
	}

	total := 0.0
	for _, mass := range masses {
		total += mass
	}
	for i := range masses {
		masses[i] /= total
	}
	return masses, first
}

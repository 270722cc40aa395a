package ensemble

import (
	"math"
	"math/rand/v2"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

// randomValues returns n values from 0 to 2^bits - 1, of all orders of magnitude.
func randomValues(r *rand.Rand, n, bits int) []int64 {
	values := make([]int64, n)
	for i := range values {
		values[i] = r.Int64() >> (63 - bits + r.IntN(bits))
	}
	return values
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func sumOf(values ...int64) Sum {
	var s Sum
	for _, v := range values {
		s.Add(v)
	}
	return s
}

func histogramOf(bits uint, values ...int64) *Histogram {
	h := &Histogram{Bits: bits}
	for _, v := range values {
		h.Add(v)
	}
	return h
}

package sampling_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestBinomialDrawsHaveTheirLaw(t *testing.T) {
	d := sampling.New(simd.Sets()[0])
	d.Start(random.Stream{Seed: 1}, random.Event)
	for _, c := range [][2]float64{{1, 0.3}, {9, 0.9}, {1e6, 1e-7}, {1e9, 9e-9}, {20, 0.5}, {100, 0.11}, {3000, 0.6}, {1e9, 3e-7}} {
		counts := make([]float64, int(min(c[0], 3000))+1)
		law := []float64(nil)
		for range 400_000 {
			counts[int(d.Binomial(c[0], c[1]))]++
		}
		for k := range counts {
			law = append(law, distuv.Binomial{N: c[0], P: c[1]}.Prob(float64(k)))
		}
		if chance := testkit.ChiSquare(counts, law); !(chance > 1e-4) {
			t.Errorf("n and p of %v: p = %v", c, chance)
		}
	}
}

func TestExponentialDrawsHaveTheirLaw(t *testing.T) {
	d := sampling.New(simd.Sets()[0])
	d.Start(random.Stream{Seed: 1}, random.Event)
	counts, law := make([]float64, 3000), []float64(nil)
	for n := range 4000 {
		for _, x := range d.Exponentials(n) {
			counts[int(100*x)]++
		}
	}
	for bin := range counts {
		law = append(law, math.Exp(-float64(bin)/100)*-math.Expm1(-0.01))
	}
	if chance := testkit.ChiSquare(counts, law); !(chance > 1e-4) {
		t.Errorf("p = %v", chance)
	}
}

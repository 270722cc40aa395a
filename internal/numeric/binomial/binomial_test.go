package binomial_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/testkit"
)

// Each regime's draws are held to gonum's distribution, in up to 60 classes, by chi-square.
func TestWholeDistribution(t *testing.T) {
	const draws = 100_000
	halves := binomial.NewHalves(math.MaxInt32)
	for _, c := range []struct {
		susceptibles, cases uint32
		p                   float64
	}{
		{499, 1, 0.0045}, {1023, 255, 0.003}, {33, 7, 0.3}, // tables
		{100, 256, 0.002}, {127, 300, 0.01}, {1024, 1, 0.5}, {123457, 10, 0.01}, // coins, and halves
		{2e9, 1, 1e-9}, {2e9, 1, 1 - 1e-9}, {math.MaxInt32, 5e8, 1e-9},
	} {
		chain := binomial.NewChain(fixed.FromFloat(c.p), halves, int(c.susceptibles), int(c.cases))
		n := float64(c.susceptibles)
		p := -math.Expm1(float64(c.cases) * math.Log1p(-c.p))
		sd := math.Sqrt(n * p * (1 - p))
		low := max(math.Floor(n*p-7*sd-9), 0)
		width := math.Ceil((14*sd + 18) / 60)
		var counts, law [61]float64
		for run := range uint32(draws) {
			counts[int((float64(chain.Next(random.Stream{Seed: 1, Run: run}, 0, c.susceptibles, c.cases))-low)/width)]++
		}
		for k := low; k < low+61*width && k <= n; k++ {
			law[int((k-low)/width)] += distuv.Binomial{N: n, P: p}.Prob(k)
		}
		if p := testkit.ChiSquare(counts[:], law[:]); !(p > 1e-4) {
			t.Errorf("%+v: p = %v", c, p)
		}
	}
}

package cpu_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestReedFrostAgreesWithReference(t *testing.T) {
	for _, p := range testkit.ReedFrostCases(t) {
		testkit.Agree(t, p, cputest.WithReference()...)
	}
}

func TestExactLawOfReedFrost(t *testing.T) {
	for _, row := range []struct {
		susceptibles         int
		p, mean, sd, nothing float64
	}{
		{499, 0.0045, 364.1281, 151.0611, 0.105339}, {124, 0.01, 20.2291, 24.8085, 0.287584}, {349, 0.01, 326.8113, 61.0420, 0.029970},
		{499, 0.01, 493.1647, 40.9855, 0.006637}, {124, 0.002, 1.3283, 0.7563, 0.780166}, {7, 1, 8, 0, 0}, {7, 0, 1, 0, 1},
	} {
		p := testkit.Plan(t, fmt.Sprintf("reedfrost population=500 init=R=%d p=%v runs=200000", 499-row.susceptibles, row.p))
		law, err := exact(t, p)
		testkit.OK(t, err)
		testkit.Near(t, "the mean", law.Mean, row.mean, 5e-5)
		testkit.Near(t, "the SD", law.SD, row.sd, 5e-5)
		testkit.Near(t, "the chance of size 1", law.Chances[0], row.nothing, 5e-7)
		testkit.Mean(t, testkit.Result(t, cputest.Tuned, p), "final_size", row.mean, 0)
	}
}

func TestBothFormsFollowTheExactLaw(t *testing.T) {
	for _, keys := range []string{
		"population=500 p=0.0045 runs=2e6", "population=2000 p=0.001 init=I=2 runs=2e5", // the second goes by halving
		"population=300 p=0.006 init=R=10% individuals=true runs=30000",
	} {
		p := testkit.Plan(t, "reedfrost "+keys)
		law, err := exact(t, p)
		testkit.OK(t, err)
		counts := make([]float64, len(law.Chances))
		for bin := range testkit.Run(t, cputest.Tuned, p).Totals.Outcome[0].Bins() {
			counts[int(bin.Low)-law.Least] = float64(bin.Count)
		}
		if p := testkit.ChiSquare(counts, law.Chances); p < 1e-4 {
			t.Errorf("%s: p = %v", keys, p)
		}
	}
}

func TestAttackRateOfALargePopulation(t *testing.T) {
	for keys, tolerance := range map[string]float64{
		"population=1e8 p=2e-8 runs=100": 5e-5, "population=2e9 p=1e-9 runs=100": 5e-5, "population=4e6 p=5e-7 individuals=true": 4 * 0.92 / math.Sqrt(4e6),
	} {
		p := testkit.Plan(t, "reedfrost init=I=100 "+keys)
		testkit.Near(t, keys, testkit.Result(t, cputest.Tuned, p).Outcomes["final_size"].Mean/float64(p.Population), 0.7968, tolerance)
	}
}

func exact(t *testing.T, p *plan.Plan) (*model.Law, error) {
	solver, err := p.Rule.Exact(p)
	testkit.OK(t, err)
	return solver.Solve(t.Context())
}

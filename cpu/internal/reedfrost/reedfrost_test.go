package reedfrost_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestTunedAgreesWithReference(t *testing.T) {
	for _, p := range testkit.ReedFrostPlans(t) {
		backends := cputest.WithReference()
		if testing.Short() && p.BatchOnly && p.Scenario.Sampler != model.FastSampler {
			// Every engine with the original sampler makes its own alias tables, which takes far longer than these runs.
			backends = []model.Backend{cputest.Tuned, cpu.Reference()}
		}
		testkit.Agree(t, p, backends...)
	}
}

// With p = 1 the two first cases infect all six susceptibles at once, and those have nobody left to infect. With p = 0
// the first cases are the peak. With one of each and p = 1, the peak of 1 is reached twice, and the first time counts.
func TestEpidemicsOnPaper(t *testing.T) {
	for _, row := range []struct {
		keys     string
		series   [][]float64 // The columns are S, I, R and the cases so far.
		outcomes map[string]float64
	}{
		{
			keys:     "population=9 init=I=2,R=1 p=1",
			series:   [][]float64{{6, 0, 0}, {2, 6, 0}, {1, 3, 9}, {2, 8, 8}},
			outcomes: map[string]float64{"final_size": 8, "peak": 6, "peak_time": 1, "duration": 2},
		},
		{
			keys:     "population=9 init=I=2,R=1 p=0",
			series:   [][]float64{{6, 6}, {2, 0}, {1, 3}, {2, 2}},
			outcomes: map[string]float64{"final_size": 2, "peak": 2, "peak_time": 0, "duration": 1},
		},
		{
			keys:     "population=2 p=1",
			series:   [][]float64{{1, 0, 0}, {1, 1, 0}, {0, 1, 2}, {1, 2, 2}},
			outcomes: map[string]float64{"final_size": 2, "peak": 1, "peak_time": 0, "duration": 2},
		},
	} {
		for _, keys := range []string{row.keys, row.keys + " sampler=fast", row.keys + " individuals=true"} {
			for _, b := range []model.Backend{cputest.Tuned, cpu.Reference()} {
				s := testkit.Run(t, b, testkit.Plan(t, "reedfrost "+keys))
				for c, want := range row.series {
					if got := s.Series().Columns[c]; !slices.Equal(got.Mean, want) {
						t.Errorf("%s on %s: %s is %v, want %v", keys, b.Name(), got.Name, got.Mean, want)
					}
				}
				for name, want := range row.outcomes {
					testkit.Near(t, keys+" on "+b.Name()+": "+name, s.Result().Outcomes[name].Mean, want, 0)
				}
			}
		}
	}
}

// exactFinalSizes returns the distribution of the final size, from the forward equation.
func exactFinalSizes(t *testing.T, p *plan.Plan) *model.Law {
	t.Helper()
	solver, err := p.Rule.Exact(p)
	testkit.OK(t, err)
	distribution, err := solver.Solve(t.Context())
	testkit.OK(t, err)
	return distribution
}

// The values are from a separate program, but for the last two rows, in which the result is certain.
func TestFinalSizeHasItsExactMoments(t *testing.T) {
	for _, row := range []struct {
		susceptibles          int
		p, mean, sd, noSpread float64
	}{
		{susceptibles: 499, p: 0.0045, mean: 364.1281, sd: 151.0611, noSpread: 0.105339},
		{susceptibles: 124, p: 0.01, mean: 20.2291, sd: 24.8085, noSpread: 0.287584},
		{susceptibles: 349, p: 0.01, mean: 326.8113, sd: 61.0420, noSpread: 0.029970},
		{susceptibles: 499, p: 0.01, mean: 493.1647, sd: 40.9855, noSpread: 0.006637},
		{susceptibles: 124, p: 0.002, mean: 1.3283, sd: 0.7563, noSpread: 0.780166},
		{susceptibles: 7, p: 1, mean: 8, sd: 0, noSpread: 0},
		{susceptibles: 7, p: 0, mean: 1, sd: 0, noSpread: 1},
	} {
		p := testkit.Plan(t, fmt.Sprintf("reedfrost population=500 init=R=%d p=%v runs=200000", 499-row.susceptibles, row.p))
		exact := exactFinalSizes(t, p)
		testkit.Near(t, "the mean", exact.Mean, row.mean, 5e-5)
		testkit.Near(t, "the SD", exact.SD, row.sd, 5e-5)
		testkit.Near(t, "the probability of size 1", exact.Chances[0], row.noSpread, 5e-7)
		testkit.Mean(t, testkit.Result(t, cputest.Tuned, p), "final_size", row.mean, 0)
	}
}

// checkFinalSizes makes a chi-square test of the final sizes of some runs against their exact distribution.
func checkFinalSizes(t *testing.T, keys string) {
	t.Helper()
	p := testkit.Plan(t, "reedfrost "+keys)
	exact := exactFinalSizes(t, p)
	counts := make([]float64, len(exact.Chances))
	for bin := range testkit.Run(t, cputest.Tuned, p).Totals.Outcome[p.OutcomeIndex(plan.FinalSize)].Bins() {
		counts[int(bin.Low)-exact.Least] = float64(bin.Count)
	}
	if pValue := testkit.ChiSquare(counts, exact.Chances); pValue < 1e-4 {
		t.Errorf("%s: the p-value is %v", keys, pValue)
	}
}

func TestBothFormsFollowTheExactDistribution(t *testing.T) {
	checkFinalSizes(t, "population=100 p=0.02 runs=20000")
	checkFinalSizes(t, "population=200 p=0.01 runs=20000 sampler=fast")
	checkFinalSizes(t, "population=60 p=0.03 init=R=10% individuals=true runs=2000")
}

func TestBothFormsFollowTheExactDistributionOverManyRuns(t *testing.T) {
	testkit.Slow(t)
	checkFinalSizes(t, "population=500 p=0.0045 runs=2e6")
	checkFinalSizes(t, "population=2000 p=0.001 init=I=2 runs=2e5") // This is too large for the alias tables.
	checkFinalSizes(t, "population=500 p=0.0045 runs=5e6 sampler=fast")
	checkFinalSizes(t, "population=2000 p=0.001 init=I=2 runs=5e6 sampler=fast")
	checkFinalSizes(t, "population=100 p=0.05 init=I=20 runs=5e6 sampler=fast") // Here most are infected at once.
	checkFinalSizes(t, "population=300 p=0.006 init=R=10% individuals=true runs=30000")
}

// With R0 = 2, the final size equation z = 1 - exp(-2z) has the root 0.7968.
func TestAttackRateOfALargePopulation(t *testing.T) {
	for keys, tolerance := range map[string]float64{
		"population=1e8 p=2e-8 runs=100":              5e-5,
		"population=2e9 p=1e-9 runs=100":              5e-5,
		"population=2e9 p=1e-9 runs=100 sampler=fast": 5e-5,
		"population=4e6 p=5e-7 individuals=true":      4 * 0.92 / math.Sqrt(4e6),
	} {
		p := testkit.Plan(t, "reedfrost init=I=100 "+keys)
		finalSize := testkit.Result(t, cputest.Tuned, p).Outcomes["final_size"].Mean
		testkit.Near(t, keys, finalSize/float64(p.Population), 0.7968, tolerance)
	}
}

package mixed_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit"
)

// finalSizeDistribution returns the probability of each final size of SIR, with one first case among n people. It follows
// the embedded jump chain: with s susceptibles, the next event is an infection with a probability that does not depend
// on how many are infectious.
func finalSizeDistribution(n int, pairRate, gamma float64) []float64 {
	distribution := make([]float64, n+1)
	// visits[i] is the probability that the chain passes through s susceptible and i infectious people.
	visits := make([]float64, n+2)
	visits[1] = 1
	for s := n - 1; s >= 0; s-- {
		infection := pairRate * float64(s) / (pairRate*float64(s) + gamma)
		afterInfection := make([]float64, n+2)
		for i := n; i > 0; i-- {
			afterInfection[i+1] = visits[i] * infection
			visits[i-1] += visits[i] * (1 - infection)
		}
		distribution[n-s] = visits[0]
		visits = afterInfection
	}
	return distribution
}

func TestFinalSizeHasItsExactDistribution(t *testing.T) {
	manyRuns := " runs=100000"
	if testing.Short() {
		manyRuns = " runs=10000"
	}
	// Under either kind of incidence, a pair transmits at the rate 0.1.
	want := finalSizeDistribution(20, 0.1, 1)
	for _, keys := range []string{"beta=2", "beta=.1 incidence=density"} {
		p := testkit.Plan(t, "mixed population=20 gamma=1 every=10 "+keys+manyRuns)
		counts := make([]float64, len(want))
		for bin := range testkit.Run(t, cputest.Tuned, p).Histogram(plan.FinalSize).Bins() {
			counts[bin.Low] = float64(bin.Count)
		}
		if pValue := testkit.ChiSquare(counts, want); !(pValue > 1e-4) {
			t.Errorf("%s: p = %v", keys, pValue)
		}
	}
}

// On shares in place of counts, the clock would run a thousand times slow.
func TestALoneCaseRecoversAtItsRate(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "mixed population=1000 beta=0 gamma=.2 time=10 runs=100000"))
	testkit.Near(t, "extinction", r.Extinction.Share, 1-math.Exp(-0.2*10), 0.0044)
}

// Of two people, the second is infected at the rate beta/2 = 3 while the first recovers at the rate 1. So the peak is 2
// with the probability 3/4, and it then comes after a mean time of 1/4.
func TestPeakOfTwoPeople(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "mixed population=2 beta=6 gamma=1 runs=10000"))
	testkit.Mean(t, r, "peak", 1+0.75, 0)
	testkit.Mean(t, r, "peak_time", 0.75*0.25, 0)
}

// With no infection, each case is left at a time with the probability exp(-integral of gamma). With few cases, the
// draw that is pending at a change weighs much.
func TestSamplesFollowAChangingHazard(t *testing.T) {
	const cases, runs = 2, 10000
	p := testkit.Scenario(t, `model = "mixed"
		population = 10
		init = { I = 2 }
		runs = 10000
		time = 4
		every = 1
		beta = 0
		gamma = 0.25
		change = [{ time = 1.5, gamma = 1 }, { time = 2, gamma = 0 }, { time = 3, gamma = 0.5 }]`)
	infectious := testkit.Run(t, cputest.Tuned, p).Series().Columns[1].Mean
	for time, cumulativeHazard := range []float64{0, 0.25, 0.875, 0.875, 1.375} {
		survival := math.Exp(-cumulativeHazard)
		standardError := math.Sqrt(cases * survival * (1 - survival) / runs)
		testkit.Near(t, "the mean of I", infectious[time], cases*survival, 4*standardError)
	}
}

func TestALargePopulationFollowsTheEquations(t *testing.T) {
	const keys = " population=1e5 init=I=5% time=30 " + testkit.SEQIJR
	manyRuns := " runs=40"
	if testing.Short() {
		manyRuns = " runs=10"
	}
	equations := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "ode"+keys))
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "mixed"+keys+manyRuns))
	testkit.Mean(t, r, "final_size", equations.Outcomes["final_size"].Mean, 0)
}

func TestRunsRepeatOnAnyThreadsAndKernels(t *testing.T) {
	testkit.Agree(t, testkit.Plan(t, "mixed population=300 time=20 runs=20 "+testkit.SIRS), cputest.TunedVariants()...)
}

func TestRunsGoOnFromAnyPause(t *testing.T) {
	testkit.Relay(t, testkit.Scenario(t, `model = "mixed"
		population = 300000
		disease = "sirs"
		set = { beta = 0.6, gamma = 0.5, xi = 0.2 }
		time = 30
		init = { I = "5%" }
		change = [{ time = 4, beta = 0.9 }, { time = 9, gamma = 1 }]`), cputest.Tuned)
}

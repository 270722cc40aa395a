package cpu_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/analysis/golly"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestLatticesAgreeWithReference(t *testing.T) {
	for _, p := range append(testkit.LatticeCases(t),
		testkit.Plan(t, "gh size=1100x700 soup=true steps=19 neighborhood=moore"), // large enough for several threads
		testkit.Plan(t, "gh size=2048x300 soup=true steps=35 every=17 boundary=closed"),
		testkit.Plan(t, "lattice size=1100x300 init=I=5% steps=4 "+testkit.SIRS),
	) {
		testkit.Agree(t, p, cputest.WithReference()...)
	}
}

func TestAnyLatticeAgreesWithReference(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		shape := fmt.Sprintf(" size=%dx%d neighborhood=%s boundary=%s steps=%d seed=%d ",
			rapid.IntRange(1, 600).Draw(r, "width"), rapid.IntRange(1, 12).Draw(r, "height"),
			rapid.SampledFrom([]string{"moore", "von-neumann"}).Draw(r, "neighborhood"),
			rapid.SampledFrom([]string{"wrap", "closed"}).Draw(r, "boundary"), rapid.IntRange(0, 20).Draw(r, "steps"), rapid.IntRange(0, 99).Draw(r, "seed"))
		a := rapid.IntRange(1, 255).Draw(r, "a")
		testkit.Agree(t, testkit.Plan(t, "gh soup=true"+shape+fmt.Sprintf("infectious-steps=%d immune-steps=%d", a, rapid.IntRange(0, 255-a).Draw(r, "g"))), cputest.WithReference()...)
		testkit.Agree(t, testkit.Plan(t, "lattice init=I=20%"+shape+testkit.SEQIJR), cputest.WithReference()...)
	})
}

func TestGHEqualsGolly(t *testing.T) {
	testkit.Tools(t, "bgolly")
	for _, keys := range []string{
		"size=101x67", "size=64x50 neighborhood=moore boundary=closed", "size=40x41 infectious-steps=20 immune-steps=9",
		"size=80x33 infectious-steps=1 immune-steps=2", "size=33x80 infectious-steps=1 immune-steps=4 neighborhood=moore boundary=closed",
	} {
		p := testkit.Plan(t, "gh soup=true steps=57 "+keys)
		job, err := golly.NewJob(p, t.TempDir())
		testkit.OK(t, err)
		theirs, err := job.State(t.Context(), p.Steps)
		testkit.OK(t, err)
		ours := testkit.FinalCells(t, cputest.Tuned, p)
		if x, y, differs := planes.FirstDifference(ours, theirs); differs || ours.Histogram(p.Cells.States())[1] == 0 {
			t.Errorf("%s: differs at %d,%d, or died out", keys, x, y)
		}
	}
}

func TestGHProperties(t *testing.T) {
	for _, rule := range [][2]int{{5, 3}, {2, 1}, {7, 2}, {4, 0}} {
		a, g := rule[0], rule[1]
		keys := fmt.Sprintf("gh size=30 steps=200 infectious-steps=%d immune-steps=%d ", a, g)
		for stage := 1; stage <= a; stage++ {
			if stage <= g {
				if r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys+fmt.Sprint("init=I=25 stage=", stage))); !*r.Extinct || r.Cycle != nil {
					t.Errorf("%s: cases at stage %d did not die out", keys, stage)
				}
				continue
			}
			c := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys+fmt.Sprint("stage=", stage))).Cycle
			if c == nil || c.Period != a+g+1 {
				t.Fatalf("%s, stage %d: cycle %+v", keys, stage, c)
			}
			for name, parts := range map[string]int{"S": 1, "I": a, "R": g} {
				testkit.Near(t, "the mean of "+name, c.Mean[name], 900*float64(parts)/float64(a+g+1), 1e-9)
			}
		}
	}
	if r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "gh size=8 init=I=100% steps=20")); !*r.Extinct || r.Outcomes["duration"].Mean != 1 {
		t.Errorf("a lattice wholly in its last stage should die in one step: %+v", r)
	}
}

// A wave that runs round a ring has constant counts, so only the fingerprint can find its period.
func TestPeriodOfATravelingWave(t *testing.T) {
	ring := testkit.File(t, "ring.csv", "2,1"+strings.Repeat(",0", 35)+"\n")
	c := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "gh infectious-steps=1 immune-steps=1 steps=100", "load="+ring)).Cycle
	if c == nil || c.Period != 37 || c.Transient != 0 {
		t.Errorf("cycle %+v, want period 37 from the start", c)
	}
}

func TestSIRSEquilibrium(t *testing.T) {
	series := testkit.Run(t, cputest.Tuned, testkit.Plan(t, "lattice size=512 init=I=33.3%,R=33.3% steps=400 "+testkit.SIRS)).Series()
	for c, want := range []float64{0.306, 0.231, 0.463} {
		testkit.Near(t, series.Columns[c].Name, stat.Mean(series.Columns[c].Mean[200:], nil)/(512*512), want, 0.002)
	}
}

// The middle of a 3x3 lattice has two I, an E and a J beside it.
func TestOneStepHasTheChancesOfTheDefinition(t *testing.T) {
	const runs = 40000
	start := testkit.File(t, "start.csv", "5,3,5\n1,0,3\n5,4,5\n")
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, fmt.Sprint("lattice steps=1 runs=", runs, " ", testkit.SEQIJR), "load="+start))
	infection := 1 - 0.4*0.4*(1-0.06)*(1-0.12)
	for name, want := range map[string]float64{
		"S": 1 - infection, "E": infection + 0.7, "Q": 0.1, "I": 0.2 + 2*0.74, "J": 2*0.2 + 0.95, "R": 4 + 2*0.05 + 0.04, "D": 0.03,
	} {
		testkit.Near(t, name, r.Final[name], want, 4*math.Sqrt(0.55/runs))
	}
	testkit.Mean(t, r, "final_size", 4+infection, 0)
}

func TestSamplingIntervalChangesOnlyThePeak(t *testing.T) {
	for _, keys := range []string{"gh size=50 stage=2 steps=90", "lattice size=30 beta=.5 gamma=.3"} {
		want := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys))
		for _, every := range []string{"every=7", "every=16", "every=1000"} {
			got := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys, every))
			for _, name := range []string{"duration", "final_size"} {
				testkit.Near(t, name, got.Outcomes[name].Mean, want.Outcomes[name].Mean, 0)
			}
			if got.Digest != want.Digest || got.StillGoing != 0 {
				t.Errorf("%s %s: digest %s, want %s", keys, every, got.Digest, want.Digest)
			}
		}
	}
}

package gh_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/analysis/golly"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestTunedAgreesWithReference(t *testing.T) {
	for _, p := range testkit.LatticePlans(t) {
		if p.Excitable {
			testkit.Agree(t, p, cputest.WithReference()...)
		}
	}
}

func TestSeveralThreadsAgreeWithReference(t *testing.T) {
	// This is about the smallest lattice that two threads share.
	testkit.Agree(t, testkit.Plan(t, "gh size=3x8200 soup=true steps=11 neighborhood=moore"), cputest.WithReference()...)
}

func TestLargeLatticesAgreeWithReference(t *testing.T) {
	testkit.Slow(t)
	for _, keys := range []string{"size=1100x700 steps=19 neighborhood=moore", "size=2048x300 steps=35 every=17 boundary=closed"} {
		testkit.Agree(t, testkit.Plan(t, "gh soup=true "+keys), cputest.WithReference()...)
	}
}

func TestAnyLatticeAgreesWithReference(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		width := rapid.IntRange(1, 600).Draw(r, "width")
		height := rapid.IntRange(1, 12).Draw(r, "height")
		a := rapid.IntRange(1, 255).Draw(r, "a")
		g := rapid.IntRange(0, 255-a).Draw(r, "g")
		p := testkit.Plan(t, fmt.Sprintf("gh soup=true size=%dx%d infectious-steps=%d immune-steps=%d", width, height, a, g),
			"neighborhood="+rapid.SampledFrom([]string{"moore", "von-neumann"}).Draw(r, "neighborhood"),
			"boundary="+rapid.SampledFrom([]string{"wrap", "closed"}).Draw(r, "boundary"),
			fmt.Sprint("steps=", rapid.IntRange(0, 20).Draw(r, "steps")),
			fmt.Sprint("seed=", rapid.IntRange(0, 99).Draw(r, "seed")))
		testkit.Agree(t, p, cputest.WithReference()...)
	})
}

// With a = 2 and g = 1, a case at the closed end of a row sends a wave along it, and does not catch it again.
func TestAWaveOnPaper(t *testing.T) {
	start := testkit.File(t, "row.csv", "1,0,0,0,0\n")
	for steps, want := range [][]uint8{{1, 0, 0, 0, 0}, {2, 1, 0, 0, 0}, {3, 2, 1, 0, 0}, {0, 3, 2, 1, 0}, {0, 0, 3, 2, 1}, {0, 0, 0, 3, 2}} {
		p := testkit.Plan(t, fmt.Sprint("gh infectious-steps=2 immune-steps=1 boundary=closed steps=", steps), "load="+start)
		for _, b := range cputest.WithReference() {
			got := make([]uint8, len(want))
			testkit.FinalCells(t, b, p).Unpack(0, got)
			if !slices.Equal(got, want) {
				t.Errorf("after %d steps %s has %v, want %v", steps, b.Name(), got, want)
			}
		}
	}
}

func TestCellsAreThoseOfGolly(t *testing.T) {
	testkit.Tools(t, "bgolly")
	for _, keys := range []string{
		"size=101x67",
		"size=64x50 neighborhood=moore boundary=closed",
		"size=40x41 infectious-steps=20 immune-steps=9",
		"size=80x33 infectious-steps=1 immune-steps=2",
		"size=33x80 infectious-steps=1 immune-steps=4 neighborhood=moore boundary=closed",
	} {
		p := testkit.Plan(t, "gh soup=true steps=57 "+keys)
		job, err := golly.NewJob(p, t.TempDir())
		testkit.OK(t, err)
		theirs, err := job.State(t.Context(), p.Steps)
		testkit.OK(t, err)
		ours := testkit.FinalCells(t, cputest.Tuned, p)
		if x, y, differs := planes.FirstDifference(ours, theirs); differs {
			t.Errorf("%s: the cells differ at %d,%d", keys, x, y)
		}
		if ours.Histogram(p.Cells.States())[1] == 0 {
			t.Errorf("%s: the infection died out, so the comparison shows little", keys)
		}
	}
}

// First cases at a stage up to g die out. A single one at a later stage is reinfected for ever, with the period a+g+1,
// and the time averages of S, I and R are then as 1 : a : g.
func TestTheFirstStageDecidesWhetherInfectionPersists(t *testing.T) {
	for _, rule := range [][2]int{{5, 3}, {2, 1}, {7, 2}, {4, 0}} {
		a, g := rule[0], rule[1]
		for stage := 1; stage <= a; stage++ {
			keys := fmt.Sprintf("gh size=30 steps=200 infectious-steps=%d immune-steps=%d stage=%d", a, g, stage)
			if stage <= g {
				r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys, "init=I=25"))
				if !*r.Extinct || r.Cycle != nil {
					t.Errorf("%s: the cases did not die out", keys)
				}
				continue
			}
			c := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys)).Cycle
			if c == nil || c.Period != a+g+1 {
				t.Fatalf("%s: the cycle is %+v", keys, c)
			}
			for name, parts := range map[string]int{"S": 1, "I": a, "R": g} {
				testkit.Near(t, "the mean of "+name, c.Mean[name], 900*float64(parts)/float64(a+g+1), 1e-9)
			}
		}
	}
}

func TestALatticeWhollyInItsLastStageDiesInOneStep(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "gh size=8 init=I=100% steps=20"))
	if !*r.Extinct || r.Outcomes["duration"].Mean != 1 {
		t.Errorf("the result is %+v", r)
	}
}

// A wave that runs round a ring has constant counts, so only the fingerprint can find its period.
func TestPeriodOfATravelingWave(t *testing.T) {
	ring := testkit.File(t, "ring.csv", "2,1"+strings.Repeat(",0", 35)+"\n")
	c := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "gh infectious-steps=1 immune-steps=1 steps=100", "load="+ring)).Cycle
	if c == nil || c.Period != 37 || c.Transient != 0 {
		t.Errorf("the cycle is %+v, want the period 37 from the start", c)
	}
}

// From an interval of 16 on, the engine skips counting between samples.
func TestSamplingIntervalChangesOnlyThePeak(t *testing.T) {
	const keys = "gh size=50 stage=2 steps=90"
	want := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys))
	for _, every := range []string{"every=7", "every=16", "every=1000"} {
		got := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys, every))
		testkit.Near(t, "the duration", got.Outcomes["duration"].Mean, want.Outcomes["duration"].Mean, 0)
		if got.Digest != want.Digest || got.StillGoing != 0 {
			t.Errorf("%s: the digest is %s, want %s", every, got.Digest, want.Digest)
		}
	}
}

// The waves of a few cases spread until sweeping the rows is quicker. They then meet and die out, and a paint starts one
// more, for which the engine must have gone back to tiles.
func TestTheEngineChangesMethodBothWays(t *testing.T) {
	for _, every := range []int{1, 40} {
		p := testkit.Scenario(t, fmt.Sprintf(`model = "gh"
			size = "1100x90"
			infectious-steps = 2
			immune-steps = 9
			stage = 1
			init = { I = 24 }
			steps = 330
			every = %d
			paint = [{ time = 300, compartment = "I", at = ["1099,0"] }]`, every))
		if !testing.Short() {
			testkit.Agree(t, p, cputest.WithReference()...)
		}

		r, err := cells.Open(public.Of(cputest.Tuned), p, 0, engine.Keep{})
		testkit.OK(t, err)
		var inRows []bool
		for !engine.Done(r, p) {
			inRows = append(inRows, r.Kernel.(interface{ InRows() bool }).InRows())
			testkit.OK(t, r.Advance(float64(r.Step+10), false))
		}
		if methods := slices.Compact(inRows); !slices.Equal(methods, []bool{false, true, false}) {
			t.Errorf("with every=%d, whether the cells were in rows went %v", every, methods)
		}
	}
}

// The immune cells soon recover and leave one small outbreak, at a time when the rows are swept without counting. Tiles
// count only changes, so they must not take over until the rows have been counted.
func TestTilesTakeOverOnlyFromCountedRows(t *testing.T) {
	testkit.Agree(t, testkit.Plan(t, "gh size=1100x64 source=5,5 init=R=10% steps=40 every=40"), cputest.WithReference()...)
}

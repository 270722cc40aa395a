package lattice_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/cpu/internal/lattice"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestTunedAgreesWithReference(t *testing.T) {
	for _, p := range testkit.LatticePlans(t) {
		if p.HasDisease() {
			testkit.Agree(t, p, cputest.WithReference()...)
		}
	}
}

func TestSeveralThreadsAgreeWithReference(t *testing.T) {
	testkit.Agree(t, testkit.Plan(t, "lattice size=1100x300 init=I=5% steps=4 "+testkit.SIRS), cputest.WithReference()...)
}

func TestAnyLatticeAgreesWithReference(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		width := rapid.IntRange(1, 600).Draw(r, "width")
		height := rapid.IntRange(1, 12).Draw(r, "height")
		p := testkit.Plan(t, fmt.Sprintf("lattice init=I=20%% size=%dx%d %s", width, height, testkit.SEQIJR),
			"neighborhood="+rapid.SampledFrom([]string{"moore", "von-neumann"}).Draw(r, "neighborhood"),
			"boundary="+rapid.SampledFrom([]string{"wrap", "closed"}).Draw(r, "boundary"),
			fmt.Sprint("steps=", rapid.IntRange(0, 20).Draw(r, "steps")),
			fmt.Sprint("seed=", rapid.IntRange(0, 99).Draw(r, "seed")))
		testkit.Agree(t, p, cputest.WithReference()...)
	})
}

// The shares are from a separate program, written with NumPy.
func TestSIRSEquilibrium(t *testing.T) {
	p := testkit.Plan(t, "lattice size=512 init=I=33.3%,R=33.3% steps=400 "+testkit.SIRS)
	series := testkit.Run(t, cputest.Tuned, p).Series()
	for c, want := range []float64{0.306, 0.231, 0.463} {
		column := series.Columns[c]
		testkit.Near(t, column.Name, stat.Mean(column.Mean[200:], nil)/(512*512), want, 0.002)
	}
}

// The susceptible in the middle of a 3x3 lattice has two I, an E and a J beside it, and the corners are R.
func TestOneStepHasTheProbabilitiesOfTheDefinition(t *testing.T) {
	const runs = 40000
	start := testkit.File(t, "start.csv", "5,3,5\n1,0,3\n5,4,5\n")
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, fmt.Sprint("lattice steps=1 runs=", runs, " ", testkit.SEQIJR), "load="+start))
	infection := 1 - 0.4*0.4*(1-0.06)*(1-0.12)
	for name, want := range map[string]float64{
		"S": 1 - infection,
		"E": infection + 0.7,
		"Q": 0.1,
		"I": 0.2 + 2*0.74,
		"J": 2*0.2 + 0.95,
		"R": 4 + 2*0.05 + 0.04,
		"D": 0.03,
	} {
		testkit.Near(t, name, r.Final[name], want, 4*math.Sqrt(0.55/runs))
	}
	testkit.Mean(t, r, "final_size", 4+infection, 0)
}

// Vaccination and infection are both certain, and vaccination is listed first. The four neighbors of the first case are
// infected all the same, in the step in which it recovers, and the other 20 cells are vaccinated.
func TestInfectionIsTriedFirst(t *testing.T) {
	p := testkit.Scenario(t, `model = "lattice"
		size = 5
		steps = 1
		[disease]
		compartments = ["S", "I", "R", "V"]
		transition = [{ from = "S", to = "V", rate = 1 }, { from = "S", to = "I", rate = 1, by = "I" }, { from = "I", to = "R", rate = 1 }]`)
	for _, b := range cputest.WithReference() {
		final := testkit.Result(t, b, p).Final
		for name, want := range map[string]float64{"S": 0, "I": 4, "R": 1, "V": 20} {
			testkit.Near(t, name+" on "+b.Name(), final[name], want, 0)
		}
	}
}

func TestSamplingIntervalChangesNoOutcome(t *testing.T) {
	const keys = "lattice size=30 beta=.5 gamma=.3"
	want := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys))
	for _, every := range []string{"every=7", "every=16", "every=1000"} {
		got := testkit.Result(t, cputest.Tuned, testkit.Plan(t, keys, every))
		for _, name := range []string{"duration", "final_size", "peak"} {
			testkit.Near(t, name, got.Outcomes[name].Mean, want.Outcomes[name].Mean, 0)
		}
		if got.Digest != want.Digest || got.StillGoing != 0 {
			t.Errorf("%s: the digest is %s, want %s", every, got.Digest, want.Digest)
		}
	}
}

func TestACellIsBusyForItsSojournTimesIfTheEpidemicBurnsOut(t *testing.T) {
	for keys, want := range map[string]int{
		"disease=seir beta=.5 sigma=.25 gamma=.125": 4 + 8,
		"beta=.5 gamma=.125 steps=70":               70,
		"steps=90 " + testkit.SIRS:                  90,
	} {
		if got := lattice.BusySteps(testkit.Plan(t, "lattice "+keys)); got != want {
			t.Errorf("%s: a cell is busy for %d steps, want %d", keys, got, want)
		}
	}
}

// The first two start in rows. The others start in tiles, which a paint or their own growth then fills.
func TestFlatLatticesAgreeWithReference(t *testing.T) {
	for _, keys := range []string{
		"size=10305x1 init=I=20% steps=5 " + testkit.SIRS,
		"size=10240x2 init=I=20% steps=5 neighborhood=moore " + testkit.SEQIJR,
		"size=257x3 disease=sis beta=.9 gamma=.3 steps=150 runs=2 boundary=closed neighborhood=moore",
	} {
		testkit.Agree(t, testkit.Plan(t, "lattice "+keys), cputest.WithReference()...)
	}
	testkit.Agree(t, testkit.Scenario(t, `model = "lattice"
		size = "3000x1"
		steps = 30
		beta = 0.9
		gamma = 0.1
		paint = [{ time = 9, compartment = "I", at = ["0,0", "1200,0"] }, { time = 20, compartment = "S", at = ["9,0", "99,0"] }]`), cputest.WithReference()...)
}

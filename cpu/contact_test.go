package cpu_test

import (
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/cpu/internal/cputest"
	"github.com/epigpu/epigpu/internal/analysis/compare"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func TestBothContactEnginesHaveOneLaw(t *testing.T) {
	const keys = "contact graph=ba:n=60,m=2 runs=3000 "
	for _, p := range []*plan.Plan{
		testkit.Plan(t, keys+"disease=sis beta=.4 gamma=.7 init=I=5 time=8 weights=exponential"),
		testkit.Plan(t, keys+"disease=seir beta=.6 sigma=1 gamma=.5 duration=I=gamma:shape=3,E=fixed weights=degree immunize=random immunize-share=.1"),
		testkit.Plan(t, keys+"time=15 duration=I=weibull:shape=2,R=lognormal:sigma=.5 "+testkit.SIRS),
		testkit.Plan(t, keys+"time=10 mean-weight=2 "+testkit.SEQIJR),
		// Here an infection cuts short the stay of someone who is spreading, and edits come on the way.
		testkit.Scenario(t, `model = "contact"
			graph = "er:n=30,m=70"
			runs = 6000
			time = 5
			init = { I = 6, J = 3 }
			set = { b = 0.3, g = 0.5 }
			duration = { I = "fixed" }
			change = [{ time = 1.5, b = 0.6, g = 0.8 }]
			paint = [{ time = 2, compartment = "J", at = [1, 2] }]
			[disease]
			compartments = ["S", "I", "J"]
			parameters = ["b", "g"]
			transition = [{ from = "S", to = "I", rate = "b", by = "I" }, { from = "S", to = "J", rate = 0.2, by = "J" },
				{ from = "I", to = "J", rate = 0.5, by = "J" }, { from = "I", to = "S", rate = "g" }, { from = "J", to = "S", rate = 1.5 }]`),
	} {
		testkit.Agree(t, p, cputest.Tuned, cpu.Reference())
	}
}

// skewed runs another plan than it is given.
type skewed struct {
	engine.Backend
	plan *plan.Plan
}

func (s skewed) NewBatch(_ *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return s.Backend.NewBatch(s.plan, schema)
}

func TestCompareCatchesTenPercentInARate(t *testing.T) {
	keys := "contact graph=er:n=100,m=250 init=I=5 runs=2000 "
	for _, wrong := range []string{"beta=.33 gamma=1", "beta=.3 gamma=1.1"} {
		verdict, err := compare.Run(t.Context(), testkit.Plan(t, keys+"beta=.3 gamma=1"),
			[]engine.Backend{skewed{public.Of(cputest.Tuned), testkit.Plan(t, keys+wrong)}, public.Of(cpu.Reference())}, func(*run.Session) {})
		testkit.OK(t, err)
		if verdict.Agree {
			t.Errorf("%s passed", wrong)
		}
	}
}

func TestContactRepeatsOnAnyThreads(t *testing.T) {
	p := testkit.Plan(t, "contact graph=ba:n=200,m=2 weights=exponential time=9 runs=50 "+testkit.SIRS)
	want := testkit.Run(t, cpu.New(cpu.Options{Threads: 1}), p).Totals
	for _, b := range slices.DeleteFunc(cputest.WithReference(), func(b model.Backend) bool { return b.Name() != "cpu" }) {
		if got := testkit.Run(t, b, p).Totals; got.Digest != want.Digest || got.Series.Trail != want.Series.Trail {
			t.Errorf("%s differs", b.Device())
		}
	}
}

// wellMixedLaw returns the law of SIR's final size: with s susceptibles, the next event is an infection
// with a chance that does not depend on the number of cases.
func wellMixedLaw(n int, pairRate, gamma float64) []float64 {
	law, reached := make([]float64, n+1), make([]float64, n+2) // by number of cases
	reached[1] = 1
	for s := n - 1; s >= 0; s-- {
		next := make([]float64, n+2)
		infection := pairRate * float64(s) / (pairRate*float64(s) + gamma)
		for i := n; i > 0; i-- {
			next[i+1], reached[i-1] = reached[i]*infection, reached[i-1]+reached[i]*(1-infection)
		}
		law[n-s], reached = reached[0], next
	}
	return law
}

func checkFinalSizes(t *testing.T, b model.Backend, p *plan.Plan, law []float64) {
	t.Helper()
	counts := make([]float64, len(law))
	for bin := range testkit.Run(t, b, p).Totals.Outcome[0].Bins() {
		counts[bin.Low] = float64(bin.Count)
	}
	if chance := testkit.ChiSquare(counts, law); !(chance > 1e-4) {
		t.Errorf("%s on %s: p = %v", p.Title(), b.Name(), chance)
	}
}

func TestCompleteGraphIsTheWellMixedChain(t *testing.T) {
	for _, b := range []model.Backend{cputest.Tuned, cpu.Reference()} {
		checkFinalSizes(t, b, testkit.Plan(t, "contact graph=complete:n=20 beta=.5 mean-weight=.2 gamma=1 runs=30000 every=10"), wellMixedLaw(20, 0.1, 1))
	}
}

func TestStaysHaveTheirMeanAndSpread(t *testing.T) {
	for law, sd := range map[string]float64{
		"exponential": 1, "fixed": 0, "gamma:shape=3": math.Sqrt(1.0 / 3), "weibull:shape=2": math.Sqrt(4/math.Pi - 1), "lognormal:sigma=.5": math.Sqrt(math.Expm1(0.25)),
	} {
		r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "contact graph=complete:n=1 beta=1 gamma=.25 runs=40000 duration=I="+law))
		testkit.Mean(t, r, "duration", 4, 0)
		testkit.Near(t, law, r.Outcomes["duration"].SD, 4*sd, 0.03*4*sd)
	}
}

// On one edge, the first tick that does anything is a recovery or else an infection.
func TestStepwiseOnOneEdge(t *testing.T) {
	r := testkit.Result(t, cputest.Tuned, testkit.Plan(t, "contact graph=complete:n=2 method=stepwise beta=.5 gamma=.2 runs=40000"))
	second := 0.8 * 0.5 / (0.2 + 0.8*0.5)
	testkit.Mean(t, r, "final_size", 1+second, 0)
	testkit.Mean(t, r, "duration", 5*(1/0.6+second*2/0.2), 0)
}

func TestEventDrivenTable(t *testing.T) {
	airports := "graph=" + testkit.Data(t, "airports/us-top500.txt")
	for _, row := range []struct {
		graph, keys string
		want        [4]float64 // mean and standard error, at beta 0.1 and at 0.5
	}{
		{airports, "init=I=14 weights=constant", [4]float64{191.0, 0.4, 370.4, 0.3}},
		{airports, "init=I=14 weights=exponential", [4]float64{183.8, 0.4, 344.8, 0.3}},
		{airports, "init=I=14 weights=file", [4]float64{125.5, 0.6, 221.3, 0.3}},
		{"graph=helix:side=26", "init=I=19", [4]float64{0.48, 0.04, 490.4, 0.5}},
	} {
		for i, beta := range []string{"beta=.1", "beta=.5"} {
			s, err := run.Whole(t.Context(), public.Of(cputest.Tuned), testkit.Plan(t, "contact disease=sis gamma=.5 mean-weight=1 time=20 runs=600 "+row.keys, row.graph, beta), false)
			testkit.OK(t, err)
			cases := s.Totals.Final[1]
			testkit.Near(t, row.keys+" "+beta, cases.Mean(), row.want[2*i], 4*math.Hypot(cases.SD()/math.Sqrt(600), row.want[2*i+1]))
		}
	}
	testkit.Mean(t, testkit.Result(t, cputest.Tuned, condMat(t, "contact weights=constant beta=.5 gamma=1")("runs=2000")), "final_size", 9512, 150)
}

package contact_test

import (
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
)

func TestBothEnginesHaveOneDistribution(t *testing.T) {
	keys := "contact graph=ba:n=60,m=2" + runs(3000)
	for _, p := range []*plan.Plan{
		testkit.Plan(t, keys+"disease=sis beta=.4 gamma=.7 init=I=5 time=8 weights=exponential"),
		testkit.Plan(t, keys+"disease=seir beta=.6 sigma=1 gamma=.5 duration=I=gamma:shape=3,E=fixed weights=degree immunize=random immunize-share=.1"),
		testkit.Plan(t, keys+"time=15 duration=I=weibull:shape=2,R=lognormal:sigma=.5 "+testkit.SIRS),
		testkit.Plan(t, keys+"time=10 mean-weight=2 "+testkit.SEQIJR),
		// Here an infection cuts short the sojourn of someone who is infectious, and edits come on the way.
		scenario(t, runs(6000)+`
			graph = "er:n=30,m=70"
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

// The changes are large and come while most sojourns are under way, so an engine that left those alone would stand out.
func TestBothEnginesHaveOneDistributionUnderChanges(t *testing.T) {
	const common = "\ngraph = 'er:n=30,m=60'\ninit = { I = 10 }\nbeta = 0.3\ntime = 6\n"
	for name, rest := range map[string]string{
		"recovery quickens": "gamma = 0.1\nchange = [{ time = 1, gamma = 1.5 }]",
		"recovery slows":    "gamma = 0.8\nduration = { I = 'gamma:shape=4' }\nchange = [{ time = 0.5, gamma = 0.15 }]",
		"recovery pauses":   "gamma = 0.5\nduration = { I = 'fixed' }\nchange = [{ time = 1, gamma = 0 }, { time = 2.5, gamma = 1 }]",
		"a lockdown":        "disease = 'sirs'\ngamma = 0.4\nxi = 0.1\nweights = 'exponential'\nchange = [{ time = 1, beta = 0 }, { time = 3, beta = 0.9, xi = 2 }]",
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Agree(t, scenario(t, runs(3000)+common+rest), cputest.Tuned, cpu.Reference())
		})
	}
}

// A miswiredBackend runs a plan of its own in place of the one that it is given.
type miswiredBackend struct {
	engine.Backend
	plan *plan.Plan
}

func (b miswiredBackend) NewBatch(_ *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return b.Backend.NewBatch(b.plan, schema)
}

// This shows that the tests above have the power to find a fault.
func TestCompareCatchesTenPercentInARate(t *testing.T) {
	testkit.Slow(t)
	const keys = "contact graph=er:n=100,m=250 init=I=5 runs=2000 "
	right := testkit.Plan(t, keys+"beta=.3 gamma=1")
	for _, wrong := range []string{"beta=.33 gamma=1", "beta=.3 gamma=1.1"} {
		miswired := miswiredBackend{Backend: public.Of(cputest.Tuned), plan: testkit.Plan(t, keys+wrong)}
		verdict, err := compare.Run(t.Context(), right, []engine.Backend{miswired, public.Of(cpu.Reference())}, func(*run.Session) {})
		testkit.OK(t, err)
		if verdict.Agree {
			t.Errorf("%s passed", wrong)
		}
	}
}

func TestRunsRepeatOnAnyThreadsAndKernels(t *testing.T) {
	for _, keys := range []string{
		"graph=ba:n=200,m=2 weights=exponential time=9 " + testkit.SIRS + runs(50),
		"graph=ba:n=50,m=2 method=stepwise beta=.5 gamma=.2" + runs(50),
	} {
		p := testkit.Plan(t, "contact "+keys)
		want := testkit.Run(t, cpu.New(cpu.Options{Threads: 1}), p).Totals
		for _, b := range cputest.TunedVariants() {
			got := testkit.Run(t, b, p).Totals
			if got.Digest != want.Digest || got.Series.Trail != want.Series.Trail {
				t.Errorf("%s differs on %s", keys, b.Device())
			}
		}
	}
}

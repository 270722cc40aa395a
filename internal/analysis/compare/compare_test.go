package compare_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/analysis/compare"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model"
)

func tuned() engine.Backend { return public.Of(cpu.New(cpu.Options{Threads: 1})) }

func tryCompare(t *testing.T, p *plan.Plan, b engine.Backend) (*compare.Comparison, error) {
	return compare.Run(t.Context(), p, []engine.Backend{b, public.Of(cpu.Reference())}, func(*run.Session) {})
}

// withReference compares a back end with the reference, and returns the verdict and its words.
func withReference(t *testing.T, p *plan.Plan, b engine.Backend) (*compare.Comparison, string) {
	t.Helper()
	verdict, err := tryCompare(t, p, b)
	testkit.OK(t, err)
	var words strings.Builder
	testkit.OK(t, verdict.Write(&words))
	return verdict, words.String()
}

// difference returns where a faulty back end differs from the reference, as it must.
func difference(t *testing.T, p *plan.Plan, faulty engine.Backend) *model.Difference {
	t.Helper()
	verdict, words := withReference(t, p, faulty)
	if verdict.Agree || verdict.Backends[0].Agrees || !verdict.Backends[1].Agrees {
		t.Fatalf("the fault was not found, or not in the first back end:\n%s", words)
	}
	if !strings.HasSuffix(words, "\ncpu and reference DIFFER: "+verdict.Difference.What+"\n") {
		t.Errorf("the words do not end with the difference:\n%s", words)
	}
	return verdict.Difference
}

func TestAgreementProvesNothingWhereTheCodeIsTheSame(t *testing.T) {
	const rates = " beta=.5 gamma=.4"
	for keys, independent := range map[string]bool{
		"gh size=9 steps=5":                                          true,
		"gh graph=ba:n=9,m=2 steps=5":                                true,
		"lattice size=9" + rates:                                     true,
		"reedfrost population=20 p=.1":                               true,
		"reedfrost population=20 p=.1 individuals=true":              true,
		"network graph=ba:n=9,m=2" + rates:                           true,
		"contact graph=ba:n=9,m=2 runs=30" + rates:                   true,
		"diffusion size=4 time=1 diffusion=I=1" + rates:              true,
		"contact graph=ba:n=9,m=2 runs=30 method=stepwise" + rates:   false,
		"mixed population=20" + rates:                                false,
		"ode population=20 time=1" + rates:                           false,
		"metapop graph=cities:n=2 time=2" + rates:                    false,
		"metapop graph=cities:n=2 time=2 deterministic=true" + rates: false,
	} {
		verdict, words := withReference(t, testkit.Plan(t, keys), tuned())
		if !verdict.Agree || verdict.Independent != independent || !strings.Contains(words, "\nThe back ends agree: ") {
			t.Errorf("%s: independent is %v, with\n%s", keys, verdict.Independent, words)
		}
		for _, text := range []string{words, verdict.Method} {
			if strings.Contains(text, "proves nothing about the model") == independent {
				t.Errorf("%s: independent should be %v, but it says\n%s", keys, independent, text)
			}
		}
	}
}

// A wrongPlan is a faulty back end, which runs another plan than the one that it is given.
type wrongPlan struct {
	engine.Backend
	plan *plan.Plan
}

func (b wrongPlan) NewRun(_ *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	return b.Backend.NewRun(b.plan, schema)
}

func (b wrongPlan) NewBatch(_ *plan.Plan, schema ensemble.Schema) (engine.Batch, error) {
	return b.Backend.NewBatch(b.plan, schema)
}

func TestAWrongCellIsLocated(t *testing.T) {
	// The infection starts 48 cells from 40,40 and moves one cell a step, so that cell stays susceptible until it is
	// painted. gh fuses 16 steps at a time, and step 21 is within its second stride.
	const paint = "\npaint = [{ time = 21, compartment = 'I', at = ['40,40'] }]"
	for _, model := range []string{"model = 'gh'", "model = 'lattice'\nbeta = 1\ngamma = 0"} {
		scenario := model + "\nsize = 64\nsource = '0,0'\nsteps = 40"
		d := difference(t, testkit.Scenario(t, scenario), wrongPlan{tuned(), testkit.Scenario(t, scenario+paint)})
		const want = "first at step 21 of run 0, where cell 40,40 is in state 1 against 0"
		if d.Step != 21 || !slices.Equal(d.Cell, []int{40, 40}) || d.What != want {
			t.Errorf("%s: got %+v", model, d)
		}
	}
}

// A wrongRuns is a faulty back end, which follows another plan in the runs that isFaulty picks.
type wrongRuns struct {
	engine.Backend
	plan     *plan.Plan
	isFaulty func(run int) bool
}

func (wrongRuns) NewBatch(*plan.Plan, ensemble.Schema) (engine.Batch, error) { return nil, nil }

func (b wrongRuns) NewRun(p *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	r, err := b.Backend.NewRun(p, schema)
	return faultyRun{Run: r, right: p, backend: b}, err
}

type faultyRun struct {
	engine.Run
	right   *plan.Plan
	backend wrongRuns
}

func (r faultyRun) Start(number int, listed *ensemble.Totals) error {
	p := r.right
	if r.backend.isFaulty(number) {
		p = r.backend.plan
	}
	return errors.Join(r.Run.Start(number, listed), r.Follow(p))
}

// On this ring, the infection takes two more nodes at each step. If transmission stops at step 3, seven nodes have
// had it, and step 4 lacks its two new cases.
const (
	ring             = "model = 'network'\ngraph = 'ws:n=20,k=2,p=0'\nbeta = 1\ngamma = 1\nruns = 11"
	stopTransmitting = "\nchange = [{ time = 3, beta = 0 }]"
)

func TestTheFirstWrongRunAndSampleAreLocated(t *testing.T) {
	for _, first := range []int{0, 6, 10} {
		isFaulty := func(run int) bool { return run == first || run == 10 }
		d := difference(t, testkit.Scenario(t, ring), wrongRuns{tuned(), testkit.Scenario(t, ring+stopTransmitting), isFaulty})
		if d.Run != first || d.Step != 4 || !strings.HasSuffix(d.What, "where [S I R cases] are [13 0 7 7] against [11 2 7 9]") {
			t.Errorf("with a fault in run %d, got %+v", first, d)
		}
	}
}

func TestAFaultThatDoesNotRepeatIsCalledSo(t *testing.T) {
	starts := 0
	onlyOnce := func(int) bool {
		starts++
		return starts == 1
	}
	d := difference(t, testkit.Scenario(t, ring), wrongRuns{tuned(), testkit.Scenario(t, ring+stopTransmitting), onlyOnce})
	if !strings.Contains(d.What, "does not repeat itself") {
		t.Errorf("got %+v", d)
	}
}

func TestAWrongSolutionIsFound(t *testing.T) {
	const keys = "ode population=100 time=2 beta=1 gamma="
	d := difference(t, testkit.Plan(t, keys+".5"), wrongPlan{tuned(), testkit.Plan(t, keys+".5000001")})
	if d.What != "in the solution of the equations" {
		t.Errorf("got %+v", d)
	}
}

func TestAFieldMustAgreeWithinItsTolerance(t *testing.T) {
	// Everyone starts infected, so the share in I is exp(-gamma t) everywhere.
	const keys = "diffusion size=4 time=1 dt=.01 diffusion=I=1 init=I=100% beta=0 gamma="
	verdict, words := withReference(t, testkit.Plan(t, keys+".5"), wrongPlan{tuned(), testkit.Plan(t, keys+".6")})
	if verdict.Agree || !strings.Contains(words, "past the tolerance") {
		t.Errorf("got\n%s", words)
	}
	testkit.Near(t, "the gap", *verdict.Backends[0].Gap, math.Exp(-0.5)-math.Exp(-0.6), 3e-4)

	verdict, words = withReference(t, testkit.Plan(t, keys+".5"), wrongPlan{tuned(), testkit.Plan(t, keys+".50001")})
	if !verdict.Agree || *verdict.Backends[0].Gap == 0 {
		t.Errorf("a gap of 6e-6 gives\n%s", words)
	}
}

func TestAWrongDistributionIsFound(t *testing.T) {
	// With no transmission, the duration is the one case's infectious period, whose mean and SD are 1/gamma.
	const keys = "contact graph=complete:n=2 beta=0 runs=400 gamma="
	verdict, words := withReference(t, testkit.Plan(t, keys+"1"), wrongPlan{tuned(), testkit.Plan(t, keys+".5")})
	if verdict.Agree || !strings.Contains(words, "DIFFER: by a statistical test, in the mean of duration") {
		t.Fatalf("got\n%s", words)
	}
	for _, test := range verdict.Tests {
		if test.Of == plan.Duration {
			testkit.Near(t, "the faulty mean", test.Means[0], 2, 4*2/math.Sqrt(400))
			testkit.Near(t, "the reference's mean", test.Means[1], 1, 4*1/math.Sqrt(400))
		} else if test.P != 1 {
			t.Errorf("a number that is the same in all runs differs %v", test)
		}
	}
}

func TestAStatisticalTestNeedsThirtyRuns(t *testing.T) {
	_, err := tryCompare(t, testkit.Plan(t, "contact graph=complete:n=2 beta=1 gamma=1 runs=29"), tuned())
	if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "at least 30 runs") {
		t.Errorf("got %v", err)
	}
}

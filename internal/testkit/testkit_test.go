package testkit

import (
	"fmt"
	"math"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A recorder notes that a check has failed, in place of failing the test.
type recorder struct {
	testing.TB
	failed bool
}

func (r *recorder) Errorf(string, ...any) { r.failed = true }

func wantVerdict(t *testing.T, what string, fails bool, check func(testing.TB)) {
	t.Helper()
	r := &recorder{TB: t}
	check(r)
	if r.failed != fails {
		t.Errorf("%s: the check failed is %v, want %v", what, r.failed, fails)
	}
}

// skewed is a back end that runs another plan than it is given.
type skewed struct {
	engine.Backend
	plan *plan.Plan
}

func (s skewed) NewRun(_ *plan.Plan, schema ensemble.Schema) (engine.Run, error) {
	return s.Backend.NewRun(s.plan, schema)
}

const lattice = "lattice size=16 init=I=20 steps=40 disease=sirs gamma=.2 xi=.1 "

func TestChecksOfBackEndsCanFail(t *testing.T) {
	p := Plan(t, lattice+"beta=.3")
	tuned := cpu.New(cpu.Options{Threads: 1})
	wrong := public.Publish(skewed{public.Of(tuned), Plan(t, lattice+"beta=.4")})
	wantVerdict(t, "Agree", false, func(t testing.TB) { Agree(t, p, tuned, cpu.Reference()) })
	wantVerdict(t, "Agree with another beta", true, func(t testing.TB) { Agree(t, p, wrong, cpu.Reference()) })
	wantVerdict(t, "Relay", false, func(t testing.TB) { Relay(t, p, tuned, cpu.Reference()) })
	wantVerdict(t, "Relay with another beta", true, func(t testing.TB) { Relay(t, p, tuned, wrong) })
}

func TestAgreeRefusesAModelWithNoReference(t *testing.T) {
	p := Plan(t, "mixed population=20 beta=.3 gamma=.2")
	wantVerdict(t, "Agree", true, func(t testing.TB) { Agree(t, p, cpu.New(cpu.Options{}), cpu.Reference()) })
}

// The standard errors are 30 / sqrt(100) = 3 and 4, which combine to 5. Four of those are 20.
func TestMeanAllowsFourStandardErrors(t *testing.T) {
	r := &model.Result{Runs: 100, Outcomes: map[string]model.Outcome{plan.Peak: {Mean: 50, SD: 30}}}
	for want, fails := range map[float64]bool{29.9: true, 30.1: false, 69.9: false, 70.1: true} {
		wantVerdict(t, fmt.Sprint("a mean of ", want), fails, func(t testing.TB) { Mean(t, r, plan.Peak, want, 4) })
	}
}

func TestChiSquare(t *testing.T) {
	// With 2 degrees of freedom, the p-value is exp(-x/2). Here x = 100/50 + 0 + 100/100 = 3.
	Near(t, "three classes", ChiSquare([]float64{60, 50, 90}, []float64{0.25, 0.25, 0.5}), math.Exp(-1.5), 1e-12)
	// The first two expect only 10 and 40, and are pooled into the first class above.
	Near(t, "pooled classes", ChiSquare([]float64{0, 60, 50, 90}, []float64{0.05, 0.2, 0.25, 0.5}), math.Exp(-1.5), 1e-12)
}

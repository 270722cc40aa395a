package equations_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// logistic is the number infectious in SI among 1000 people, from 10, where beta is 0.5.
func logistic(time float64) float64 { return 1000 / (1 + 99*math.Exp(-0.5*time)) }

func TestSIIsLogistic(t *testing.T) {
	for _, trial := range []struct {
		keys     string
		contacts float64
	}{
		{"beta=0.5", 1},
		{"beta=0.125", 4},
		{"beta=0.00025 incidence=density", 2},
	} {
		p := plantest.Plan(t, "ode disease=si population=1000 "+trial.keys)
		times := []float64{0, 1, 9.19, 30}
		rows, err := equations.New(p, []float64{990, 10}, trial.contacts).Rows(times)
		plantest.OK(t, err)
		for i, time := range times {
			infectious := logistic(time)
			plantest.AllNear(t, trial.keys, rows[i], []float64{1000 - infectious, infectious, infectious}, 1e-7)
		}
	}
}

func TestARisingPrevalencePeaksAtTheEnd(t *testing.T) {
	path := equations.New(plantest.Plan(t, "ode disease=si population=1000 beta=0.5"), []float64{990, 10}, 1)
	plantest.OK(t, path.Reach(4))
	outcomes := path.Outcomes()
	plantest.Near(t, "the peak", outcomes[plan.Peak], logistic(4), 1e-7)
	plantest.Equal(t, "the time of the peak", outcomes[plan.PeakTime], 4)
	plantest.Equal(t, "the duration", outcomes[plan.Duration], 4)
	plantest.Equal(t, "going and over", []bool{path.Going(), path.Over()}, []bool{true, false})
}

func TestAPrevalenceAtRestKeepsTheTimeOfItsFirstPeak(t *testing.T) {
	// SIS with R0 = 2 rests at N/2. From a ten-trillionth below that, it can rise only by what counts as rounding.
	path := equations.New(plantest.Plan(t, "ode disease=sis population=1000 beta=1 gamma=.5"), []float64{500 + 5e-11, 500 - 5e-11}, 1)
	plantest.OK(t, path.Reach(3))
	plantest.Equal(t, "the time of the peak", path.Outcomes()[plan.PeakTime], 0)
}

func TestSIRMeetsItsClosedForms(t *testing.T) {
	const people, beta, r0, s0 = 1000, 0.8, 4, 0.99
	path := equations.New(plantest.Plan(t, "ode population=1000 beta=.8 gamma=.2"), []float64{990, 10, 0}, 1)
	plantest.OK(t, path.ReachEnd(1e6))
	outcomes := path.Outcomes()

	// The quantity i + s - ln(s)/R0 is conserved. The epidemic ends where i is 0, and peaks where s is 1/R0.
	infectious := func(s float64) float64 { return 1 - s + math.Log(s/s0)/r0 }
	escaped := 0.0
	for range 100 {
		escaped = s0 * math.Exp(-r0*(1-escaped))
	}
	plantest.Near(t, "the final size", outcomes[plan.FinalSize], people*(1-escaped), 1e-6)
	plantest.Near(t, "the peak", outcomes[plan.Peak], people*infectious(1.0/r0), 1e-7)
	// Since ds/dt = -beta s i, the time to the peak is an integral over s.
	peakTime := quad.Fixed(func(s float64) float64 { return 1 / (beta * s * infectious(s)) }, 1.0/r0, s0, 200, nil, 0)
	plantest.Near(t, "the time of the peak", outcomes[plan.PeakTime], peakTime, 1e-7)

	// The end is measured from the height of the epidemic, and not from its start.
	left := path.Row()[1] / outcomes[plan.Peak]
	if left > 1e-9 || left < 0.5e-9 {
		t.Errorf("the run ends with the share %v of its peak, want just under a billionth", left)
	}
}

func TestSEQIJRMatchesSciPy(t *testing.T) {
	p := plantest.Plan(t, "ode population=1000000 init=I=10 disease=seqijr",
		"set=beta=.6,q=.1,epsilon=.05,l=.2,u1=.1,u2=.2,k=.2,sigma=.15,gamma1=.05,gamma2=.04,delta=.01")
	path := equations.New(p, p.Mixing.Start, 1)
	plantest.OK(t, path.Reach(100))
	got := p.ByCompartment(path.Row())
	for name, want := range map[string]float64{"S": 65507.03, "E": 14795.93, "Q": 21577.52, "I": 18042.84, "J": 279679.21, "R": 484895.60, "D": 115501.86} {
		plantest.Near(t, name, got[name], want, 0.01)
	}
}

// recovering is a plan in which the number infectious only decays, as exp(-t/2).
const recovering = "ode population=1000 beta=0 gamma=.5"

func TestTheDurationEndsAtHalfAPerson(t *testing.T) {
	// A start of less than one person ends at half of itself.
	for start, fall := range map[float64]float64{40: 80, 1: 2, 0.2: 2} {
		path := equations.New(plantest.Plan(t, recovering), []float64{1000 - start, start, 0}, 1)
		duration := 2 * math.Log(fall)
		plantest.OK(t, path.Reach(duration-1e-6))
		plantest.Equal(t, "going just before", path.Going(), true)
		plantest.OK(t, path.Reach(duration+1e-6))
		plantest.Equal(t, "going just after", path.Going(), false)
		plantest.Near(t, "the duration", path.Outcomes()[plan.Duration], duration, 1e-8)
	}
}

func TestOnePopulationIsFollowedToAFaintTrace(t *testing.T) {
	path := equations.New(plantest.Plan(t, recovering), []float64{999, 1, 0}, 1)
	plantest.OK(t, path.Reach(120))
	plantest.Near(t, "the trace, over exp(-60)", path.Row()[1]/math.Exp(-60), 1, 1e-8)
}

func TestAnEpidemicIsOverOnlyAtTheEndOfAStep(t *testing.T) {
	p := plantest.Plan(t, recovering)
	whole := equations.New(p, []float64{960, 40, 0}, 1)
	plantest.OK(t, whole.ReachEnd(1e6))
	billionth := 2 * math.Log(1e9)
	if whole.Time < billionth || whole.Time > billionth+1 {
		t.Errorf("the run ends at %v, want just after %v", whole.Time, billionth)
	}

	cut := equations.New(p, []float64{960, 40, 0}, 1)
	limit := (billionth + whole.Time) / 2
	plantest.OK(t, cut.ReachEnd(limit))
	plantest.Equal(t, "the time at the limit", cut.Time, limit)
	plantest.Equal(t, "over within a step", cut.Over(), false)
}

func TestWithNoInfectionThereIsNoEpidemic(t *testing.T) {
	p := plantest.Plan(t, "ode population=1000 beta=1 gamma=.5")
	for _, susceptibles := range []float64{1000, 0} {
		path := equations.New(p, []float64{susceptibles, 0, 0}, 1)
		plantest.Equal(t, "going and over", []bool{path.Going(), path.Over()}, []bool{false, true})
		plantest.OK(t, path.Reach(5))
		plantest.Equal(t, "the row", path.Row(), []float64{susceptibles, 0, 0, 0})
	}
}

func TestAChangeActsAtItsTime(t *testing.T) {
	// Nobody recovers before time 4, and nobody is infected after it.
	p := plantest.Plan(t, "ode population=1000 beta=.5 gamma=0")
	p = plantest.Changed(t, plantest.Changed(t, p, 4, "beta", 0), 4, "gamma", 1)
	path := equations.New(p, []float64{990, 10, 0}, 1)
	plantest.OK(t, path.Reach(6))
	peak := logistic(4)
	plantest.Near(t, "the infectious", path.Row()[1], peak*math.Exp(-2), 1e-7)
	plantest.Near(t, "the peak", path.Outcomes()[plan.Peak], peak, 1e-7)
	plantest.Equal(t, "the time of the peak", path.Outcomes()[plan.PeakTime], 4)
}

func TestAnEpidemicIsNotOverBeforeTheLastChange(t *testing.T) {
	p := plantest.Changed(t, plantest.Plan(t, recovering), 60, "beta", 2)
	path := equations.New(p, []float64{999, 1, 0}, 1)
	plantest.OK(t, path.ReachEnd(59))
	plantest.Equal(t, "the time", path.Time, 59)
}

func TestAnEditRestartsTheSolution(t *testing.T) {
	p := plantest.Plan(t, recovering)
	path := equations.New(p, []float64{990, 10, 0}, 1)
	plantest.OK(t, path.Reach(1))
	path.State[1] = 100
	path.Edited(p)
	plantest.OK(t, path.Reach(3))
	plantest.Near(t, "the infectious", path.Row()[1], 100/math.E, 1e-8)
	plantest.Equal(t, "the peak", path.Outcomes()[plan.Peak], 100)
	plantest.Equal(t, "the time of the peak", path.Outcomes()[plan.PeakTime], 1)
}

func TestTheTimesAskedForChangeNoBit(t *testing.T) {
	p := plantest.Plan(t, "ode disease=sirs population=1000 beta=.8 gamma=.2 xi=.01")
	whole := equations.New(p, p.Mixing.Start, 1)
	plantest.OK(t, whole.Reach(50))
	cut := equations.New(p, p.Mixing.Start, 1)
	for tenths := 1; tenths <= 500; tenths++ {
		plantest.OK(t, cut.Reach(float64(tenths)/10))
		cut.Outcomes()
	}
	plantest.Equal(t, "the state", cut.State, whole.State)
	plantest.Equal(t, "the outcomes", cut.Outcomes(), whole.Outcomes())
}

func TestTheWorkHasALimit(t *testing.T) {
	// A step of 4 equations costs 104, and the limit is two billion.
	const mostSteps = 2_000_000_000 / 104
	p := plantest.Plan(t, recovering)
	for name, advance := range map[string]func(*equations.Trajectory) error{
		"Reach":    func(path *equations.Trajectory) error { return path.Reach(20) },
		"ReachEnd": func(path *equations.Trajectory) error { return path.ReachEnd(20) },
		"Rows": func(path *equations.Trajectory) error {
			_, err := path.Rows([]float64{20})
			return err
		},
	} {
		for taken, refused := range map[int]bool{mostSteps - 10000: false, mostSteps: true} {
			path := equations.New(p, p.Mixing.Start, 1)
			plantest.OK(t, path.Reach(1))
			path.SetSteps(taken)
			plantest.Equal(t, name+" is refused", errors.Is(advance(path), ode.ErrStiff), refused)
		}
	}
}

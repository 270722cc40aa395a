package run_test

import (
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func match(t *testing.T, s *run.Session) *run.Match {
	t.Helper()
	m, err := s.Match()
	plantest.OK(t, err)
	return m
}

func TestTheEquationsStartFromTheMeanOfTheRuns(t *testing.T) {
	// Three runs start with 20 cases on average. With 4 neighbors and no recovery, those grow logistically at the rate 0.4.
	s := whole(t, "lattice size=10x10 beta=.1 gamma=0 steps=3 runs=3")
	m := match(t, s)
	var want []float64
	for time := range 4 {
		want = append(want, 100/(1+4*math.Exp(-0.4*float64(time))))
	}
	plantest.Equal(t, "the times", m.Times, []float64{0, 1, 2, 3})
	plantest.AllNear(t, "the infectious", m.Column(s.Plan, 1), want, 1e-8)
	plantest.AllNear(t, "the cases", m.Column(s.Plan, 3), want, 1e-8)
	plantest.Near(t, "the infectious at the end", m.Final["I"], want[3], 1e-8)
	plantest.Near(t, "the final size", m.Outcomes[plan.FinalSize], want[3], 1e-8)

	s.Against = m
	plantest.Equal(t, "the comparison in the result", s.Result().Against, &m.Against)
}

func TestTheEquationsOutlastARunThatDiesOut(t *testing.T) {
	// The run ends at time 1. In the equations its 10 cases decay at the rate 0.2, to half a person at 5 ln 20.
	m := match(t, whole(t, "mixed population=100 beta=0 gamma=.2 every=1"))
	end := 5 * math.Log(20)
	want := []float64{0}
	for i := range 401 {
		want = append(want, 1+(end-1)*float64(i)/400)
	}
	plantest.AllNear(t, "the times", m.Times, want, 1e-7)
	plantest.Near(t, "the infectious at the last", m.Rows[len(m.Rows)-1][1], 0.5, 1e-8)
}

func TestTheEquationsHaveTheirOwnThreshold(t *testing.T) {
	// R0 is 4 neighbors times 0.1 / 0.2, and nine in ten people start susceptible.
	m := match(t, whole(t, onLattice))
	plantest.AllNear(t, "R0, herd immunity and R", []float64{*m.R0, *m.HerdImmunity, *m.RStart}, []float64{2, 0.5, 1.8}, 1e-12)
}

func TestWhatTheEquationsLack(t *testing.T) {
	_, hasFinalSize := match(t, whole(t, "gh size=10x10 steps=2")).Outcomes[plan.FinalSize]
	plantest.Equal(t, "a final size for gh", hasFinalSize, false)

	quarantining := plantest.Plan(t, "network graph=complete:n=100 beta=.1 gamma=.2 quarantine=traced")
	m := &run.Match{Rows: [][]float64{{90, 7, 3, 10}}}
	plantest.Equal(t, "the cases", m.Column(quarantining, 3), []float64{10})
	plantest.Equal(t, "the quarantined", m.Column(quarantining, 4), nil)
	m = nil
	plantest.Equal(t, "a column of no match", m.Column(quarantining, 0), nil)
}

func TestSomePlansHaveNoMatch(t *testing.T) {
	lattice := plantest.Plan(t, onLattice)
	plantest.OK(t, run.CheckMatch(lattice))
	plantest.Fails(t, "paint", run.CheckMatch(plantest.Painted(t, lattice, 1, "I", "0,0")), "no places to paint")
	plantest.Fails(t, "ode", run.CheckMatch(plantest.Plan(t, "ode population=9 beta=1 gamma=1")), "the equations already")

	stepwise := newSession(t, "contact graph=complete:n=100 beta=.1 gamma=.2 method=stepwise")
	plantest.Fails(t, "stepwise", run.CheckMatch(stepwise.Plan), "no rates to match")
	_, err := stepwise.Match()
	plantest.Fails(t, "solving stepwise", err, "no rates to match")
}

func TestTheExactDistributionGoesIntoTheResult(t *testing.T) {
	s := whole(t, wellMixed)
	plantest.Fails(t, "mixed", s.SolveExactly(t.Context()), "only reedfrost")

	// The one susceptible is infected with the probability p.
	s.Plan = plantest.Plan(t, "reedfrost population=2 p=.25")
	plantest.OK(t, s.SolveExactly(t.Context()))
	plantest.AllNear(t, "the probabilities", s.Result().Exact.Chances, []float64{0.75, 0.25}, 1e-15)
}

package equations_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

// twoCities has 1000 people in each, who travel at the rate 0.1.
const twoCities = "metapop deterministic=true graph=complete:n=2 population=2000 travel-share=.1 "

func TestTravelEvensTwoCitiesOut(t *testing.T) {
	// With no infection, the difference between the cities decays at twice the rate of travel: 10 (1 - exp(-t/5)) of
	// the 20 infectious people are abroad. That is one person at t = -5 ln 0.9.
	p := plantest.Plan(t, twoCities+"disease=si beta=0")
	abroad := 10 * (1 - math.Exp(-3.0/5))
	home := []float64{980, 20, 0}
	away := []float64{1000, 0, 0}
	for source, start := range [][]float64{slices.Concat(home, away), slices.Concat(away, home)} {
		path := equations.New(p, start, 1)
		other := 1 - source
		plantest.OK(t, path.Reach(0.52))
		plantest.Equal(t, "no arrival yet", math.IsNaN(path.Arrivals[other]), true)
		plantest.OK(t, path.Reach(3))
		plantest.AllNear(t, "the source", path.State[3*source:][:3], []float64{980 + abroad, 20 - abroad, 20}, 1e-6)
		plantest.AllNear(t, "the other city", path.State[3*other:][:3], []float64{1000 - abroad, abroad, 0}, 1e-6)
		plantest.AllNear(t, "both", path.Row(), []float64{1980, 20, 20}, 1e-6)
		plantest.Equal(t, "the arrival in the source", path.Arrivals[source], 0)
		plantest.Near(t, "the arrival in the other", path.Arrivals[other], -5*math.Log(0.9), 1e-7)
	}
}

func TestAnArrivalIsKnownAtItsOwnTime(t *testing.T) {
	p := plantest.Plan(t, twoCities+"disease=si beta=0")
	start := []float64{980, 20, 0, 1000, 0, 0}
	beyond := equations.New(p, start, 1)
	plantest.OK(t, beyond.Reach(3))
	stopped := equations.New(p, start, 1)
	plantest.OK(t, stopped.Reach(beyond.Arrivals[1]))
	plantest.Near(t, "the arrival", stopped.Arrivals[1], -5*math.Log(0.9), 1e-7)
}

func TestEachCityMixesByItself(t *testing.T) {
	p := plantest.Plan(t, twoCities+"disease=si beta=.5 travel-share=0")
	// The second city has twice the people, in the same proportions.
	path := equations.New(p, []float64{990, 10, 0, 1980, 20, 0}, 1)
	plantest.OK(t, path.Reach(8))
	i := logistic(8)
	plantest.AllNear(t, "the state", path.State, []float64{1000 - i, i, i, 2000 - 2*i, 2 * i, 2 * i}, 1e-5)
	plantest.Near(t, "the peak", path.Outcomes()[plan.Peak], 3*i, 1e-5)
}

func TestOneInfectedPersonIsAnArrival(t *testing.T) {
	p := plantest.Plan(t, twoCities+"beta=0 gamma=1 travel-share=0")
	path := equations.New(p, []float64{999, 1, 0, 0, 1000, 0, 0, 0}, 1)
	plantest.OK(t, path.Reach(2))
	path.State[5] = 1
	path.Edited(p)
	plantest.Equal(t, "the arrivals", path.Arrivals, []float64{0, 2})
}

func TestTheDeadDoNotTravel(t *testing.T) {
	p := plantest.Plan(t, twoCities+"disease=sars set=beta=.5,sigma=.3,mu=.4,d=.2,mu_r=.1,mu_d=.2")
	width := len(p.Columns)
	dead, recovered := slices.Index(p.Columns, "D"), slices.Index(p.Columns, "R")
	start := make([]float64, 2*width)
	start[dead] = 20
	start[recovered] = 20
	path := equations.New(p, start, 1)
	plantest.OK(t, path.Reach(3))
	plantest.Equal(t, "the dead abroad", path.State[width+dead], 0)
	plantest.Near(t, "the recovered abroad", path.State[width+recovered], 10*(1-math.Exp(-3.0/5)), 1e-6)
}

func TestOneRowOfAMetapopulationHasNoTravel(t *testing.T) {
	path := equations.New(plantest.Plan(t, twoCities+"disease=si beta=.5"), []float64{990, 10}, 1)
	plantest.OK(t, path.Reach(8))
	plantest.Near(t, "the infectious", path.Row()[1], logistic(8), 1e-7)
}

func TestHopelesslyStiffCitiesAreRefusedAtOnce(t *testing.T) {
	// Stability holds a step of the Dormand-Prince method to about 3.3/gamma. A step of these 400 equations and 400
	// links costs 900, so the work ahead passes ten billion where gamma times the time ahead is 3.7e7.
	const critical = 1e10 * 3.3 / 900
	for _, trial := range []struct{ stiffFrom, length, ahead float64 }{
		{0, 10, 10},
		{0, 1e6, 100},   // The solver looks only 100 ahead,
		{200, 1e6, 300}, // and as far again as it has come.
		{200, 210, 10},
	} {
		for factor, refused := range map[float64]bool{0.6: false, 1.4: true} {
			p := plantest.Plan(t, fmt.Sprint("metapop deterministic=true graph=grid:side=10 population=1e5 init=I=1% beta=0 gamma=0 time=", trial.length))
			p = plantest.Changed(t, p, trial.stiffFrom, "gamma", factor*critical/trial.ahead)
			path := equations.New(p, p.StartCities(0, len(p.Columns)), 1)
			plantest.OK(t, path.Reach(trial.stiffFrom))
			err := path.Reach(trial.stiffFrom + 1000*trial.ahead/critical)
			plantest.Equal(t, fmt.Sprintf("%+v at %v times the limit is refused", trial, factor), errors.Is(err, ode.ErrStiff), refused)
		}
	}
}

func TestOneStiffPopulationIsSolved(t *testing.T) {
	// With so short a latent period, SEI is SI.
	p := plantest.Plan(t, "ode disease=sei population=1000 beta=.5 sigma=1e9")
	path := equations.New(p, []float64{990, 0, 10}, 1)
	plantest.OK(t, path.Reach(8))
	plantest.Near(t, "the infectious", path.Row()[2], logistic(8), 1e-4)
}

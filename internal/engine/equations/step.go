package equations

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

// An event is something that happens within a step of the solver. A step may go past the time that was asked for, so
// an event is applied only when the clock reaches it.
type event struct {
	time  float64
	apply func()
}

// step takes the solver's next step, and locates the events within it.
func (t *Trajectory) step() error {
	if err := t.solver.Step(); err != nil {
		return err
	}
	if t.takesTooLong() {
		return ode.ErrStiff
	}
	t.locatePeak()
	t.locateExtinction()
	infected := t.total(t.stateAt(t.solver.To), t.plan.Infected)
	t.schedule(t.solver.To, func() { t.mostInfected = max(t.mostInfected, infected) })
	if t.plan.Structure == plan.Metapopulation {
		t.locateArrivals()
	}
	slices.SortStableFunc(t.pending, func(a, b event) int { return cmp.Compare(a.time, b.time) })
	return nil
}

// Work is counted in steps times equations.
const (
	// maxWork bounds the work on one set of parameters to minutes.
	maxWork = 2e9
	// stepOverhead is the fixed cost of a step, in equations.
	stepOverhead = 100
)

// takesTooLong reports whether the work has passed its limit, or is bound to pass it by far. The second is foreseen
// only for a stiff system of cities, which may be too large for the solver's implicit method.
func (t *Trajectory) takesTooLong() bool {
	s := &t.solver
	workPerStep := float64(stepOverhead + len(t.State))
	if float64(s.Steps)*workPerStep > maxWork {
		return true
	}
	if !s.Stiff() || !t.hasSeveralCities() {
		return false
	}
	workPerStep += float64(len(t.plan.Cities.Rates))
	// A run that goes to its end has no known length, so it is taken to last some while longer.
	timeLeft := min(t.plan.Length(), 100+2*s.To) - s.To
	return workPerStep*timeLeft/(s.To-s.From) > 5*maxWork
}

// locatePeak looks for a local maximum of the prevalence, where its derivative stops being positive.
func (t *Trajectory) locatePeak() {
	time, found := t.bisect(func(time float64) bool {
		t.solver.System(t.stateAt(time), t.derivative)
		return t.total(t.derivative, t.plan.Transmitting) <= 0
	})
	if !found {
		return
	}
	prevalence := t.total(t.stateAt(time), t.plan.Transmitting)
	t.schedule(time, func() { t.observePrevalence(time, prevalence) })
}

func (t *Trajectory) locateExtinction() {
	time, found := t.bisect(func(time float64) bool {
		return t.total(t.stateAt(time), t.plan.Infected) <= t.extinctionLevel
	})
	if found {
		t.schedule(time, func() { t.extinctAt = time })
	}
}

func (t *Trajectory) locateArrivals() {
	row := t.interpolated[:t.width]
	for city, arrival := range t.Arrivals {
		if !math.IsNaN(arrival) {
			continue
		}
		time, found := t.bisect(func(time float64) bool {
			t.solver.At(time, city*t.width, row)
			return t.hasArrived(row)
		})
		if found {
			t.schedule(time, func() { t.Arrivals[city] = time })
		}
	}
}

// stateAt returns the dense output at a time within the latest step. It lasts until the next call.
func (t *Trajectory) stateAt(time float64) []float64 {
	t.solver.At(time, 0, t.interpolated)
	return t.interpolated
}

// bisect finds the time at which a condition turns true, if it is false at the start of the latest step and true at its
// end. The bisection method narrows that down to a trillionth of the step.
func (t *Trajectory) bisect(holds func(time float64) bool) (time float64, found bool) {
	const halvings = 40
	before, after := t.solver.From, t.solver.To
	if !holds(after) || holds(before) {
		return 0, false
	}
	for range halvings {
		middle := (before + after) / 2
		if holds(middle) {
			after = middle
		} else {
			before = middle
		}
	}
	return after, true
}

func (t *Trajectory) schedule(time float64, apply func()) {
	t.pending = append(t.pending, event{time: time, apply: apply})
}

// applyEvents applies those that the clock has reached.
func (t *Trajectory) applyEvents() {
	for len(t.pending) > 0 && t.pending[0].time <= t.Time {
		t.pending[0].apply()
		t.pending = t.pending[1:]
	}
}

package equations

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Trajectory is the solution from one start, and what it has come to. The solver's steps do not depend on
// the times asked for, so neither does any bit of the result.
type Trajectory struct {
	Time  float64
	State []float64
	// Arrivals has, for each city, when it first had one infected person, or NaN.
	Arrivals []float64

	plan     *plan.Plan
	peak     engine.PeakTracker[float64, float64]
	contacts float64
	width    int
	solver   ode.Solver
	phase    *plan.Phase // nil after an edit
	// What the last step holds, in order of time, that the clock has yet to reach.
	pending []event
	// The infection counts as gone below the level clear, and a run that goes to its end stops far below it.
	clear, clearAt, mostInfected float64
	scratch, rate                []float64
}

type event struct {
	time  float64
	apply func()
}

// maxWork bounds the work on one set of parameters, in steps times equations, to minutes.
const maxWork = 2e9

// New starts from the counts of each compartment, or from a whole state of cities. contacts multiplies
// every rate of infection.
func New(p *plan.Plan, start []float64, contacts float64) *Trajectory {
	width := len(p.Compartments) + 1
	t := &Trajectory{plan: p, contacts: contacts, width: width, State: make([]float64, max(len(start), width))}
	copy(t.State, start)
	t.scratch = slices.Clone(t.State)
	t.rate = slices.Clone(t.State)
	for city := range slices.Chunk(t.State, width) {
		city[width-1] = plan.Sum(city, p.Cases)
		t.Arrivals = append(t.Arrivals, math.NaN())
	}
	t.mostInfected = t.total(t.State, p.Infected)
	t.clear = min(t.mostInfected/2, 0.5)
	// One population is followed down to the faintest trace, from which an epidemic can return.
	t.solver.Relative = 1e-11
	t.solver.Absolute = 1e-40 * float64(p.Population)
	if len(t.Arrivals) > 1 {
		t.solver.Relative, t.solver.Absolute = 1e-9, 1e-10
	}
	t.Edited(p)
	return t
}

// Edited goes on under a plan, from State as it now is.
func (t *Trajectory) Edited(p *plan.Plan) {
	t.plan, t.phase = p, nil
	for v := range t.Arrivals {
		if math.IsNaN(t.Arrivals[v]) && plan.Sum(t.State[v*t.width:], p.Infected) >= 1 {
			t.Arrivals[v] = t.Time
		}
	}
	t.notePeak(t.Time, t.total(t.State, p.Transmitting))
}

func (t *Trajectory) total(state []float64, compartments []int) (total float64) {
	for city := range slices.Chunk(state, t.width) {
		total += plan.Sum(city, compartments)
	}
	return total
}

// notePeak passes over a rise that is only rounding, so that a prevalence at rest keeps the time of its arrival there.
func (t *Trajectory) notePeak(time, prevalence float64) {
	if prevalence > t.peak.Peak*(1+1e-12) {
		t.peak.ObservePrevalence(prevalence, time)
	}
}

// Row returns the compartments and the cases, over all cities.
func (t *Trajectory) Row() []float64 {
	row := make([]float64, t.width)
	for i, count := range t.State {
		row[i%t.width] += count
	}
	return row
}

// Going reports whether half a person or more is infected.
func (t *Trajectory) Going() bool { return t.total(t.State, t.plan.Infected) > t.clear }

// Outcomes returns the final size, the peak, its time and the duration, by name, as if the run ended now.
func (t *Trajectory) Outcomes() map[string]float64 {
	now := *t
	now.notePeak(t.Time, t.total(t.State, t.plan.Transmitting))
	if t.Going() {
		now.clearAt = t.Time
	}
	return map[string]float64{
		plan.FinalSize: t.Row()[t.width-1],
		plan.Peak:      now.peak.Peak,
		plan.PeakTime:  now.peak.PeakTime,
		plan.Duration:  now.clearAt,
	}
}

// Over reports whether the infection has fallen to a billionth of its height and will not come back. It
// can become true only at the end of a step.
func (t *Trajectory) Over() bool {
	phases := t.plan.Disease.Phases
	return (t.phase == nil || t.Time == t.solver.To) && t.Time >= phases[len(phases)-1].Start &&
		t.total(t.State, t.plan.Infected) <= min(1e-9*t.mostInfected, t.clear)
}

// Toward goes to a time, or to the end of a step if that comes first.
func (t *Trajectory) Toward(until float64) error {
	phase, end := t.plan.Disease.PhaseFrom(t.Time)
	if t.phase == nil || phase.Start != t.phase.Start {
		t.Edited(t.plan)
		t.phase, t.pending, t.solver.System = phase, nil, flow(t.plan, phase, t.contacts)
		t.solver.Start(t.Time, t.State)
	}
	if t.Time >= t.solver.To {
		if err := t.step(); err != nil {
			return err
		}
	}
	t.Time = min(until, end, t.solver.To)
	t.solver.At(t.Time, 0, t.State)
	for i, count := range t.State {
		t.State[i] = max(count, 0) // it is within the tolerance of 0
	}
	for ; len(t.pending) > 0 && t.pending[0].time <= t.Time; t.pending = t.pending[1:] {
		t.pending[0].apply()
	}
	return nil
}

// Reach goes to a time.
func (t *Trajectory) Reach(time float64) (err error) {
	for t.Time < time && err == nil {
		err = t.Toward(time)
	}
	return err
}

// ReachEnd goes on until the epidemic is over, or to a time if that comes first.
func (t *Trajectory) ReachEnd(limit float64) (err error) {
	for t.Time < limit && !t.Over() && err == nil {
		err = t.Toward(limit)
	}
	return err
}

// step takes the solver's next step, and finds what happens within it.
func (t *Trajectory) step() error {
	p, s := t.plan, &t.solver
	if err := s.Step(); err != nil {
		return err
	}
	size := float64(len(t.State) + 100)
	if p.Structure == plan.Metapopulation {
		size += float64(len(p.Cities.Rates))
	}
	ahead := min(p.Length(), 100+2*s.To) - s.To
	if float64(s.Steps)*(100+float64(len(t.State))) > maxWork || s.Stiff() && len(t.Arrivals) > 1 && size*ahead/(s.To-s.From) > 5*maxWork {
		return ode.ErrStiff
	}
	at := func(time float64) []float64 {
		s.At(time, 0, t.scratch)
		return t.scratch
	}
	t.whenTrue(func(time float64) bool {
		s.System(at(time), t.rate)
		return t.total(t.rate, p.Transmitting) <= 0
	}, func(time float64) func() {
		value := t.total(at(time), p.Transmitting)
		return func() { t.notePeak(time, value) }
	})
	t.whenTrue(func(time float64) bool { return t.total(at(time), p.Infected) <= t.clear },
		func(time float64) func() { return func() { t.clearAt = time } })
	infected := t.total(at(s.To), p.Infected)
	t.pending = append(t.pending, event{s.To, func() { t.mostInfected = max(t.mostInfected, infected) }})
	for v := 0; v < len(t.Arrivals) && p.Structure == plan.Metapopulation; v++ {
		city := t.scratch[:t.width]
		if math.IsNaN(t.Arrivals[v]) {
			t.whenTrue(func(time float64) bool {
				s.At(time, v*t.width, city)
				return plan.Sum(city, p.Infected) >= 1
			}, func(time float64) func() { return func() { t.Arrivals[v] = time } })
		}
	}
	slices.SortStableFunc(t.pending, func(a, b event) int { return cmp.Compare(a.time, b.time) })
	return nil
}

// whenTrue adds an event if a condition turns true within the last step.
func (t *Trajectory) whenTrue(holds func(time float64) bool, then func(time float64) func()) {
	low, high := t.solver.From, t.solver.To
	if !holds(high) || holds(low) {
		return
	}
	for range 40 {
		if middle := (low + high) / 2; holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	t.pending = append(t.pending, event{high, then(high)})
}

// Rows returns Row at each of some times, which must be in order.
func (t *Trajectory) Rows(times []float64) (rows [][]float64, err error) {
	for _, time := range times {
		if err := t.Reach(time); err != nil {
			return nil, err
		}
		rows = append(rows, t.Row())
	}
	return rows, nil
}

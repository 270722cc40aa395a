package equations

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/numeric/ode"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Trajectory is the solution from one initial state, with its outcomes so far.
//
// The solver chooses its own steps, and the state at any other time comes from its dense output. So no bit of the result
// depends on the times that are asked for.
type Trajectory struct {
	Time  float64
	State []float64
	// Arrivals has, for each city, the time at which it first had one infected person, or NaN.
	Arrivals []float64

	plan     *plan.Plan
	contacts float64
	// width is that of a city's row.
	width  int
	solver ode.Solver
	// phase is the one that the solver is in. It is nil if the solver must start again from State.
	phase *plan.Phase
	// pending has the events of the solver's latest step that the clock has yet to reach, in order of time.
	pending []event

	peak engine.PeakTracker[float64, float64]
	// The infection never reaches 0. It counts as extinct from extinctionLevel down, and last fell to that at extinctAt.
	extinctionLevel, extinctAt float64
	// mostInfected is the greatest number infected at the start or at the end of a step.
	mostInfected float64

	// These are room for a state within a step, and for its derivative.
	interpolated, derivative []float64
}

// New starts from the counts of each compartment, or from a whole state of cities. contacts multiplies
// every rate of infection.
func New(p *plan.Plan, start []float64, contacts float64) *Trajectory {
	width := len(p.Compartments) + 1
	size := max(len(start), width)
	t := &Trajectory{
		State:        make([]float64, size),
		plan:         p,
		contacts:     contacts,
		width:        width,
		interpolated: make([]float64, size),
		derivative:   make([]float64, size),
	}
	copy(t.State, start)
	for city := range slices.Chunk(t.State, width) {
		city[width-1] = plan.Sum(city, p.Cases)
		t.Arrivals = append(t.Arrivals, math.NaN())
	}
	t.mostInfected = t.total(t.State, p.Infected)
	// The level is half a person, or half of a start that has less than one.
	t.extinctionLevel = min(t.mostInfected/2, 0.5)
	t.setTolerances()
	t.Edited(p)
	return t
}

func (t *Trajectory) hasSeveralCities() bool { return len(t.Arrivals) > 1 }

func (t *Trajectory) setTolerances() {
	if t.hasSeveralCities() {
		t.solver.Relative = 1e-9
		t.solver.Absolute = 1e-10
		return
	}
	// One population is followed down to the faintest trace, from which an epidemic can return.
	t.solver.Relative = 1e-11
	t.solver.Absolute = 1e-40 * float64(t.plan.Population)
}

// Edited goes on under a plan, from State as it now is. The caller may have changed either.
func (t *Trajectory) Edited(p *plan.Plan) {
	t.plan = p
	t.phase = nil
	for city, arrival := range t.Arrivals {
		if math.IsNaN(arrival) && t.hasArrived(t.State[city*t.width:]) {
			t.Arrivals[city] = t.Time
		}
	}
	t.observePrevalence(t.Time, t.total(t.State, p.Transmitting))
}

// hasArrived reports whether a city's row has one infected person.
func (t *Trajectory) hasArrived(row []float64) bool { return plan.Sum(row, t.plan.Infected) >= 1 }

// total adds some compartments up over all cities.
func (t *Trajectory) total(state []float64, compartments []int) (total float64) {
	for city := range slices.Chunk(state, t.width) {
		total += plan.Sum(city, compartments)
	}
	return total
}

// observePrevalence passes over a rise that is only rounding, so that a prevalence at rest keeps the time of its
// arrival there.
func (t *Trajectory) observePrevalence(time, prevalence float64) {
	const rounding = 1e-12
	if prevalence > t.peak.Peak*(1+rounding) {
		t.peak.ObservePrevalence(prevalence, time)
	}
}

// Row returns the compartments and the cumulative cases, over all cities.
func (t *Trajectory) Row() []float64 {
	row := make([]float64, t.width)
	for i, count := range t.State {
		row[i%t.width] += count
	}
	return row
}

// Going reports whether more than half a person is infected, or more than half of a start of less than one.
func (t *Trajectory) Going() bool { return t.total(t.State, t.plan.Infected) > t.extinctionLevel }

// Outcomes returns the final size, the peak, its time and the duration, by name, as if the run ended now.
func (t *Trajectory) Outcomes() map[string]float64 {
	// The prevalence may still be rising. A copy takes it in, so that asking changes nothing.
	ended := *t
	ended.observePrevalence(t.Time, t.total(t.State, t.plan.Transmitting))
	duration := t.extinctAt
	if t.Going() {
		duration = t.Time
	}
	return map[string]float64{
		plan.FinalSize: t.Row()[t.width-1],
		plan.Peak:      ended.peak.Peak,
		plan.PeakTime:  ended.peak.PeakTime,
		plan.Duration:  duration,
	}
}

// Over reports whether the infection has fallen to a billionth of its height, with no change of parameters to come. It
// can become true only at the end of a step, so that the end of a run does not depend on the times that are asked for.
func (t *Trajectory) Over() bool {
	const billionth = 1e-9
	withinStep := t.phase != nil && t.Time != t.solver.To
	if withinStep || t.Time < lastPhase(t.plan).Start {
		return false
	}
	return t.total(t.State, t.plan.Infected) <= min(billionth*t.mostInfected, t.extinctionLevel)
}

// Toward goes to a time, or to the end of a step or of a phase if that comes first.
func (t *Trajectory) Toward(until float64) error {
	phase, phaseEnd := t.plan.Disease.PhaseFrom(t.Time)
	if t.phase == nil || phase.Start != t.phase.Start {
		t.restartSolver(phase)
	}
	if t.Time >= t.solver.To {
		if err := t.step(); err != nil {
			return err
		}
	}
	t.Time = min(until, phaseEnd, t.solver.To)
	t.solver.At(t.Time, 0, t.State)
	for i, count := range t.State {
		t.State[i] = max(count, 0) // A negative count is within the tolerance of 0.
	}
	t.applyEvents()
	return nil
}

// restartSolver begins at the present state, because the solution is not smooth across a change or an edit.
func (t *Trajectory) restartSolver(phase *plan.Phase) {
	t.Edited(t.plan) // A change can turn a rise into a fall, which makes a peak here.
	t.phase = phase
	t.pending = nil
	t.solver.System = flow(t.plan, phase, t.contacts)
	t.solver.Start(t.Time, t.State)
}

// Reach goes to a time.
func (t *Trajectory) Reach(time float64) error {
	for t.Time < time {
		if err := t.Toward(time); err != nil {
			return err
		}
	}
	return nil
}

// ReachEnd goes on until the epidemic is over, or to a time if that comes first.
func (t *Trajectory) ReachEnd(limit float64) error {
	for t.Time < limit && !t.Over() {
		if err := t.Toward(limit); err != nil {
			return err
		}
	}
	return nil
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

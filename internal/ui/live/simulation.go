package live

import (
	"cmp"
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Setup is what to watch, and on what.
type Setup struct {
	Plan *plan.Plan
	// Backends has one back end, or two to compare.
	Backends []engine.Backend
	// Endless ignores the plan's length, which the user did not choose.
	Endless bool
	// Textures says that frames may name textures of the gpu back end.
	Textures bool

	// positions is kept here so that it outlasts a restart on the same graph.
	positions *nodePositions
}

// A Simulation is a run and its history. It has no clock: a Player or a recording drives it.
type Simulation struct {
	Setup
	source
	history history
	// scheduled has the changes of the scenario as it was given, in order of time. movedAt has the last time at which the
	// user moved each slider.
	scheduled []model.Change
	movedAt   map[string]float64
	// prolonged says that a paint at the end of the plan's length has let the run go on.
	prolonged bool
	focus     Site
}

// NewSimulation sets a run up at time 0.
func NewSimulation(ctx context.Context, setup Setup) (*Simulation, error) {
	p := setup.Plan
	hasPositions := setup.positions != nil && setup.positions.graph == p.Graph
	if p.OnGraph() && !hasPositions {
		setup.positions = newNodePositions(p)
	}
	comparing := len(setup.Backends) > 1
	if comparing {
		setup.Textures = false // The difference is worked out from copies of the cells.
	}
	first, err := setup.newSource(ctx, setup.Backends[0])
	if err != nil {
		return nil, err
	}
	s := &Simulation{Setup: setup, source: first, scheduled: slices.Clone(p.Scenario.Changes), movedAt: map[string]float64{}}
	slices.SortStableFunc(s.scheduled, func(a, b model.Change) int { return cmp.Compare(a.Time, b.Time) })
	if comparing {
		second, err := setup.newSource(ctx, setup.Backends[1])
		if err != nil {
			first.close()
			return nil, err
		}
		names := [2]string{setup.Backends[0].Name(), setup.Backends[1].Name()}
		s.source = &comparison{source: first, second: second, names: names}
	}
	if p.HasCells() {
		s.focus = Site{X: p.Cells.Width / 2, Y: p.Cells.Height / 2}
	}
	s.history.add(0, s.counts())
	return s, nil
}

// SettleLayout brings the force-directed layout of a graph to rest.
func (s *Simulation) SettleLayout(ctx context.Context) {
	for s.positions.moving() && ctx.Err() == nil {
		s.positions.step()
	}
}

// planSoFar returns the plan of a plain run that ends where the simulation is.
func (s *Simulation) planSoFar() *plan.Plan {
	if s.Plan.WatchedAsEnsemble {
		return s.Plan.WithRuns(int(s.time()))
	}
	return s.Plan.Until(s.time())
}

// Close releases the run.
func (s *Simulation) Close() { s.close() }

func (s *Simulation) ignoresLength() bool { return s.Endless || s.prolonged }

// endTime returns the time at which the run stops for good.
func (s *Simulation) endTime() float64 {
	switch {
	case s.Plan.WatchedAsEnsemble:
		return float64(s.Plan.Runs)
	case s.ignoresLength():
		return plan.MaxTime
	}
	return s.Plan.Length()
}

// Ended reports whether stepping on would be past the run's length, or would show nothing new.
func (s *Simulation) Ended() bool {
	if s.time() >= s.endTime() {
		return true
	}
	endsWithEpidemic := s.ignoresLength() || s.Plan.UntilEnd
	return endsWithEpidemic && !s.active()
}

// AdvanceToward goes toward a time, but returns within a moment. It is no error if the context ends.
func (s *Simulation) AdvanceToward(ctx context.Context, time float64) error {
	err := s.advance(ctx, min(time, s.endTime()), &s.history)
	if ctx.Err() == nil {
		return err
	}
	return nil
}

// timeAfter returns the time after so many more steps, rounded as the plan rounds times.
func (s *Simulation) timeAfter(steps float64) float64 {
	return s.Plan.RoundTime(s.time() + s.stepLength()*steps)
}

// Time returns how far the run has got.
func (s *Simulation) Time() float64 { return s.time() }

// Frame describes the present.
func (s *Simulation) Frame() (Frame, error) {
	f := Frame{
		Plan:    s.Plan,
		Time:    s.time(),
		Unit:    unitOf(s.Plan),
		Counts:  s.counts(),
		Curves:  s.history.curves(s.Plan),
		Ended:   s.Ended(),
		Sliders: s.Plan.Rule.Sliders(s.Plan, s.time()),
		Lesson:  s.lesson(),
		Focus:   s.focus,
	}
	if s.Plan.Runs > 1 {
		f.Remark = "This is the first run of " + text.Grouped(int64(s.Plan.Runs)) + "."
	}
	for _, b := range s.Backends {
		f.Devices = append(f.Devices, b.Name()+": "+b.Device())
	}
	err := s.fill(&f)
	// This takes the place of any remark that the source has made.
	if len(s.Backends) > 1 && engine.SameCode(s.Plan, s.Backends...) {
		f.Remark = "Both back ends run the same code here, so their agreement proves nothing."
	}
	return f, err
}

func unitOf(p *plan.Plan) string {
	switch {
	case p.WatchedAsEnsemble:
		return "run"
	case p.Stepped:
		return "step"
	}
	return "time"
}

// AdvanceToPreview goes on to a moment that shows what a scenario is about: the end of a run that is shown as charts, and
// otherwise the height of its epidemic.
func (s *Simulation) AdvanceToPreview(ctx context.Context) error {
	const previewRuns, mostSteps, pastPeak = 600, 400, 0.9
	p := s.Plan
	end := mostSteps * s.stepLength()
	switch {
	case p.WatchedAsEnsemble:
		end = previewRuns
	case p.Structure == plan.WellMixed:
		end = p.Length()
	}
	peak := 0.0
	for s.time() < end && !s.Ended() && ctx.Err() == nil {
		if err := s.AdvanceToward(ctx, s.timeAfter(1)); err != nil {
			return err
		}
		infected := plan.Sum(s.counts(), p.Infected)
		peak = max(peak, infected)
		isPastPeak := infected < pastPeak*peak && peak > 4*float64(p.FirstCases) && len(p.Paints) == 0
		if isPastPeak && p.Structure != plan.WellMixed {
			break
		}
	}
	s.SettleLayout(ctx)
	return ctx.Err()
}

package live

import (
	"context"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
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

	places *places
}

// A Show is a run and its history. It has no clock: a Player or a recording drives it.
type Show struct {
	Setup
	source
	history history
}

// NewShow sets a run up at time 0.
func NewShow(ctx context.Context, setup Setup) (*Show, error) {
	p := setup.Plan
	if p.OnGraph() && (setup.places == nil || setup.places.graph != p.Graph) {
		setup.places = newPlaces(p)
	}
	setup.Textures = setup.Textures && len(setup.Backends) == 1
	if !p.WatchedAsEnsemble { // a difference needs copies anyway
		setup.Plan = p.WithRuns(1)
	}
	first, err := setup.newSource(ctx, setup.Backends[0])
	if err != nil {
		return nil, err
	}
	s := &Show{Setup: setup, source: first}
	if len(setup.Backends) > 1 {
		second, err := setup.newSource(ctx, setup.Backends[1])
		if err != nil {
			first.close()
			return nil, err
		}
		s.source = &twins{source: first, other: second, names: [2]string{setup.Backends[0].Name(), setup.Backends[1].Name()}}
	}
	s.Plan = p
	s.history.add(0, s.counts())
	return s, nil
}

// newSource starts the run, and chooses how to show it by the structure of its population.
func (setup Setup) newSource(ctx context.Context, b engine.Backend) (source, error) {
	p := setup.Plan
	switch {
	case p.WatchedAsEnsemble:
		return newEnsembleView(ctx, b, p)
	case p.Structure == plan.Lattice:
		return newLattice(b, p, setup.Textures)
	}
	s, err := newSingle(b, p)
	if err != nil {
		return nil, err
	}
	switch p.Structure {
	case plan.Field:
		return &shares{single: s, state: engine.State{WantsTextures: setup.Textures}}, nil
	case plan.Metapopulation:
		return newCities(s, setup.places)
	case plan.Network:
		return &nodes{single: s, places: setup.places}, nil
	default:
		return &curves{single: s}, nil
	}
}

// Settle brings the layout of a graph to rest.
func (s *Show) Settle(ctx context.Context) {
	for s.places.moving() && ctx.Err() == nil {
		s.places.settle()
	}
}

// soFar returns the plan of what has been watched.
func (s *Show) soFar() *plan.Plan {
	if s.Plan.WatchedAsEnsemble {
		return s.Plan.WithRuns(int(s.time()))
	}
	return s.Plan.Until(s.time())
}

// Close releases the run.
func (s *Show) Close() { s.close() }

// end returns the time at which the run stops for good.
func (s *Show) end() float64 {
	switch {
	case s.Plan.WatchedAsEnsemble:
		return float64(s.Plan.Runs)
	case s.Endless:
		return plan.MaxTime
	}
	return s.Plan.Length()
}

// Ended reports whether stepping on would be past the run's length, or would show nothing new.
func (s *Show) Ended() bool {
	return s.time() >= s.end() || (s.Endless || s.Plan.UntilEnd) && !s.active()
}

// Toward goes toward a time, but returns within a moment.
func (s *Show) Toward(ctx context.Context, time float64) error {
	err := s.advance(ctx, min(time, s.end()), &s.history)
	if ctx.Err() == nil {
		return err
	}
	return nil
}

// later returns the time after so many single steps, in decimals.
func (s *Show) later(steps float64) float64 {
	return s.Plan.RoundTime(s.time() + s.step()*steps)
}

// Time returns how far the run has got.
func (s *Show) Time() float64 { return s.time() }

// Frame describes the present.
func (s *Show) Frame() (Frame, error) {
	f := Frame{Plan: s.Plan, Time: s.time(), Counts: s.counts(), Curves: s.history.curves(s.Plan), Ended: s.Ended(), Sliders: s.Plan.Rule.Sliders(s.Plan, s.time())}
	f.Unit = "step"
	if s.Plan.WatchedAsEnsemble {
		f.Unit = "run"
	} else if !s.Plan.Stepped {
		f.Unit = "time"
	}
	if s.Plan.Runs > 1 {
		f.Remark = "This is the first run of " + text.Grouped(int64(s.Plan.Runs)) + "."
	}
	if len(s.Backends) > 1 && engine.SameCode(s.Plan, s.Backends...) {
		f.Remark = "Both back ends run the same code here, so their agreement proves nothing."
	}
	for _, b := range s.Backends {
		f.Devices = append(f.Devices, b.Name()+": "+b.Device())
	}
	return f, s.show(&f)
}

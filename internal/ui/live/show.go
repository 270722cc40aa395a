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
	if p.Graph != nil && (setup.places == nil || setup.places.graph != p.Graph) {
		setup.places = newPlaces(p)
	}
	setup.Textures = setup.Textures && len(setup.Backends) == 1
	if !IsEnsemble(p) { // a difference needs copies anyway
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

func (setup Setup) newSource(ctx context.Context, b engine.Backend) (source, error) {
	p := setup.Plan
	if p.Cells != nil {
		return newCells(b, p, setup.Textures)
	} else if IsEnsemble(p) {
		return newEnsembleView(ctx, b, p)
	}
	s, err := newProcess(b, p)
	switch {
	case err != nil:
		return nil, err
	case p.Diffusion != nil:
		return &shares{process: s, textures: setup.Textures}, nil
	case p.Cities != nil:
		return newCities(s, setup.places), nil
	case p.Graph != nil:
		return &nodes{process: s, places: setup.places}, nil
	}
	return &curves{process: s}, nil
}

// Settle brings the layout of a graph to rest.
func (s *Show) Settle(ctx context.Context) {
	for s.places.moving() && ctx.Err() == nil {
		s.places.settle()
	}
}

// soFar returns the plan of what has been watched.
func (s *Show) soFar() *plan.Plan {
	if IsEnsemble(s.Plan) {
		return s.Plan.WithRuns(int(s.time()))
	}
	return s.Plan.Until(s.time())
}

// Close releases the run.
func (s *Show) Close() { s.close() }

// end returns the time at which the run stops for good.
func (s *Show) end() float64 {
	switch {
	case IsEnsemble(s.Plan):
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
	f := Frame{Plan: s.Plan, Time: s.time(), Counts: s.counts(), Curves: s.history.curves(s.Plan), Ended: s.Ended(), Sliders: s.sliders()}
	f.Unit = "step"
	if IsEnsemble(s.Plan) {
		f.Unit = "run"
	} else if s.Plan.Continuous != nil {
		f.Unit = "time"
	}
	if s.Plan.Runs > 1 {
		f.Remark = "This is the first run of " + text.Grouped(int64(s.Plan.Runs)) + "."
	}
	for _, b := range s.Backends {
		f.Devices = append(f.Devices, b.Name()+": "+b.Device())
	}
	return f, s.show(&f)
}

package live

import (
	"math"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/fault"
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
}

// A Show is a run and its history. It has no clock: a Player or a recording drives it.
type Show struct {
	Setup
	source
	history history
}

// NewShow sets a run up at time 0.
func NewShow(setup Setup) (*Show, error) {
	source, err := newSource(setup)
	if err != nil {
		return nil, err
	}
	s := &Show{Setup: setup, source: source}
	s.history.add(0, s.counts())
	return s, nil
}

func newSource(setup Setup) (source, error) {
	p, b := setup.Plan, setup.Backends[0]
	if p.Runs > 1 {
		return nil, fault.At(p.Scenario.Origin("runs"), "the window shows one run of %s", p.Scenario.Model)
	}
	if p.Cells == nil {
		return nil, fault.New("%s cannot be watched", p.Scenario.Model)
	}
	first, err := newCells(b, p, setup.Textures)
	if err != nil || len(setup.Backends) == 1 {
		return first, err
	}
	second, err := newCells(setup.Backends[1], p, setup.Textures)
	if err != nil {
		first.close()
		return nil, err
	}
	return &twins{cells: first, other: second, names: [2]string{b.Name(), setup.Backends[1].Name()}}, nil
}

// Close releases the run.
func (s *Show) Close() { s.close() }

// end returns the time at which the run stops for good.
func (s *Show) end() float64 {
	if s.Endless {
		return plan.MaxSteps
	}
	return float64(s.Plan.Steps)
}

// Ended reports whether stepping on would be past the run's length, or would show nothing new.
func (s *Show) Ended() bool {
	return s.time() >= s.end() || (s.Endless || s.Plan.UntilEnd) && !s.active()
}

// Toward goes toward a time, but returns within a moment.
func (s *Show) Toward(time float64) error {
	// Short spans at first, so that the curves have their detail however fast the run goes.
	_, step := s.tick()
	detail := step * math.Ceil(s.time()/step/(historyLength/4)+0.01)
	err := s.advance(min(time, s.end(), s.time()+detail))
	s.history.add(s.time(), s.counts())
	return err
}

// Time returns how far the run has got.
func (s *Show) Time() float64 { return s.time() }

// Frame describes the present.
func (s *Show) Frame() (Frame, error) {
	f := Frame{Plan: s.Plan, Time: s.time(), Counts: s.counts(), Curves: s.history.curves(s.Plan), Ended: s.Ended(), Sliders: s.sliders()}
	f.Unit, _ = s.tick()
	for _, b := range s.Backends {
		f.Devices = append(f.Devices, b.Name()+": "+b.Device())
	}
	return f, s.show(&f)
}

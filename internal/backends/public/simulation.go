package public

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Simulation implements model.Simulation. Its mutex guards all its other fields.
type Simulation struct {
	mutex    sync.Mutex
	steering *plan.Steering
	schema   ensemble.Schema
	run      engine.Run
	// carry is the time that Advance has been asked for, less the time that it has gone. They differ because the
	// clock is in fixed point. The next call makes up for it, so that three thirds come to 1.
	carry  float64
	closed bool
}

var errClosed = errors.New("the simulation is closed")

// whileOpen runs a call under the lock, unless the simulation is closed.
func (s *Simulation) whileOpen(call func() error) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return errClosed
	}
	return call()
}

// Advance implements model.Simulation. It gives up the lock between spans of time, so that other goroutines can
// watch a long run.
func (s *Simulation) Advance(ctx context.Context, time float64) error {
	var until, carry float64
	err := s.whileOpen(func() (err error) {
		until, carry, err = s.target(time)
		return err
	})
	arrived := false
	for err == nil && !arrived {
		err = s.whileOpen(func() error {
			arrived = s.run.Time() >= until
			if arrived {
				s.carry = carry
			}
			if arrived || ctx.Err() != nil {
				return ctx.Err()
			}
			return s.run.Advance(until, false)
		})
	}
	return err
}

// target returns the clock's time after advancing by some amount, and the carry that is then left.
func (s *Simulation) target(time float64) (until, carry float64, err error) {
	now := s.run.Time()
	inRange := time >= 0 && now+time <= plan.MaxTime // NaN is not
	splitsStep := s.steering.Plan.Stepped && time != math.Trunc(time)
	if !inRange || splitsStep {
		return 0, 0, fault.New("cannot advance by %v: time runs from 0 to %v, and in a stepped model it is whole", time, plan.MaxTime)
	}
	wanted := time + s.carry
	rounded := roundToClock(wanted)
	return roundToClock(now + rounded), wanted - rounded, nil
}

// roundToClock returns the nearest time that the fixed-point clock can show.
func roundToClock(time float64) float64 { return float64(plan.ToFixed(time)) / plan.FixedScale }

// Time implements model.Simulation.
func (s *Simulation) Time() float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.run.Time()
}

// Counts implements model.Simulation.
func (s *Simulation) Counts() map[string]float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.steering.Plan.ByCompartment(s.run.Counts())
}

// Set implements model.Simulation.
func (s *Simulation) Set(parameter string, value float64) error {
	return s.SetAll(map[string]float64{parameter: value})
}

// SetAll changes several parameters at once. If one value is refused, none changes.
func (s *Simulation) SetAll(values map[string]float64) error {
	return s.steer(func(now float64) error { return s.steering.Set(now, values) })
}

// Paint implements model.Simulation.
func (s *Simulation) Paint(paints ...model.Paint) error {
	return s.steer(func(now float64) error { return s.steering.Paint(now, paints) })
}

// steer edits the plan at the present time, and has the run follow it.
func (s *Simulation) steer(edit func(now float64) error) error {
	return s.whileOpen(func() error {
		if err := edit(s.run.Time()); err != nil {
			return err
		}
		return s.run.Follow(s.steering.Plan)
	})
}

// Compartments implements model.Simulation.
func (s *Simulation) Compartments() []string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.steering.Plan.Compartments)
}

// State implements model.Simulation.
func (s *Simulation) State() (state *model.State, err error) {
	err = s.whileOpen(func() (err error) {
		state, err = readState(s.run, s.steering.Plan)
		return err
	})
	return state, err
}

// Digest implements model.Simulation.
func (s *Simulation) Digest() (string, error) {
	totals := ensemble.New(s.schema)
	if err := s.whileOpen(func() error { return s.run.Finish(totals) }); err != nil {
		return "", err
	}
	return totals.Digest.String(), nil
}

// Scenario implements model.Simulation.
func (s *Simulation) Scenario() *model.Scenario {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	clone, _ := s.steering.Scenario(s.run.Time()).Clone() // a plan's scenario is valid
	return clone
}

// Close implements model.Simulation.
func (s *Simulation) Close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.closed {
		s.run.Close()
	}
	s.closed = true
	return nil
}

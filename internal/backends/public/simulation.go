package public

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

type simulation struct {
	mutex    sync.Mutex
	steering *plan.Steering
	schema   ensemble.Schema
	run      engine.Run
	// owed is the time, of less than the clock can show, that Advance has been asked for and has not gone. It may be negative.
	owed   float64
	closed bool
}

var errClosed = errors.New("the simulation is closed")

// with runs a call under the lock, unless the simulation is closed.
func (s *simulation) with(call func() error) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return errClosed
	}
	return call()
}

// Advance gives up the lock between spans, so that other goroutines can watch a long run.
func (s *simulation) Advance(ctx context.Context, time float64) error {
	var until, owed float64
	err := s.with(func() error {
		now := s.run.Time()
		if !(time >= 0 && now+time <= plan.MaxTime) || s.steering.Plan.Stepped && time != math.Trunc(time) {
			return fault.New("cannot advance by %v: time runs from 0 to %v, and in a stepped model it is whole", time, plan.MaxTime)
		}
		// What rounding takes from one call goes to the next, so that three thirds make 1.
		rounded := float64(plan.ToFixed(time+s.owed)) / plan.FixedScale
		until = float64(plan.ToFixed(now+rounded)) / plan.FixedScale
		owed = time + s.owed - rounded
		return nil
	})
	for there := false; err == nil && !there; {
		err = s.with(func() error {
			there = s.run.Time() >= until
			if there {
				s.owed = owed
			}
			if there || ctx.Err() != nil {
				return ctx.Err()
			}
			return s.run.Advance(until, false)
		})
	}
	return err
}

func (s *simulation) Time() float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.run.Time()
}

func (s *simulation) Counts() map[string]float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.steering.Plan.ByCompartment(s.run.Counts())
}

func (s *simulation) Set(parameter string, value float64) error {
	return s.with(func() error {
		if err := s.steering.Set(s.run.Time(), parameter, value); err != nil {
			return err
		}
		return s.run.Follow(s.steering.Plan)
	})
}

func (s *simulation) State() (state *model.State, err error) {
	err = s.with(func() (err error) {
		state, err = readState(s.run, s.steering.Plan)
		return err
	})
	return state, err
}

func (s *simulation) Digest() (string, error) {
	totals := ensemble.New(s.schema)
	if err := s.with(func() error { return s.run.Finish(totals) }); err != nil {
		return "", err
	}
	return totals.Digest.String(), nil
}

func (s *simulation) Scenario() *model.Scenario {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	clone, _ := s.steering.Scenario(s.run.Time()).Clone() // a plan's scenario is valid
	return clone
}

func (s *simulation) Close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.closed {
		s.run.Close()
	}
	s.closed = true
	return nil
}

package engine

import (
	"context"
	"errors"
	"sync"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/planes"
	"github.com/epigpu/epigpu/model"
)

// Publish gives a back end the face that other modules see.
func Publish(b Backend) model.Backend { return public{b} }

// Of is the inverse of Publish.
func Of(b model.Backend) Backend { return b.(public).Backend }

type public struct{ Backend }

func (b public) Open(s *model.Scenario) (model.Simulation, error) {
	p, err := plan.New(s)
	if err != nil {
		return nil, err
	}
	run, err := NewRun(b.Backend, p)
	if err != nil {
		return nil, err
	}
	if err := run.Start(0, Keep{}); err != nil {
		run.Close()
		return nil, err
	}
	return &simulation{run: run}, nil
}

type simulation struct {
	mutex  sync.Mutex
	run    *Run
	closed bool
}

var errClosed = errors.New("the simulation is closed")

// with runs a call under the lock, unless the simulation is closed.
func (s *simulation) with(call func(*Run) error) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return errClosed
	}
	return call(s.run)
}

// Step gives up the lock between spans, so that other goroutines can watch a long run.
func (s *simulation) Step(ctx context.Context, steps int) (err error) {
	if steps < 0 || steps > plan.MaxSteps-s.Time() {
		return fault.New("cannot make %d steps: time runs from 0 to %d", steps, plan.MaxSteps)
	}
	for err == nil && steps > 0 {
		if err = ctx.Err(); err == nil {
			err = s.with(func(r *Run) error {
				before := r.Step
				defer func() { steps -= r.Step - before }()
				return r.Advance(before+steps, false)
			})
		}
	}
	return err
}

func (s *simulation) Time() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.run.Step
}

func (s *simulation) Counts() map[string]int64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	counts := map[string]int64{}
	for c, name := range s.run.Plan.Compartments {
		counts[name] = s.run.Counts[c]
	}
	return counts
}

func (s *simulation) Set(parameter string, value float64) error {
	return s.with(func(r *Run) error {
		changed, err := r.Plan.WithChange(float64(r.Step), parameter, value)
		if err == nil {
			r.Plan = changed
		}
		return err
	})
}

func (s *simulation) State() (state *model.State, err error) {
	err = s.with(func(r *Run) error {
		width, height := r.Plan.Cells.Width, r.Plan.Cells.Height
		if err := memory.Check(width * height); err != nil {
			return err
		}
		state = &model.State{Width: width, Height: height, Cells: make([]uint8, width*height)}
		return r.Bands(func(y int, band *planes.Grid) error {
			for row := range band.Height {
				band.Unpack(row, state.Cells[(y+row)*width:][:width])
			}
			return nil
		})
	})
	return state, err
}

func (s *simulation) Digest() (digest string, err error) {
	err = s.with(func(r *Run) error {
		hash, err := r.Hash()
		digest = ensemble.Term(r.Number, hash).String()
		return err
	})
	return digest, err
}

func (s *simulation) Scenario() *model.Scenario {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	clone, _ := s.run.Plan.Scenario.Clone() // a plan's scenario is valid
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

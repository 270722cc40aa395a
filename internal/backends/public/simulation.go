package public

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

type simulation struct {
	mutex    sync.Mutex
	steering *plan.Steering
	schema   ensemble.Schema
	process  engine.Process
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
		now := s.process.Time()
		if !(time >= 0 && now+time <= plan.MaxTime) || s.steering.Plan.Continuous == nil && time != math.Trunc(time) {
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
			there = s.process.Time() >= until
			if there {
				s.owed = owed
			}
			if there || ctx.Err() != nil {
				return ctx.Err()
			}
			return s.process.Advance(until, false)
		})
	}
	return err
}

func (s *simulation) Time() float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.process.Time()
}

func (s *simulation) Counts() map[string]float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	named := map[string]float64{}
	for c, count := range s.process.Counts()[:len(s.steering.Plan.Compartments)] {
		named[s.steering.Plan.Compartments[c]] = count
	}
	return named
}

func (s *simulation) Set(parameter string, value float64) error {
	return s.with(func() error {
		if err := s.steering.Set(s.process.Time(), parameter, value); err != nil {
			return err
		}
		return s.process.Follow(s.steering.Plan)
	})
}

func (s *simulation) State() (state *model.State, err error) {
	err = s.with(func() (err error) {
		state, err = s.state()
		return err
	})
	return state, err
}

func (s *simulation) state() (*model.State, error) {
	p := s.steering.Plan
	switch process := s.process.(type) {
	case engine.CellProcess:
		width, height := p.Cells.Width, p.Cells.Height
		if err := memory.Check(width * height); err != nil {
			return nil, err
		}
		state := &model.State{Width: width, Height: height, Cells: make([]uint8, width*height)}
		return state, process.Run.Bands(func(y int, band *planes.Grid) error {
			for row := range band.Height {
				band.Unpack(row, state.Cells[(y+row)*width:][:width])
			}
			return nil
		})
	case engine.Nodal:
		states, _, err := process.Nodes()
		return &model.State{Width: len(states), Height: 1, Cells: slices.Clone(states)}, err
	case *engine.Wave:
		f, err := process.Field()
		if err == nil {
			err = memory.Check(2 * f.Bytes())
		}
		if err != nil {
			return nil, err
		}
		return s.amounts(f.Width, f.Height, func(c, at int) float64 { return float64(f.Shares[c*f.Width*f.Height+at]) }), nil
	case engine.Urban:
		cities := process.Cities()
		return s.amounts(len(cities)/len(p.Columns), 1, func(c, v int) float64 { return cities[v*len(p.Columns)+c] }), nil
	}
	counts := s.process.Counts()
	return s.amounts(1, 1, func(c, _ int) float64 { return counts[c] }), nil
}

func (s *simulation) amounts(width, height int, amount func(compartment, place int) float64) *model.State {
	state := &model.State{Width: width, Height: height, Amounts: map[string][]float64{}}
	for c, name := range s.steering.Plan.Compartments {
		values := make([]float64, width*height)
		for place := range values {
			values[place] = amount(c, place)
		}
		state.Amounts[name] = values
	}
	return state
}

func (s *simulation) Digest() (string, error) {
	totals := ensemble.New(s.schema)
	if err := s.with(func() error { return s.process.Finish(totals) }); err != nil {
		return "", err
	}
	return totals.Digest.String(), nil
}

func (s *simulation) Scenario() *model.Scenario {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	clone, _ := s.steering.Scenario(s.process.Time()).Clone() // a plan's scenario is valid
	return clone
}

func (s *simulation) Close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.closed {
		s.process.Close()
	}
	s.closed = true
	return nil
}

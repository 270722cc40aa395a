package live

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// control queues an action of the user's. If the action is refused as bad input, that is a message, not a failure.
func (p *Player) control(action func() error) {
	p.enqueue(func() error {
		p.message = ""
		err := action()
		if errors.Is(err, fault.ErrInput) {
			p.message = err.Error()
			return nil
		}
		return err
	})
}

// TogglePause pauses or goes on.
func (p *Player) TogglePause() {
	p.control(func() error {
		p.paused = !p.paused
		p.stepGoal = 0
		p.clock = clock{}
		return nil
	})
}

// Step pauses, after one more step. Steps that are asked for faster than they are made add up.
func (p *Player) Step() {
	p.control(func() error {
		s := p.simulation
		stepsOwed := math.Round(max(p.stepGoal-s.time(), 0) / s.stepLength())
		p.stepGoal = s.timeAfter(stepsOwed + 1)
		p.paused = true
		return nil
	})
}

// ChangeSpeed goes up so many levels of speed, or down if the number is negative.
func (p *Player) ChangeSpeed(levels int) {
	p.control(func() error {
		p.speedLevel = min(max(p.speedLevel+levels, 0), len(speeds)-1)
		p.clock = clock{}
		return nil
	})
}

// PointAt says which site the pointer is on, or with nil that it is on none.
func (p *Player) PointAt(at *Site) {
	p.enqueue(func() error {
		p.pointed = at
		return nil
	})
}

// ShowMessage shows a message until the next control.
func (p *Player) ShowMessage(message string) {
	p.control(func() error {
		p.message = message
		return nil
	})
}

// Restart goes back to time 0, with the same seed or a new one. The sliders keep their values.
func (p *Player) Restart(reseed bool) {
	p.control(func() error {
		return p.restart(func(s *model.Scenario) error {
			if reseed {
				s.Seed = new(models.DrawSeed(s))
			}
			return nil
		})
	})
}

// restart replaces the simulation with a new one, of the starting scenario after an edit.
func (p *Player) restart(edit func(*model.Scenario) error) error {
	s, err := p.restartScenario()
	if err != nil {
		return err
	}
	if err := edit(s); err != nil {
		return err
	}
	planner := p.start.Planner
	if *s.Seed != *p.start.Scenario.Seed && network.IsGenerator(s.Graph) {
		planner = models.NewPlanner() // The old planner would keep the old seed's graph in memory.
	}
	old := p.simulation
	setup := old.Setup
	if setup.Plan, err = planner.New(s); err != nil {
		return err
	}
	simulation, err := NewSimulation(p.ctx, setup)
	if err != nil {
		return err
	}
	p.simulation = simulation
	p.start = setup.Plan
	p.stepGoal = 0
	p.pointed = nil

	// The old texture may go only once the window has a new one.
	p.frame.Lock()
	defer p.frame.Unlock()
	err = p.replaceFrame()
	old.Close()
	return err
}

// restartScenario returns a copy of the starting scenario in which each slider's last value is its parameter's first.
func (p *Player) restartScenario() (*model.Scenario, error) {
	s, err := p.start.Scenario.Clone()
	if err != nil {
		return nil, err
	}
	for _, change := range p.simulation.Plan.Scenario.Changes {
		wasScheduled := slices.ContainsFunc(s.Changes, func(given model.Change) bool { return reflect.DeepEqual(given, change) })
		if !wasScheduled {
			maps.Copy(s.Parameters, change.Parameters)
		}
	}
	return s, nil
}

// MoveSlider gives a slider a new value, from the present time on, or from the start if the slider Restarts.
func (p *Player) MoveSlider(slider plan.Slider, value float64) {
	p.control(func() error {
		current := p.simulation.Plan
		if slider.Restarts {
			return p.restart(func(s *model.Scenario) error { return current.Rule.SetSlider(s, slider.Key, value) })
		}
		edited, err := current.WithChange(p.simulation.time(), slider.Key, value)
		if err != nil {
			return err
		}
		return p.follow(edited)
	})
}

// Paint puts the people along a stroke in a compartment. On a graph it paints only the node at which the stroke ends.
func (p *Player) Paint(compartment string, radius int, stroke ...Site) {
	p.control(func() error {
		current := p.simulation.Plan
		paint := model.Paint{Time: p.simulation.time(), Compartment: compartment, Radius: radius}
		if current.OnGraph() {
			paint.Radius = 0
			stroke = stroke[len(stroke)-1:]
		}
		for _, at := range stroke {
			paint.At = append(paint.At, current.PlaceKey(at.X, at.Y))
		}
		edited, err := current.WithPaint(paint)
		if err != nil {
			return err
		}
		return p.follow(edited)
	})
}

// follow goes on under a plan that has gained an edit at the present time.
func (p *Player) follow(edited *plan.Plan) error {
	p.frame.Lock() // A paint writes to the texture that is shown.
	defer p.frame.Unlock()
	s := p.simulation
	s.Plan = edited
	err := s.follow(edited)
	s.history.add(s.time(), s.counts())
	return err
}

// Save writes what has happened so far as a scenario file, and calls done with what to tell the user.
func (p *Player) Save(path string, done func(message string)) {
	p.control(func() error {
		digest, err := p.simulation.digest()
		if err != nil {
			return err
		}
		s := p.simulation.planSoFar().Scenario
		plan.Pin(s)
		if !p.simulation.Plan.WatchedAsEnsemble {
			s.Runs = 1
		}
		p.message = fmt.Sprintf("saved %s, digest %s", path, digest)
		err = output.Write(path, func(w io.Writer) error {
			_, err := fmt.Fprintf(w, "# epigpu run on this file gives the digest %s.\n%s", digest, s.TOML())
			return err
		})
		if err != nil {
			p.message = err.Error()
		}
		done(p.message)
		return nil
	})
}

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

// control queues an action. If the action is refused as bad input, that is a message, not a failure.
func (p *Player) control(action func() error) {
	p.do(func() error {
		p.message = ""
		err := action()
		if errors.Is(err, fault.ErrInput) {
			p.message, err = err.Error(), nil
		}
		return err
	})
}

// TogglePause pauses or goes on.
func (p *Player) TogglePause() {
	p.control(func() error {
		p.paused = !p.paused
		p.goal = 0
		p.clock = clock{}
		return nil
	})
}

// Step pauses, after one more step.
func (p *Player) Step() {
	p.control(func() error {
		step := p.show.step()
		p.paused, p.goal = true, p.show.later(math.Round(max(p.goal-p.show.time(), 0)/step)+1)
		return nil
	})
}

// Faster changes the speed by some levels, up or down.
func (p *Player) Faster(levels int) {
	p.control(func() error {
		p.level = min(max(p.level+levels, 0), len(speeds)-1)
		p.clock = clock{}
		return nil
	})
}

// Point says what the pointer is on, or with nil that it is on nothing.
func (p *Player) Point(at *Place) {
	p.do(func() error {
		p.pointed = at
		return nil
	})
}

// Say shows a message until the next control.
func (p *Player) Say(message string) { p.control(func() error { return fault.New("%s", message) }) }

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

func (p *Player) restart(edit func(*model.Scenario) error) error {
	s, err := p.start.Scenario.Clone()
	if err != nil {
		return err
	}
	// A slider's last value becomes the starting one.
	for _, change := range p.show.Plan.Scenario.Changes {
		if !slices.ContainsFunc(s.Changes, func(given model.Change) bool { return reflect.DeepEqual(given, change) }) {
			maps.Copy(s.Parameters, change.Parameters)
		}
	}
	if err := edit(s); err != nil {
		return err
	}
	setup := p.show.Setup
	planner := p.start.Planner
	if *s.Seed != *p.start.Scenario.Seed && network.IsGenerator(s.Graph) {
		planner = models.NewPlanner() // which lets the old graph go
	}
	if setup.Plan, err = planner.New(s); err != nil {
		return err
	}
	show, err := NewShow(p.ctx, setup)
	if err != nil {
		return err
	}
	// The old texture may go only once the window has a new one.
	p.frame.Lock()
	defer p.frame.Unlock()
	defer p.show.Close()
	p.show = show
	p.start = setup.Plan
	p.goal = 0
	p.pointed = nil
	return p.publishLocked()
}

// Slide gives a slider a new value.
func (p *Player) Slide(slider plan.Slider, value float64) {
	p.control(func() error {
		if !slider.Restarts {
			return p.follow(p.show.Plan.WithChange(p.show.time(), slider.Key, value))
		}
		return p.restart(func(s *model.Scenario) error { return p.show.Plan.Rule.SetSlider(s, slider.Key, value) })
	})
}

// Paint puts the people along a stroke in a compartment.
func (p *Player) Paint(compartment string, radius int, stroke ...Place) {
	p.control(func() error {
		paint := model.Paint{Time: p.show.time(), Compartment: compartment, Radius: radius}
		if p.show.Plan.OnGraph() {
			paint.Radius, stroke = 0, stroke[len(stroke)-1:]
		}
		for _, at := range stroke {
			paint.At = append(paint.At, p.show.Plan.PlaceKey(at.X, at.Y))
		}
		return p.follow(p.show.Plan.WithPaint(paint))
	})
}

func (p *Player) follow(edited *plan.Plan, err error) error {
	if err != nil {
		return err
	}
	p.frame.Lock() // paint writes to the texture that is shown
	defer p.frame.Unlock()
	p.show.Plan = edited
	err = p.show.follow(edited)
	p.show.history.add(p.show.time(), p.show.counts())
	return err
}

// Save writes what has happened so far as a scenario file, and calls done with what to tell the user.
func (p *Player) Save(path string, done func(string)) {
	p.control(func() error {
		digest, err := p.show.digest()
		if err != nil {
			return err
		}
		s := p.show.soFar().Scenario
		plan.Pin(s)
		if !p.show.Plan.WatchedAsEnsemble {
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

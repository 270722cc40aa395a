package live

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/text"
	"github.com/epigpu/epigpu/model"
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
		p.paused, p.goal, p.clock = !p.paused, 0, clock{}
		return nil
	})
}

// Step pauses, after one more step.
func (p *Player) Step() {
	p.control(func() error {
		_, step := p.show.tick()
		p.paused, p.goal = true, max(p.goal, p.show.time())+step
		return nil
	})
}

// Faster changes the speed by some levels, up or down.
func (p *Player) Faster(levels int) {
	p.control(func() error {
		p.level, p.clock = min(max(p.level+levels, 0), len(speeds)-1), clock{}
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
				s.Seed = new(plan.DrawSeed())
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
	if setup.Plan, err = p.start.Planner.New(s); err != nil {
		return err
	}
	show, err := NewShow(setup)
	if err != nil {
		return err
	}
	// The old texture may go only once the window has a new one.
	p.frame.Lock()
	defer p.frame.Unlock()
	defer p.show.Close()
	p.show, p.start, p.goal, p.pointed = show, setup.Plan, 0, nil
	return p.publishLocked()
}

// Slide gives a slider a new value.
func (p *Player) Slide(slider Slider, value float64) {
	p.control(func() error {
		if !slider.Restarts {
			return p.follow(p.show.Plan.WithChange(p.show.time(), slider.Key, value))
		}
		return p.restart(func(s *model.Scenario) error {
			if s.Stage == s.InfectiousSteps || slider.Key == "infectious-steps" && s.Stage > int(value) {
				s.Stage = 0 // the last, whichever that now is
			}
			return s.Set(slider.Key, text.FormatFloat(value))
		})
	})
}

// Paint puts the people along a stroke in a compartment.
func (p *Player) Paint(compartment string, radius int, stroke ...Place) {
	p.control(func() error {
		paint := model.Paint{Time: p.show.time(), Compartment: compartment, Radius: radius}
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
		s := p.show.Plan.Until(p.show.time()).Scenario
		if s.Load != "" { // the file may be moved, and its paths are relative to it
			s.Load, _ = filepath.Abs(s.Load)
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

func (s *Show) sliders() (sliders []Slider) {
	p := s.Plan
	if p.GH != nil {
		stages := func(key string, value, least int) Slider {
			return Slider{Key: key, Value: float64(value), Least: float64(least), Most: math.Max(64, float64(value)), Restarts: true, Whole: true}
		}
		return []Slider{stages("infectious-steps", p.GH.Infectious, 1), stages("immune-steps", p.GH.Immune, 0)}
	}
	phase, _ := p.Disease.PhaseAt(int(s.time()))
	for _, name := range p.Disease.Definition.Parameters {
		most := math.Max(1, p.Scenario.Parameters[name])
		if p.ReedFrost != nil {
			most = math.Min(math.Max(8/float64(p.Population), p.Scenario.Parameters[name]), 1) // an R0 of 8
		}
		sliders = append(sliders, Slider{Key: name, Value: phase.Parameters[name], Most: most})
	}
	return sliders
}

package live

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"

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
		p.unanswered = true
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
	paused := !p.wantsPause.Load()
	p.wantsPause.Store(paused)
	p.control(func() error {
		p.paused = paused
		p.stepGoal = 0
		p.clock = clock{}
		return nil
	})
}

// Hold stops the run while it is not shown, or lets it go on as it was.
func (p *Player) Hold(held bool) {
	p.control(func() error {
		p.held = held
		p.clock = clock{}
		return nil
	})
}

// Step pauses, after one more step. Steps that are asked for faster than they are made add up.
func (p *Player) Step() {
	p.wantsPause.Store(true)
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
		if at != nil {
			p.simulation.focus = *at
		}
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
		return p.restart(p.start, func(s *model.Scenario) error {
			maps.Copy(s.Parameters, p.chosen)
			if reseed {
				s.Seed = new(models.DrawSeed(s))
			}
			return nil
		})
	})
}

// slowToRestart is the population from which a restart may take long enough to be worth a word.
const slowToRestart = 1 << 24

// announce shows a message at once, until the next frame.
func (p *Player) announce(message string) {
	p.frame.Lock()
	p.frame.Number++
	p.frame.Message = message
	p.frame.Unlock()
	p.notify()
}

// restart replaces the simulation with a new one, of a plan's scenario after an edit.
func (p *Player) restart(from *plan.Plan, edit func(*model.Scenario) error) error {
	if p.start.Population > slowToRestart {
		p.announce("Restarting…")
	}
	s, err := from.Scenario.Clone()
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
	clear(p.chosen)
	p.stepGoal = 0
	p.pointed = nil
	p.clock = clock{}

	// The old texture may go only once the window has a new one.
	p.frame.Lock()
	defer p.frame.Unlock()
	err = p.replaceFrame()
	old.Close()
	return err
}

// Paint puts the people along a stroke in a compartment. On a graph it paints only the node at which the stroke ends.
// A paint at the end of the run's length lets it go on for as long as anything happens.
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
		if p.simulation.Ended() {
			// Neither the time since the end nor the steps that were asked for in it are made up for.
			p.clock, p.stepGoal = clock{}, 0
		}
		if paint.Time >= p.simulation.endTime() {
			p.simulation.prolonged = true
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
		if s.Runs == 1 {
			s.Quantiles = nil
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

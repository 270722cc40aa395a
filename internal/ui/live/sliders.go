package live

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// MoveSlider gives a slider a new value, from the present time on, or from the start if the slider Restarts.
func (p *Player) MoveSlider(slider plan.Slider, value float64) {
	p.control(func() error { return p.moveSlider(slider, value) })
}

func (p *Player) moveSlider(slider plan.Slider, value float64) error {
	s := p.simulation
	if slider.Restarts {
		return p.restart(p.start, func(scenario *model.Scenario) error {
			maps.Copy(scenario.Parameters, p.chosen)
			return s.Plan.Rule.SetSlider(scenario, slider.Key, value)
		})
	}
	edited, err := s.Plan.WithChange(s.time(), slider.Key, value)
	if err != nil {
		return err
	}
	p.chosen[slider.Key] = value
	s.movedAt[slider.Key] = s.time()
	return p.follow(edited)
}

// TypeValue is MoveSlider for a value as a user types it: a number, with a decimal point or comma, or arithmetic, or inf.
func (p *Player) TypeValue(slider plan.Slider, typed string) {
	p.control(func() error {
		value, err := arithmetic.Float(strings.ReplaceAll(typed, ",", "."))
		if strings.EqualFold(typed, "inf") && slider.Whole {
			value, err = math.Inf(1), nil
		}
		if err != nil {
			return fault.Place(slider.Key, err)
		}
		return fault.Move(slider.Key, p.moveSlider(slider, value))
	})
}

// usualValues returns what the sliders would stand at now, if none had been moved.
func (p *Player) usualValues() map[string]float64 {
	values := map[string]float64{}
	for _, slider := range p.given.Rule.Sliders(p.given, p.simulation.time()) {
		values[slider.Key] = slider.Value
	}
	return values
}

// ResetSliders puts back those that have some keys, or all of them if none is named. The run goes on, unless one of those
// that have been moved Restarts.
func (p *Player) ResetSliders(keys ...string) {
	p.control(func() error {
		s, usual := p.simulation, p.usualValues()
		sliders := slices.DeleteFunc(s.Plan.Rule.Sliders(s.Plan, s.time()), func(slider plan.Slider) bool {
			return len(keys) > 0 && !slices.Contains(keys, slider.Key)
		})
		restarts := func(slider plan.Slider) bool { return slider.Restarts && slider.Value != usual[slider.Key] }
		if len(keys) == 0 && slices.ContainsFunc(sliders, restarts) {
			return p.restart(p.given, func(scenario *model.Scenario) error {
				scenario.Seed = p.start.Scenario.Seed
				return nil
			})
		}
		for _, slider := range sliders {
			if slider.Value != usual[slider.Key] {
				if err := p.moveSlider(slider, usual[slider.Key]); err != nil {
					return err
				}
			}
			if !slider.Restarts { // A restart takes the value from before any scheduled change.
				p.chosen[slider.Key] = p.given.Scenario.Parameters[slider.Key]
			}
		}
		return nil
	})
}

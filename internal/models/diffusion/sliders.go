package diffusion

import (
	"cmp"
	"strings"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

const coefficientPrefix = "diffusion."

// Sliders implements plan.Rule. Each compartment that moves has one for its coefficient, which holds for the whole run.
func (r *Rule) Sliders(p *plan.Plan, time float64) []plan.Slider {
	sliders := r.DefaultRule.Sliders(p, time)
	for _, name := range p.Compartments {
		if coefficient, moves := p.Scenario.Diffusion[name]; moves {
			sliders = append(sliders, plan.Slider{
				Key: coefficientPrefix + name, Meaning: "how fast " + name + " spreads out",
				Value: coefficient, Most: cmp.Or(4*coefficient, 1), Restarts: true,
			})
		}
	}
	return sliders
}

// SetSlider implements plan.Rule. A time step that a coefficient would make unstable is chosen anew.
func (r *Rule) SetSlider(s *model.Scenario, key string, value float64) error {
	if strings.HasPrefix(key, coefficientPrefix) && s.Dt*(r.fastestReaction+4*value/(s.Spacing*s.Spacing)) > 1 {
		s.Dt = 0
	}
	return r.DefaultRule.SetSlider(s, key, value)
}

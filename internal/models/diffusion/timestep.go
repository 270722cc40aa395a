package diffusion

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// planSpread fixes the time step, and the coefficients for it.
func (r *Rule) planSpread(p *plan.Plan) error {
	s := p.Scenario
	if len(s.Diffusion) == 0 {
		return p.Errorf("diffusion", "missing: say who moves, as in --diffusion S=1,I=1")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Diffusion)) {
		if _, err := p.Compartment("diffusion."+name, name); err != nil {
			return err
		}
	}
	// Euler's method is of the first order, so by default the fastest reaction takes twenty steps.
	stable, reaction := stableStep(p)
	s.Dt = cmp.Or(s.Dt, plan.RoundDown(max(min(stable, 0.05/reaction, 1), 1/plan.FixedScale)))
	for _, name := range p.Compartments {
		r.Spread = append(r.Spread, float32(s.Diffusion[name]*s.Dt/(s.Spacing*s.Spacing)))
	}
	p.PlanTimeStep(s.Dt)
	return r.CheckRates(p)
}

// stableStep returns the longest step after which no share can be negative, and the fastest rate at which
// reactions can empty a compartment.
func stableStep(p *plan.Plan) (step, reaction float64) {
	s, d := p.Scenario, p.Disease
	step = math.Inf(1)
	for i := range d.Phases {
		for c, name := range p.Compartments {
			rate := 0.0
			for j, t := range d.Transitions {
				if t.From == c {
					rate += d.Phases[i].Values[j]
				}
			}
			step = min(step, 1/(rate+4*s.Diffusion[name]/(s.Spacing*s.Spacing)))
			reaction = max(reaction, rate)
		}
	}
	return step, reaction
}

// CheckRates implements plan.Rule. It refuses a time step at which Euler's method is not stable.
func (*Rule) CheckRates(p *plan.Plan) error {
	if p.Continuous.TimeStep == 0 {
		return nil
	}
	if stable, _ := stableStep(p); p.Scenario.Dt > stable {
		return p.Errorf("dt", "a step of %v is not stable with these values; it can be at most %.3g", p.Scenario.Dt, stable)
	}
	return nil
}

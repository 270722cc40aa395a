package diffusion

import (
	"maps"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// planSpread fixes the time step, and the diffusion number D dt / h^2 of each compartment.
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
	if s.Dt == 0 {
		s.Dt = defaultStep(p)
	}
	for _, name := range p.Compartments {
		r.DiffusionNumbers = append(r.DiffusionNumbers, float32(s.Diffusion[name]*s.Dt/(s.Spacing*s.Spacing)))
	}
	_, r.fastestReaction = stableStep(p)
	p.PlanTimeStep(s.Dt)
	return r.CheckRates(p)
}

// defaultStep returns a round time step of at most 1 that is both stable and accurate. Euler's method is only of the
// first order, so the fastest reaction is given twenty steps.
func defaultStep(p *plan.Plan) float64 {
	const clockResolution = 1 / plan.FixedScale
	stable, fastestReaction := stableStep(p)
	accurate := 0.05 / fastestReaction
	longest := min(stable, accurate, 1)
	return plan.RoundDown(max(longest, clockResolution))
}

// stableStep returns the longest time step after which no share can be negative, in any phase. A step takes at most
// dt (r + 4 D / h^2) of a share away, where r is the sum of the rates of the reactions that leave its compartment, and that
// must not pass 1. With no reactions, this is the stability condition dt <= h^2 / 4D of the explicit scheme.
//
// It also returns the greatest r.
func stableStep(p *plan.Plan) (step, fastestReaction float64) {
	s, d := p.Scenario, p.Disease
	step = math.Inf(1)
	for i := range d.Phases {
		for c, name := range p.Compartments {
			reaction := reactionRate(d, &d.Phases[i], c)
			diffusion := 4 * s.Diffusion[name] / (s.Spacing * s.Spacing)
			step = min(step, 1/(reaction+diffusion))
			fastestReaction = max(fastestReaction, reaction)
		}
	}
	return step, fastestReaction
}

// reactionRate returns the sum of the rates out of a compartment. An infection counts in full, as it does in a cell
// where nearly everyone is infectious.
func reactionRate(d *plan.Disease, phase *plan.Phase, compartment int) (rate float64) {
	for i, t := range d.Transitions {
		if t.From == compartment {
			rate += phase.Values[i]
		}
	}
	return rate
}

// CheckRates implements plan.Rule. It refuses a time step at which Euler's method is not stable.
func (*Rule) CheckRates(p *plan.Plan) error {
	if p.Continuous.TimeStep == 0 {
		return nil // The plan is still being built, and planSpread asks again.
	}
	stable, _ := stableStep(p)
	if p.Scenario.Dt > stable {
		return p.Errorf("dt", "a step of %v is not stable with these values; it can be at most %.3g", p.Scenario.Dt, stable)
	}
	return nil
}

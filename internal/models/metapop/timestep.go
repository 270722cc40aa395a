package metapop

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

const (
	// mostPerStep is the most that any rate times the default time step may come to.
	mostPerStep = 1.0 / 8
	// A default step below shortStep makes a run slow enough to say why, and one below leastStep is refused.
	shortStep, leastStep = 1.0 / 32, 1.0 / (1 << 20)
)

// ExitProbability returns that of leaving a compartment in a step, given the sum of its spontaneous rates.
func (r *Rule) ExitProbability(rate, dt float64) float64 {
	if r.Linear {
		return min(rate*dt, 1)
	}
	return -math.Expm1(-rate * dt)
}

// planSteps fixes the time step and the kind of exits, and records both in the scenario.
func (r *Rule) planSteps(p *plan.Plan) error {
	s, c := p.Scenario, p.Cities
	if p.FollowsFirstRules() {
		followFirstRules(s)
		p.Notes = append(p.Notes, "the first release stored this work, so it keeps to that release's rules and repeats; a new run may differ")
	}
	// Every stochastic result records these keys, and a flag may ask for its equations.
	if p.Deterministic && s.Exits != "" && !p.InFile("deterministic") && p.InFile("exits") && p.InFile("dt") {
		p.Notes = append(p.Notes, s.Origin("dt")+": the equations choose their own steps, so dt and exits are passed over")
		s.Dt, s.Exits = 0, ""
	}
	switch {
	case p.Deterministic && s.Dt != 0:
		return p.Ignoredf("dt", "the equations choose their own steps")
	case p.Deterministic && s.Exits != "":
		return p.Ignoredf("exits", "the equations have no steps")
	case p.Deterministic:
		s.Rules = cmp.Or(s.Rules, model.PresentRules) // nothing else tells their result from one of the first release
		return nil
	}
	if s.Dt != 0 {
		s.Exits = cmp.Or(s.Exits, model.ExponentialExits)
	} else if err := r.chooseStep(p); err != nil {
		return err
	}
	r.Linear = s.Exits == model.LinearExits
	p.PlanTimeStep(s.Dt)
	if v := floats.MaxIdx(c.Leaving); c.Leaving[v]*s.Dt > 1 {
		return p.Errorf("travel-share", "in one step %.3g times the people of %s would leave it; rescale the traffic with --travel-share, or take a shorter --dt",
			c.Leaving[v]*s.Dt, p.Graph.Names.Label(v))
	}
	r.noteLongSojourns(p)
	return r.CheckRates(p)
}

// DefaultTimeStep implements plan.Rule. It returns the longest step of 1, 1/2, 1/4 and so on in which no rate comes to more than mostPerStep.
func (r *Rule) DefaultTimeStep(p *plan.Plan) float64 {
	rate, _ := fastestRate(p)
	dt := 1.0
	for rate*dt > mostPerStep+plan.Rounding && dt >= leastStep {
		dt /= 2
	}
	return dt
}

func (r *Rule) chooseStep(p *plan.Plan) error {
	s := p.Scenario
	s.Dt = r.DefaultTimeStep(p)
	s.Exits = cmp.Or(s.Exits, model.LinearExits)
	p.ChoseTimeStep = true
	rate, what := fastestRate(p)
	reason := fmt.Sprintf("%s at the rate %s", what, text.Rounded(rate))
	if s.Dt < leastStep {
		return p.Errorf("dt", "missing: %s, which is too fast for any default step; check the units, or use --deterministic", reason)
	}
	if s.Dt < shortStep {
		p.Notes = append(p.Notes, fmt.Sprintf("the time step is 1/%.0f, as %s; --dt with --exits sets another", 1/s.Dt, reason))
	}
	return nil
}

// fastestRate returns the highest rate in any phase, and what happens at it: a compartment's exits together,
// travel out of a city, or the cases that one case causes among susceptibles. It only adds and compares, or
// rounds a product at once, so every processor finds the same.
func fastestRate(p *plan.Plan) (fastest float64, what string) {
	d, c := p.Disease, p.Cities
	busiest := floats.MaxIdx(c.Leaving)
	fastest, what = c.Leaving[busiest], "people travel from "+p.Graph.Names.Label(busiest)
	contacts := 1.0
	if p.Mixing.Density {
		contacts = floats.Max(c.People)
	}
	for i := range d.Phases {
		sums := map[[2]int]float64{} // by the compartment that is left, and by the cause
		for _, t := range d.Terms(&d.Phases[i]) {
			pair := [2]int{t.From, t.By}
			sums[pair] += t.Rate
			if t.By == plan.Spontaneous && sums[pair] > fastest {
				fastest = sums[pair]
				what = "people leave " + p.Compartments[t.From]
			} else if rate := float64(contacts * sums[pair]); t.By != plan.Spontaneous && rate > fastest {
				fastest = rate
				what = "a case in " + p.Compartments[t.By] + " infects"
			}
		}
	}
	return fastest, what
}

// CheckRates implements plan.Rule. It refuses a step in which more people would leave a compartment than it holds.
func (r *Rule) CheckRates(p *plan.Plan) error {
	if !r.Linear {
		return nil
	}
	d, dt := p.Disease, p.Continuous.TimeStep
	for i := range d.Phases {
		phase := &d.Phases[i]
		for c, name := range p.Compartments {
			if rate := d.ExitRate(phase, c); rate*dt > 1+plan.Rounding {
				return p.Errorf(cmp.Or(phase.ChangeKey, "dt"), "with linear exits, the probabilities of leaving %s in a step of %s add up to %.4g, which is more than 1; --dt can be at most %.4g",
					name, text.FormatFloat(dt), rate*dt, 1/rate)
			}
		}
	}
	return nil
}

// noteLongSojourns gives the R0 in effect where exponential exits move it by more than 2%. They stretch a mean sojourn time
// from 1/r to dt / (1 - exp(-r dt)).
func (r *Rule) noteLongSojourns(p *plan.Plan) {
	d, dt := p.Disease, p.Continuous.TimeStep
	if r.Linear {
		return
	}
	first, contacts := &d.Phases[0], 1.0
	if p.Mixing.Density { // R0 then grows with a city's size, and is given for the largest
		contacts = floats.Max(p.Cities.People) / float64(p.Population)
	}
	slowed := d.Terms(first)
	for i, t := range slowed {
		if t.By == plan.Spontaneous {
			rate := d.ExitRate(first, t.From)
			slowed[i].Rate *= r.ExitProbability(rate, dt) / (rate * dt)
		}
	}
	susceptible := p.AllSusceptible(p.Mixing.Start)
	meant := p.RAmong(susceptible, contacts)
	inEffect := p.Reproduction(slowed, susceptible, contacts)
	if inEffect > 1.02*meant {
		p.Notes = append(p.Notes, fmt.Sprintf("exponential exits in steps of %s make stays too long, so R0 is in effect %s, not %s; --exits linear keeps it",
			text.FormatFloat(dt), text.Rounded(inEffect), text.Rounded(meant)))
	}
}

package plan

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model"
)

const (
	// mostPerStep is the most that any rate times the default time step may come to.
	mostPerStep = 1.0 / 8
	// A default step below shortStep makes a run slow enough to say why, and one below leastStep is refused.
	shortStep, leastStep = 1.0 / 32, 1.0 / (1 << 20)
	// Rounding is how far a sum such as 0.1 + 0.2 + 0.7 may miss what it is meant to be.
	Rounding = 1e-12
)

// ExitProbability returns that of leaving a compartment in a step, given the sum of its spontaneous rates.
func (c *Cities) ExitProbability(rate, dt float64) float64 {
	if c.Linear {
		return min(rate*dt, 1)
	}
	return -math.Expm1(-rate * dt)
}

// planCitySteps fixes the time step of metapop and its kind of exits, and records both in the scenario.
func (p *Plan) planCitySteps() error {
	s, c := p.Scenario, p.Cities
	if p.FollowsFirstRules() {
		FollowFirstRules(s)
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
	} else if err := p.chooseStep(); err != nil {
		return err
	}
	c.Linear = s.Exits == model.LinearExits
	p.PlanTimeStep(s.Dt)
	if v := floats.MaxIdx(c.Leaving); c.Leaving[v]*s.Dt > 1 {
		return p.Errorf("travel-share", "in one step %.3g times the people of %s would leave it; rescale the traffic with --travel-share, or take a shorter --dt",
			c.Leaving[v]*s.Dt, p.Graph.Names.Label(v))
	}
	p.noteLongStays()
	return p.checkLinearExits()
}

// DefaultStep returns the longest step of 1, 1/2, 1/4 and so on in which no rate comes to more than mostPerStep.
func (p *Plan) DefaultStep() float64 {
	rate, _ := p.fastestRate()
	dt := 1.0
	for rate*dt > mostPerStep+Rounding && dt >= leastStep {
		dt /= 2
	}
	return dt
}

// HasDefaultStep reports whether the plan took that step, having been given none.
func (p *Plan) HasDefaultStep() bool { return p.Cities != nil && p.Cities.choseStep }

func (p *Plan) chooseStep() error {
	s := p.Scenario
	s.Dt = p.DefaultStep()
	s.Exits = cmp.Or(s.Exits, model.LinearExits)
	p.Cities.choseStep = true
	rate, what := p.fastestRate()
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
func (p *Plan) fastestRate() (fastest float64, what string) {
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
			if t.By == Spontaneous && sums[pair] > fastest {
				fastest = sums[pair]
				what = "people leave " + p.Compartments[t.From]
			} else if rate := float64(contacts * sums[pair]); t.By != Spontaneous && rate > fastest {
				fastest = rate
				what = "a case in " + p.Compartments[t.By] + " infects"
			}
		}
	}
	return fastest, what
}

// checkLinearExits refuses a step in which more people would leave a compartment than it holds.
func (p *Plan) checkLinearExits() error {
	if p.Cities == nil || !p.Cities.Linear {
		return nil
	}
	d, dt := p.Disease, p.Continuous.TimeStep
	for i := range d.Phases {
		phase := &d.Phases[i]
		for c, name := range p.Compartments {
			if rate := d.ExitRate(phase, c); rate*dt > 1+Rounding {
				return p.Errorf(cmp.Or(phase.key, "dt"), "with linear exits, the probabilities of leaving %s in a step of %s add up to %.4g, which is more than 1; --dt can be at most %.4g",
					name, text.FormatFloat(dt), rate*dt, 1/rate)
			}
		}
	}
	return nil
}

// noteLongStays gives the R0 in effect where exponential exits move it by more than 2%. They stretch a stay
// from 1/r to dt / (1 - exp(-r dt)).
func (p *Plan) noteLongStays() {
	d, dt := p.Disease, p.Continuous.TimeStep
	if p.Cities.Linear {
		return
	}
	first, contacts := &d.Phases[0], 1.0
	if p.Mixing.Density { // R0 then grows with a city's size, and is given for the largest
		contacts = floats.Max(p.Cities.People) / float64(p.Population)
	}
	slowed := d.Terms(first)
	for i, t := range slowed {
		if t.By == Spontaneous {
			rate := d.ExitRate(first, t.From)
			slowed[i].Rate *= p.Cities.ExitProbability(rate, dt) / (rate * dt)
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

// ShareStep gives the plans that chose their own time step the shortest of those, so that the points of a sweep
// differ only in what is varied. It replaces the plans that change.
func ShareStep(plans []*Plan) (err error) {
	shortest := math.Inf(1)
	for _, p := range plans {
		if p.HasDefaultStep() {
			shortest = min(shortest, p.Scenario.Dt)
		}
	}
	for i, p := range plans {
		if !p.HasDefaultStep() || p.Scenario.Dt == shortest {
			continue
		}
		scenario := *p.Scenario
		scenario.Dt = shortest
		if plans[i], err = p.Planner.New(&scenario); err != nil {
			return err
		}
	}
	return nil
}

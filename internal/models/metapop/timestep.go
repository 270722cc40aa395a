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
	// shortStep is the default time step below which a run is slow enough that a note says why.
	shortStep = 1.0 / 32
	// leastStep is the shortest default time step.
	leastStep = 1.0 / (1 << 20)
)

// ExitProbability returns the probability of leaving a compartment in a time step, given the sum r of its spontaneous
// rates. Linear exits have r dt, which keeps the mean sojourn time at 1/r. Exponential ones have 1 - exp(-r dt).
func (r *Rule) ExitProbability(rate, dt float64) float64 {
	if r.Linear {
		return min(rate*dt, 1)
	}
	return -math.Expm1(-rate * dt)
}

// planSteps fixes the time step and the kind of exits, and records both in the scenario.
func (r *Rule) planSteps(p *plan.Plan) error {
	s := p.Scenario
	if p.FollowsFirstRules() {
		followFirstRules(s)
		p.Notef("the first release stored this work, so it keeps to that release's rules and repeats; a new run may differ")
	}
	if p.Deterministic {
		return planNoSteps(p)
	}
	if s.Dt == 0 {
		if err := r.chooseStep(p); err != nil {
			return err
		}
	}
	// A time step that is given with no kind of exits means what it did in the first release.
	s.Exits = cmp.Or(s.Exits, model.ExponentialExits)
	r.Linear = s.Exits == model.LinearExits
	p.PlanTimeStep(s.Dt)

	travelRate, city := fastestTravel(p)
	if travelRate*s.Dt > 1 {
		return p.Errorf("travel-share", "in one step %.3g times the people of %s would leave it; rescale the traffic with --travel-share, or take a shorter --dt",
			travelRate*s.Dt, city)
	}
	r.noteLongSojourns(p)
	return r.CheckRates(p)
}

// planNoSteps refuses the keys of time steps in a plan of equations.
func planNoSteps(p *plan.Plan) error {
	s := p.Scenario
	// Every stochastic result records both keys, and a flag may ask for the equations of such a file.
	recorded := s.Exits != "" && p.InFile("exits") && p.InFile("dt")
	if recorded && !p.InFile("deterministic") {
		p.Notef("%s: the equations choose their own steps, so dt and exits are passed over", s.Origin("dt"))
		s.Dt = 0
		s.Exits = ""
	}
	if s.Dt != 0 {
		return p.Ignoredf("dt", "the equations choose their own steps")
	}
	if s.Exits != "" {
		return p.Ignoredf("exits", "the equations have no steps")
	}
	// With no dt and no exits, only this key tells the result from one of the first release.
	s.Rules = cmp.Or(s.Rules, model.PresentRules)
	return nil
}

// DefaultTimeStep implements plan.Rule. It returns the longest step of 1, 1/2, 1/4 and so on in which no rate comes to
// more than mostPerStep. If there is none, it returns one below leastStep.
func (*Rule) DefaultTimeStep(p *plan.Plan) float64 {
	rate, _ := fastestRate(p)
	dt := 1.0
	for rate*dt > mostPerStep+plan.Rounding && dt >= leastStep {
		dt /= 2
	}
	return dt
}

// chooseStep takes the default time step, with linear exits unless the scenario asks for others.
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
		p.Notef("the time step is 1/%.0f, as %s; --dt with --exits sets another", 1/s.Dt, reason)
	}
	return nil
}

// fastestTravel returns the highest rate per head at which people leave a city, and the city's label.
func fastestTravel(p *plan.Plan) (rate float64, city string) {
	busiest := floats.MaxIdx(p.Cities.Leaving)
	return p.Cities.Leaving[busiest], p.Graph.Names.Label(busiest)
}

// fastestRate returns the highest rate in any phase, and what happens at it: a compartment's exits together,
// travel out of a city, or the cases that one case causes among susceptibles. It only adds and compares, or
// rounds a product at once, so every processor finds the same.
func fastestRate(p *plan.Plan) (fastest float64, what string) {
	fastest, city := fastestTravel(p)
	what = "people travel from " + city
	// Under density-dependent incidence, a case infects fastest in the largest city.
	contacts := 1.0
	if p.Mixing.Density {
		contacts = floats.Max(p.Cities.People)
	}
	// Terms are competing risks, whose rates add, if they leave the same compartment by the same cause.
	type risk struct{ from, by int }
	d := p.Disease
	for i := range d.Phases {
		sums := map[risk]float64{}
		for _, term := range d.Terms(&d.Phases[i]) {
			key := risk{from: term.From, by: term.By}
			sums[key] += term.Rate
			rate := sums[key]
			happening := "people leave " + p.Compartments[term.From]
			if term.By != plan.Spontaneous {
				rate = float64(contacts * rate)
				happening = "a case in " + p.Compartments[term.By] + " infects"
			}
			if rate > fastest {
				fastest = rate
				what = happening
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
			rate := d.ExitRate(phase, c)
			if rate*dt > 1+plan.Rounding {
				return p.Errorf(cmp.Or(phase.ChangeKey, "dt"),
					"with linear exits, the probabilities of leaving %s in a step of %s add up to %.4g, which is more than 1; --dt can be at most %.4g",
					name, text.FormatFloat(dt), rate*dt, 1/rate)
			}
		}
	}
	return nil
}

// noteLongSojourns gives the R0 in effect where exponential exits raise it by more than 2%. They stretch a mean sojourn
// time from 1/r to dt / (1 - exp(-r dt)).
func (r *Rule) noteLongSojourns(p *plan.Plan) {
	if r.Linear {
		return
	}
	// Under density-dependent incidence R0 grows with a city's size, and it is given for the largest.
	contacts := 1.0
	if p.Mixing.Density {
		contacts = floats.Max(p.Cities.People) / float64(p.Population)
	}
	susceptible := p.AllSusceptible(p.Mixing.Start)
	meant := p.RAmong(susceptible, contacts)
	inEffect := p.Reproduction(r.termsInEffect(p), susceptible, contacts)
	if inEffect > 1.02*meant {
		p.Notef("exponential exits in steps of %s make stays too long, so R0 is in effect %s, not %s; --exits linear keeps it",
			text.FormatFloat(p.Continuous.TimeStep), text.Rounded(inEffect), text.Rounded(meant))
	}
}

// termsInEffect returns the starting terms, with the spontaneous ones slowed to the mean sojourn times that the steps give.
func (r *Rule) termsInEffect(p *plan.Plan) []plan.Term {
	d, dt := p.Disease, p.Continuous.TimeStep
	first := &d.Phases[0]
	terms := d.Terms(first)
	for i, term := range terms {
		if term.By == plan.Spontaneous {
			rate := d.ExitRate(first, term.From)
			terms[i].Rate *= r.ExitProbability(rate, dt) / (rate * dt)
		}
	}
	return terms
}

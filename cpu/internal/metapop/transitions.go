package metapop

import (
	"math"

	"github.com/epigpu/epigpu/internal/plan"
)

// compartmentExits are the ways out of one compartment, in a phase.
type compartmentExits struct {
	all, infections, spontaneous []plan.Term
	// spontaneousProbability is that of a spontaneous exit in a time step, for someone who meets no infection.
	spontaneousProbability float64
}

// enterPhase sorts the flows of a phase by the compartment that they leave.
func (e *chainBinomial) enterPhase(phase *plan.Phase) {
	p := e.plan
	e.phase = phase
	e.exits = make([]compartmentExits, len(p.Compartments))
	for _, t := range p.Disease.Terms(phase) {
		exits := &e.exits[t.From]
		exits.all = append(exits.all, t)
		if t.By == plan.Spontaneous {
			exits.spontaneous = append(exits.spontaneous, t)
		} else {
			exits.infections = append(exits.infections, t)
		}
	}
	for c := range e.exits {
		e.exits[c].spontaneousProbability = e.rule.ExitProbability(p.Disease.ExitRate(phase, c), p.Continuous.TimeStep)
	}
}

// A city has its compartments at the start of a time step, on which all draws depend, and its row for the end.
type city struct {
	now, next []float64
	// population divides the force of infection. It is 1 under density-dependent incidence.
	population float64
}

// drawTransitions moves the people of one city between compartments.
func (e *chainBinomial) drawTransitions(now, next []float64) {
	here := city{now: now, next: next}
	for _, count := range now {
		here.population += count
	}
	if e.plan.Mixing.Density {
		here.population = 1
	}
	for c, count := range now {
		exits := &e.exits[c]
		if count == 0 || len(exits.all) == 0 {
			continue
		}
		if e.rule.Linear {
			e.drawLinearExits(&here, count, exits)
		} else {
			e.drawExponentialExits(&here, count, exits)
		}
	}
}

// drawLinearExits is a chain-binomial step. It first infects Binomial(n, 1 - exp(-f dt)) of n people, at the force of
// infection f. Each of the rest takes an exit of the rate r with the probability r dt, so that the mean sojourn time is
// 1/r at any time step.
func (e *chainBinomial) drawLinearExits(here *city, n float64, exits *compartmentExits) {
	force, _ := e.accumulateRates(here, exits.infections)
	if force > 0 {
		infected := e.draws.Binomial(n, -math.Expm1(-force*e.plan.Continuous.TimeStep))
		e.drawMultinomial(here, infected, exits.infections)
		n -= infected
	}
	leaving := e.draws.Binomial(n, exits.spontaneousProbability)
	if leaving > 0 {
		e.accumulateRates(here, exits.spontaneous)
		e.drawMultinomial(here, leaving, exits.spontaneous)
	}
}

// drawExponentialExits is an Euler-multinomial step. Binomial(n, 1 - exp(-(f + sum r) dt)) of n people leave, and they
// take the exits in proportion to their rates.
func (e *chainBinomial) drawExponentialExits(here *city, n float64, exits *compartmentExits) {
	probability := exits.spontaneousProbability
	force, total := e.accumulateRates(here, exits.all)
	if force > 0 {
		probability = -math.Expm1(-total * e.plan.Continuous.TimeStep)
	}
	leaving := e.draws.Binomial(n, probability)
	e.drawMultinomial(here, leaving, exits.all)
}

// accumulateRates sets cumulativeRates to the running sums of the rates of some exits. It returns the force of infection,
// which is the sum over the infections among them, and the sum over all.
func (e *chainBinomial) accumulateRates(here *city, exits []plan.Term) (force, total float64) {
	e.cumulativeRates = e.cumulativeRates[:0]
	for i := range exits {
		rate := exits[i].Rate
		if by := exits[i].By; by != plan.Spontaneous {
			rate *= here.now[by] / here.population
			force += rate
		}
		total += rate
		e.cumulativeRates = append(e.cumulativeRates, total)
	}
	return force, total
}

// drawMultinomial sends some people through the exits that accumulateRates was last given, in proportion to their rates.
// It is a series of conditional binomial draws from the last exit back, and the first exit takes whoever is left.
func (e *chainBinomial) drawMultinomial(here *city, left float64, exits []plan.Term) {
	for i := len(exits) - 1; left > 0; i-- {
		moved := left
		if i > 0 {
			moved -= e.draws.Binomial(left, e.cumulativeRates[i-1]/e.cumulativeRates[i])
		}
		left -= moved
		exit := &exits[i]
		here.next[exit.From] -= moved
		here.next[exit.To] += moved
		if exit.IsCase {
			here.next[len(here.now)] += moved
			e.Cases += int64(moved)
		}
	}
}

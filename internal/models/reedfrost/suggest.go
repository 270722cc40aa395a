package reedfrost

import (
	"math"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the rough times that one thread takes for a generation, in seconds.
const (
	tabulatedTime = 20e-9
	// Halving takes this times the square of log2 S.
	halvingTime = 3e-9
	// This is the fast sampler's time in plain Go. With vector instructions it takes a third of that, or less.
	fastTime = 60e-9
)

// suggestFastSampler adds a note if the fast sampler would save most of the time, and at least a tenth of a second
// of one thread. That is little, but a plan may be one of the many points of a sweep. A user who has named a
// sampler knows of the choice.
func suggestFastSampler(p *plan.Plan) {
	if p.Scenario.Sampler != "" || p.Scenario.Individuals {
		return
	}
	original, fast := timesOfARun(p)
	saved := original - fast
	if saved > original/2 && saved*float64(p.Runs) > 0.1 {
		p.Notef("--sampler fast would save most of the time; it has the same distribution, but a seed gives other runs with it")
	}
}

// timesOfARun estimates the mean time of a run with each sampler. It follows the deterministic epidemic, and weights
// each generation by the probability that a run reaches it. That is at most the mean number of cases, and at most the
// probability that a branching process with the first reproduction number has not died out.
func timesOfARun(p *plan.Plan) (original, fast float64) {
	const mostGenerations = 1000
	r := Of(p)
	susceptibles, cases := float64(r.Susceptibles), float64(r.Cases)
	extinct := 0.0 // This is the probability that the descendants of one first case have died out.
	for step := range min(p.Steps, mostGenerations) {
		reached := min(cases, 1-math.Pow(extinct, float64(r.Cases)))
		if reached < 0.01 {
			break
		}
		fast += reached * fastTime
		if binomial.Tabulated(uint32(susceptibles), uint32(cases)) {
			original += reached * tabulatedTime
		} else {
			digits := math.Log2(susceptibles + 1)
			original += reached * halvingTime * digits * digits
		}

		phase, _ := p.Disease.PhaseAt(step)
		probability := P(phase).Float()
		extinct = math.Exp(float64(r.Susceptibles) * probability * (extinct - 1))
		cases = susceptibles * -math.Expm1(cases*math.Log1p(-probability))
		susceptibles -= cases
	}
	return original, fast
}

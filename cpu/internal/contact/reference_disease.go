package contact

import (
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/plan"
)

// A referenceDisease has the transitions of a disease, with their values in one phase, as the reference looks them up.
type referenceDisease struct {
	phase *plan.Phase
	// exits has the spontaneous transitions out of each compartment. Their weights are rates.
	exits []alternatives
	// infections[source][target] has the transitions that a node in the compartment source can cause in one that it meets
	// in the compartment target. Their weights are probabilities, and the total is the probability that the meeting
	// transmits.
	infections [][]alternatives
}

func newReferenceDisease(p *plan.Plan, phase *plan.Phase) referenceDisease {
	compartments := len(p.Compartments)
	d := referenceDisease{phase: phase, exits: make([]alternatives, compartments)}
	for range compartments {
		d.infections = append(d.infections, make([]alternatives, compartments))
	}
	for i, value := range phase.Values {
		transition := &p.Disease.Transitions[i]
		switch {
		case transition.Cause == plan.Spontaneous:
			d.exits[transition.From].add(transition, value)
		case value > 0:
			d.addInfection(transition, value, p.Disease.Causes[transition.Cause])
		}
	}
	return d
}

// addInfection adds an infection that some compartments cause with the probability beta. A meeting tries the infections
// in their order, so this one happens only if all the earlier ones have failed.
func (d *referenceDisease) addInfection(transition *plan.Transition, beta float64, sources []int) {
	for source := range d.infections {
		if slices.Contains(sources, source) {
			infections := &d.infections[source][transition.From]
			earlierOnesFail := 1 - infections.total
			infections.add(transition, earlierOnesFail*beta)
		}
	}
}

// alternatives are transitions that exclude each other.
type alternatives struct {
	transitions []*plan.Transition
	weights     []float64
	total       float64
}

func (a *alternatives) add(transition *plan.Transition, weight float64) {
	a.transitions = append(a.transitions, transition)
	a.weights = append(a.weights, weight)
	a.total += weight
}

// choose draws one of the transitions, in proportion to its weight.
func (a *alternatives) choose(draws *sampling.Draws) *plan.Transition {
	return a.transitions[draws.Categorical(a.weights, a.total)]
}

package plan

import "slices"

// A StateSet is some states, in a form that bit planes match quickly.
type StateSet []StateBlock

// A StateBlock is the states that differ from First only in so many of their lowest binary digits.
type StateBlock struct{ First, Digits int }

// SetOf returns the set of some states.
func SetOf(states ...int) (blocks StateSet) {
	for _, state := range slices.Compact(slices.Sorted(slices.Values(states))) {
		last := StateBlock{state, 0}
		for len(blocks) > 0 && blocks[len(blocks)-1] == (StateBlock{last.First ^ 1<<last.Digits, last.Digits}) {
			blocks, last = blocks[:len(blocks)-1], StateBlock{blocks[len(blocks)-1].First, last.Digits + 1}
		}
		blocks = append(blocks, last)
	}
	return blocks
}

// Aging returns the stages of gh that lead to the next of their own compartment. An engine moves them all
// at once, by adding 1. It also returns the other states that can be left.
func (p *Plan) Aging() (aging StateSet, others []int) {
	var stages []int
	for state, exits := range p.Rule().Exits {
		if of := p.Nodes.CompartmentOf; p.GH != nil && of[state] == of[(state+1)%len(of)] {
			stages = append(stages, state)
		} else if len(exits) > 0 {
			others = append(others, state)
		}
	}
	return SetOf(stages...), others
}

// StatesIn returns the states of a graph's nodes that belong to some compartments.
func (p *Plan) StatesIn(compartments []int) (states []int) {
	for state, c := range p.Nodes.CompartmentOf {
		if slices.Contains(compartments, c) {
			states = append(states, state)
		}
	}
	return states
}

// CaseStates returns the states in which a node counts as infected in the table of nodes.
func (p *Plan) CaseStates() []int {
	if p.GH != nil {
		return p.StatesIn(p.Transmitting)
	}
	return p.Cases
}

package plan

import "slices"

// The compartments and transitions of a disease form a directed graph. This file searches it.

// A direction says whether a search follows the transitions or goes against them.
type direction int

const (
	forward direction = iota
	backward
)

// ends returns the compartment at which a search enters a transition, and the one at which it comes out.
func (t Transition) ends(way direction) (near, far int) {
	if way == backward {
		return t.To, t.From
	}
	return t.From, t.To
}

// reach returns the compartments that allowed transitions lead to from some, these included, by breadth-first search.
// The function allowed is given each transition with its index.
func (d *Disease) reach(from []int, way direction, allowed func(int, Transition) bool) []int {
	found := sortedSet(from)
	for at := 0; at < len(found); at++ {
		for i, t := range d.Transitions {
			near, far := t.ends(way)
			if near == found[at] && !slices.Contains(found, far) && allowed(i, t) {
				found = append(found, far)
			}
		}
	}
	return sortedSet(found)
}

// sortedSet returns a sorted copy of a list, without repeats.
func sortedSet(items []int) []int { return slices.Compact(slices.Sorted(slices.Values(items))) }

// everActs reports whether the value of a transition is above 0 in any phase.
func (d *Disease) everActs(transition int) bool {
	if d.acted != nil && d.acted[transition] {
		return true
	}
	return slices.ContainsFunc(d.Phases, func(phase Phase) bool { return phase.Values[transition] > 0 })
}

func (d *Disease) anyInfectionActs() bool {
	for i, t := range d.Transitions {
		if t.Cause != Spontaneous && d.everActs(i) {
			return true
		}
	}
	return false
}

// burnsOut reports whether every epidemic must end. No case may ever arise spontaneously, and under the last phase's
// values nobody may stay in an infected compartment for ever, or return to one.
func (p *Plan) burnsOut() bool {
	d := p.Disease
	last := d.Phases[len(d.Phases)-1]
	actsAtLast := func(i int, _ Transition) bool { return last.Values[i] > 0 }
	for _, c := range p.Infected {
		var next []int
		for i, t := range d.Transitions {
			if t.Cause != Spontaneous {
				continue
			}
			if t.To == c && !slices.Contains(p.Infected, t.From) && d.everActs(i) {
				return false
			}
			if t.From == c && actsAtLast(i, t) {
				next = append(next, t.To)
			}
		}
		if len(next) == 0 || slices.Contains(d.reach(next, forward, actsAtLast), c) {
			return false
		}
	}
	return true
}

// FreezesAtEnd reports whether nothing moves once no infection is left, so that steps past the end do no harm.
func (p *Plan) FreezesAtEnd() bool {
	if !p.HasDisease() {
		return true
	}
	for i, t := range p.Disease.Transitions {
		if t.Cause == Spontaneous && !slices.Contains(p.Infected, t.From) && p.Disease.everActs(i) {
			return false
		}
	}
	return true
}

package plan

import "slices"

// A Term is a flow under mass action: Rate times the number in From, and for an infection also times the
// share or the number in By.
type Term struct {
	From, To int
	// By is an infectious compartment, or Spontaneous.
	By     int
	Rate   float64
	IsCase bool
}

// Terms spells out the flows of a phase, without those that are 0.
func (d *Disease) Terms(phase *Phase) []Term {
	return slices.DeleteFunc(d.EveryTerm(phase), func(t Term) bool { return t.Rate == 0 })
}

// EveryTerm is Terms with the flows that are 0 left in, so that a term has the same place in every phase.
func (d *Disease) EveryTerm(phase *Phase) (terms []Term) {
	for i, t := range d.Transitions {
		infectious := []int{Spontaneous}
		if t.Cause != Spontaneous {
			infectious = d.Causes[t.Cause]
		}
		for _, by := range infectious {
			terms = append(terms, Term{From: t.From, To: t.To, By: by, Rate: phase.Values[i], IsCase: t.IsCase})
		}
	}
	return terms
}

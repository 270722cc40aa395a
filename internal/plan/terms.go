package plan

import "slices"

// A Term is a flow under mass action: Rate times the number in From, and for an infection also times the
// share or the number in By.
type Term struct {
	From, To int
	By       int // or Spontaneous
	Rate     float64
	IsCase   bool
}

// Terms spells out the flows of a phase, without those that are 0.
func (d *Disease) Terms(phase *Phase) []Term {
	return slices.DeleteFunc(d.EveryTerm(phase), func(t Term) bool { return t.Rate == 0 })
}

// EveryTerm keeps those too, so that a term has the same place in every phase.
func (d *Disease) EveryTerm(phase *Phase) (terms []Term) {
	for i, t := range d.Transitions {
		causes := []int{Spontaneous}
		if t.Cause != Spontaneous {
			causes = d.Causes[t.Cause]
		}
		for _, by := range causes {
			terms = append(terms, Term{t.From, t.To, by, phase.Values[i], t.IsCase})
		}
	}
	return terms
}

package cells

import (
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// A Mobility says which cells can move under some parameters: those in a Spontaneous state, and those in a Susceptible
// state that have a neighbor in an Infectious one. A SparseKernel need step no others.
type Mobility struct{ Spontaneous, Susceptible, Infectious []int }

// MobilityIn returns that of a disease in a phase. Only the transitions whose probability is above 0 count.
func MobilityIn(d *plan.Disease, phase *plan.Phase) (m Mobility) {
	for i, t := range d.Transitions {
		switch {
		case phase.Thresholds.Transitions[i] == 0:
		case t.Cause == plan.Spontaneous:
			m.Spontaneous = append(m.Spontaneous, t.From)
		default:
			m.Susceptible = append(m.Susceptible, t.From)
			m.Infectious = append(m.Infectious, d.Causes[t.Cause]...)
		}
	}
	return m
}

// Equal reports whether two mobilities list the same states.
func (m Mobility) Equal(other Mobility) bool {
	return slices.Equal(m.Spontaneous, other.Spontaneous) &&
		slices.Equal(m.Susceptible, other.Susceptible) &&
		slices.Equal(m.Infectious, other.Infectious)
}

// IsQuiet reports whether nothing can move among cells that are all in one state.
func (m Mobility) IsQuiet(state int) bool {
	infectsItself := slices.Contains(m.Susceptible, state) && slices.Contains(m.Infectious, state)
	return !infectsItself && !slices.Contains(m.Spontaneous, state)
}

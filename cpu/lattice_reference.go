package cpu

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

type plainLattice struct {
	*plainCells
	disease *plan.Disease
	causes  [][planes.MaxStates]bool
}

func newPlainLattice(_ backend, p *plan.Plan) (engine.Stepper, error) {
	cells, err := newPlainCells(p.Cells)
	return &plainLattice{cells, p.Disease, markCauses(p.Disease)}, err
}

// markCauses returns, for each set of causes, which compartments belong to it.
func markCauses(d *plan.Disease) [][planes.MaxStates]bool {
	var marked [][planes.MaxStates]bool
	for _, compartments := range d.Causes {
		marked = append(marked, marks(compartments))
	}
	return marked
}

// nextState is the rule: a cell tries its ways out in order, and takes the first that happens. With n
// infectious neighbors, an infection has the chance 1 - (1-beta)^n.
func (e *plainLattice) nextState(span *engine.Span, x, y int) (state uint8, infected bool) {
	state = e.current[y*e.Width+x]
	place, lane := uint32(y*e.Groups()+x/32), x%32
	for round, exit := range e.disease.Exits[state] {
		t := &e.disease.Transitions[exit]
		chance := span.Phase.Thresholds.Transitions[exit]
		if t.Cause != plan.Spontaneous {
			chance = chance.AtLeastOnce(uint32(e.neighbors(x, y, &e.causes[t.Cause])))
		}
		if span.Stream.Happens(place, uint32(span.Step), plan.Draw(round), lane, chance) {
			return uint8(t.To), t.IsCase
		}
	}
	return state, false
}

func (e *plainLattice) Advance(span engine.Span, tallies []engine.Tally) error {
	for i := range tallies {
		tallies[i].Infections = 0
		for y := range e.Height {
			for x := range e.Width {
				var infected bool
				e.next[y*e.Width+x], infected = e.nextState(&span, x, y)
				if infected {
					tallies[i].Infections++
				}
			}
		}
		e.finishStep(&tallies[i])
		span.Step++
	}
	return nil
}

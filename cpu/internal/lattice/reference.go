package lattice

import (
	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

type reference struct {
	*grid.Plain
	disease *plan.Disease
	causes  [][planes.MaxStates]bool
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	plain, err := grid.NewPlain(p)
	if err != nil {
		return nil, err
	}
	e := &reference{Plain: plain, disease: p.Disease, causes: make([][planes.MaxStates]bool, len(p.Disease.Causes))}
	for k, compartments := range p.Disease.Causes {
		for _, c := range compartments {
			e.causes[k][c] = true
		}
	}
	return cells.NewRun(p, e), nil
}

// nextState is the rule: a cell tries its ways out in order, and takes the first that happens. With n
// infectious neighbors, an infection has the chance 1 - (1-beta)^n.
func (e *reference) nextState(span *cells.Span, x, y int) (state uint8, infected bool) {
	state = e.Current[y*e.Width+x]
	place, lane := uint32(y*e.Groups()+x/32), x%32
	for round, exit := range e.disease.Exits[state] {
		t := &e.disease.Transitions[exit]
		chance := span.Phase.Thresholds.Transitions[exit]
		if t.Cause != plan.Spontaneous {
			chance = chance.AtLeastOnce(uint32(e.CountNeighbors(x, y, &e.causes[t.Cause])))
		}
		if span.Stream.Bernoulli(place, uint32(span.Step), plan.Draw(round), lane, chance) {
			return uint8(t.To), t.IsCase
		}
	}
	return state, false
}

func (e *reference) Advance(span cells.Span, tallies []engine.Tally) error {
	for i := range tallies {
		tallies[i].Infections = 0
		for y := range e.Height {
			for x := range e.Width {
				var infected bool
				e.Next[y*e.Width+x], infected = e.nextState(&span, x, y)
				if infected {
					tallies[i].Infections++
				}
			}
		}
		e.FinishStep(&tallies[i])
		span.Step++
	}
	return nil
}

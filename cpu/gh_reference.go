package cpu

import (
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

type plainGH struct {
	*plainCells
	rule       plan.GH
	infectious [planes.MaxStates]bool
	packed     *planes.Grid // for the fingerprint
}

func newPlainGH(_ backend, p *plan.Plan) (engine.Stepper, error) {
	cells, err := newPlainCells(p.Cells)
	if err != nil {
		return nil, err
	}
	e := &plainGH{plainCells: cells, rule: *p.GH, packed: planes.New(p.Cells.Layout)}
	for stage := 1; stage <= e.rule.Infectious; stage++ {
		e.infectious[stage] = true
	}
	return e, nil
}

// nextState is the rule: 0 becomes 1 beside an infectious cell, every other state advances, and the
// last returns to 0.
func (e *plainGH) nextState(x, y int) uint8 {
	switch state := e.current[y*e.Width+x]; {
	case state == 0 && e.neighbors(x, y, &e.infectious) == 0, int(state) == e.rule.Last():
		return 0
	default:
		return state + 1
	}
}

func (e *plainGH) Advance(span engine.Span, tallies []engine.Tally) error {
	for i := range tallies {
		for y := range e.Height {
			for x := range e.Width {
				e.next[y*e.Width+x] = e.nextState(x, y)
			}
		}
		e.finishStep(&tallies[i])
		tallies[i].Infected = tallies[i].Counts[1] > 0
		if span.SkipCounting {
			continue
		}
		if err := e.Read(0, e.packed); err != nil {
			return err
		}
		tallies[i].Fingerprint = e.packed.Fingerprint(0)
	}
	return nil
}

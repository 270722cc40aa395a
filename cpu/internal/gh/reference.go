package gh

import (
	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

type reference struct {
	*grid.Plain
	rule       *gh.Rule
	infectious [planes.MaxStates]bool
	packed     *planes.Grid // for the fingerprint
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	lattice, err := grid.NewPlain(p)
	if err != nil {
		return nil, err
	}
	e := &reference{Plain: lattice, rule: gh.Of(p), packed: planes.New(p.Cells.Layout)}
	for stage := 1; stage <= e.rule.Infectious; stage++ {
		e.infectious[stage] = true
	}
	return cells.NewRun(p, e), nil
}

// nextState is the rule: 0 becomes 1 beside an infectious cell, every other state advances, and the
// last returns to 0.
func (e *reference) nextState(x, y int) uint8 {
	switch state := e.Current[y*e.Width+x]; {
	case state == 0 && e.CountNeighbors(x, y, &e.infectious) == 0, int(state) == e.rule.Last():
		return 0
	default:
		return state + 1
	}
}

func (e *reference) Advance(span cells.Span, tallies []engine.Tally) error {
	for i := range tallies {
		for y := range e.Height {
			for x := range e.Width {
				e.Next[y*e.Width+x] = e.nextState(x, y)
			}
		}
		e.FinishStep(&tallies[i])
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

package gh

import (
	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// The compartments are in this order.
const (
	susceptible = iota
	infectious
	immune
)

// A Definition is the automaton as the reference engines read it, on a lattice or a graph. State 0 is susceptible, the
// states 1..a are infectious, and a+1..a+g are immune. No tuned engine may use it.
type Definition struct{ a, g int }

// DefinitionOf takes a and g from the scenario of a plan.
func DefinitionOf(p *plan.Plan) Definition {
	return Definition{a: p.Scenario.InfectiousSteps, g: *p.Scenario.ImmuneSteps}
}

// IsInfectious reports whether a state is one of the infectious stages.
func (d Definition) IsInfectious(state uint8) bool { return 1 <= state && int(state) <= d.a }

// Compartment returns the compartment that a state counts toward.
func (d Definition) Compartment(state uint8) int {
	switch {
	case state == 0:
		return susceptible
	case d.IsInfectious(state):
		return infectious
	default:
		return immune
	}
}

// Next is the rule. State 0 becomes 1 when a neighbor is infectious, every other state advances by one, and a+g
// returns to 0. The neighbors matter only in state 0.
func (d Definition) Next(state uint8, hasInfectiousNeighbor bool) uint8 {
	switch {
	case state == 0 && !hasInfectiousNeighbor:
		return 0
	case int(state) == d.a+d.g:
		return 0
	default:
		return state + 1
	}
}

// reference is the cells.Kernel of the reference engine, which applies the Definition to one cell after another.
type reference struct {
	*grid.Plain
	definition   Definition
	isInfectious [planes.MaxStates]bool
	// packed is room for the states as bit planes, on which their fingerprint is defined.
	packed *planes.Grid
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	lattice, err := grid.NewPlain(p)
	if err != nil {
		return nil, err
	}
	e := &reference{Plain: lattice, definition: DefinitionOf(p), packed: planes.New(p.Cells.Layout)}
	for state := range e.isInfectious {
		e.isInfectious[state] = e.definition.IsInfectious(uint8(state))
	}
	return cells.NewRun(p, e), nil
}

func (e *reference) nextState(x, y int) uint8 {
	state := e.Current[y*e.Width+x]
	exposed := state == 0 && e.CountNeighbors(x, y, &e.isInfectious) > 0
	return e.definition.Next(state, exposed)
}

// Advance implements cells.Kernel.
func (e *reference) Advance(span cells.Span, tallies []engine.Tally) error {
	for i := range tallies {
		for y := range e.Height {
			for x := range e.Width {
				e.Next[y*e.Width+x] = e.nextState(x, y)
			}
		}
		tally := &tallies[i]
		e.FinishStep(tally)
		tally.Infected = tally.Counts[infectious] > 0
		if span.SkipCounting || span.SkipFingerprint {
			continue
		}
		if err := e.Read(0, e.packed); err != nil {
			return err
		}
		tally.Fingerprint = e.packed.Fingerprint(0)
	}
	return nil
}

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

// A Definition is a disease in steps as the reference engines read it, on a lattice or a graph. It is made from the bare
// list of transitions, and not from plan.Rounds, which the tuned engines follow. No tuned engine may use it.
type Definition struct {
	Transitions []plan.Transition
	// Exits lists the transitions out of each state, in the order in which they are tried.
	Exits [planes.MaxStates][]int
	// InGroup says, for each group of infectious compartments, which states belong to it.
	InGroup [][planes.MaxStates]bool
	// Susceptible marks the states that an infection leads out of.
	Susceptible [planes.MaxStates]bool
}

// DefinitionOf puts the exits in order: infection is tried first, and then the spontaneous transitions.
func DefinitionOf(disease *plan.Disease) *Definition {
	d := &Definition{Transitions: disease.Transitions, InGroup: make([][planes.MaxStates]bool, len(disease.Causes))}
	for i, t := range disease.Transitions {
		if t.Cause != plan.Spontaneous {
			d.Exits[t.From] = append(d.Exits[t.From], i)
			d.Susceptible[t.From] = true
		}
	}
	for i, t := range disease.Transitions {
		if t.Cause == plan.Spontaneous {
			d.Exits[t.From] = append(d.Exits[t.From], i)
		}
	}
	for group, compartments := range disease.Causes {
		for _, c := range compartments {
			d.InGroup[group][c] = true
		}
	}
	return d
}

// reference is the cells.Kernel of the reference engine, which steps one cell after another.
type reference struct {
	*grid.Plain
	disease *Definition
}

// NewReference returns the reference engine.
func NewReference(_ machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	plain, err := grid.NewPlain(p)
	if err != nil {
		return nil, err
	}
	return cells.NewRun(p, &reference{Plain: plain, disease: DefinitionOf(p.Disease)}), nil
}

// nextState is the rule. A cell tries its exits in order, and takes the first that happens. With n infectious
// neighbors, an infection has the probability 1 - (1-beta)^n.
func (e *reference) nextState(span *cells.Span, x, y int) (state uint8, isCase bool) {
	state = e.Current[y*e.Width+x]
	place, lane := e.Place(x, y)
	for round, exit := range e.disease.Exits[state] {
		t := &e.disease.Transitions[exit]
		probability := span.Phase.Thresholds.Transitions[exit]
		if t.Cause != plan.Spontaneous {
			n := e.CountNeighbors(x, y, &e.disease.InGroup[t.Cause])
			probability = probability.AtLeastOnce(uint32(n))
		}
		if span.Stream.Bernoulli(place, uint32(span.Step), plan.Draw(round), lane, probability) {
			return uint8(t.To), t.IsCase
		}
	}
	return state, false
}

// Advance implements cells.Kernel.
func (e *reference) Advance(span cells.Span, tallies []engine.Tally) error {
	for i := range tallies {
		tally := &tallies[i]
		tally.Infections = 0
		for y := range e.Height {
			for x := range e.Width {
				state, isCase := e.nextState(&span, x, y)
				e.Next[y*e.Width+x] = state
				if isCase {
					tally.Infections++
				}
			}
		}
		e.FinishStep(tally)
		span.Step++
	}
	return nil
}

// Package lattice has the CPU's engines for any disease on a lattice, which is a probabilistic cellular automaton.
//
// The tuned engine is bit-sliced: the states are held as bit planes, and every operation acts on 64 cells a word.
// Package tiles finds the cells that can move, counts their infectious neighbors, and hands them over in batches that
// fit the first-level cache. This package makes their transitions, in the rounds of plan.Rounds. All the Bernoulli trials
// of a round are made in one bit-serial comparison of uniform numbers with probabilities, which is simd.Bernoulli.
package lattice

import (
	"math"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/cpu/internal/tiles"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// tuned is the cells.SparseKernel of the tuned engine, and the tiles.Rule of its lattice.
type tuned struct {
	*tiles.Lattice
	disease *plan.Disease
	// phase is the one that the last step was in.
	phase *plan.Phase
	// workers has the transitions of each.
	workers []*transitions
	// flat is nil unless the lattice is flat.
	flat *rowStepper

	// The span is what is left of the one under way, and the tallies are all of its own.
	span    cells.Span
	tallies []engine.Tally
}

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	lattice, err := tiles.New(m, p.Cells, p.Disease.Causes)
	if err != nil {
		return nil, err
	}
	// A worker has an array for each compartment, two for each trial, and at most so many others.
	const otherArrays = 100
	arrays := len(p.Compartments) + 2*len(p.Disease.Trials) + otherArrays
	if err := memory.Check(8 * lattice.Workers() * simd.BatchWords * arrays); err != nil {
		return nil, err
	}
	e := &tuned{Lattice: lattice, disease: p.Disease}
	for worker := range lattice.Workers() {
		e.workers = append(e.workers, newTransitions(p.Disease, m.Kernels, lattice.GroupsOf(worker)))
	}
	if isFlat(p.Cells.Layout) {
		e.flat = newRowStepper(p.Cells, p.Disease.Causes)
	}
	e.enterPhase(&p.Disease.Phases[0])
	return cells.NewRun(p, e), nil
}

// BusySteps estimates in how many steps of a run a cell can move. In an epidemic that burns out, that is about the sum of
// the mean sojourn times, in the phase in which they are longest.
func BusySteps(p *plan.Plan) int {
	if !p.UntilEnd || !p.FreezesAtEnd() {
		return p.Steps
	}
	longest := 0.0
	for _, phase := range p.Disease.Phases {
		leaving := make([]float64, len(p.Compartments))
		for i, t := range p.Disease.Transitions {
			if t.Cause == plan.Spontaneous {
				leaving[t.From] += phase.Values[i]
			}
		}
		sojourns := 0.0
		for _, c := range p.Infected {
			sojourns += 1 / leaving[c]
		}
		longest = max(longest, sojourns)
	}
	return int(min(math.Ceil(longest), float64(p.Steps)))
}

// Load implements cells.Kernel.
func (e *tuned) Load(fill func(*planes.Grid)) error {
	err := e.Lattice.Load(fill)
	if e.flat == nil {
		e.UseTiles()
	}
	return err
}

func (e *tuned) enterPhase(phase *plan.Phase) {
	e.phase = phase
	for _, t := range e.workers {
		t.enterPhase(phase)
	}
	e.SetMobility(cells.MobilityIn(e.disease, phase))
}

// Advance implements cells.Kernel.
func (e *tuned) Advance(span cells.Span, tallies []engine.Tally) error {
	if e.phase != span.Phase {
		e.enterPhase(span.Phase)
	}
	e.span = span
	e.tallies = tallies
	if !e.prefersRows() {
		e.Step(len(tallies), e)
		return nil
	}
	move := func() { e.Move(0) }
	for step := range tallies {
		e.flat.step(e.Rows(), e.GroupsOf(0), move)
		e.FinishStep(step)
	}
	return nil
}

// prefersRows reports whether the lattice is flat, and has had many active tiles in this run.
func (e *tuned) prefersRows() bool {
	return e.flat != nil && (e.InRows() || e.Active()*flatRows > e.Tiles()*e.Height)
}

// Move implements tiles.Rule.
func (e *tuned) Move(worker int) {
	t := e.workers[worker]
	t.sampler.Stream = e.span.Stream
	t.sampler.Step = uint32(e.span.Step)
	t.step()
}

// FinishStep implements tiles.Rule.
func (e *tuned) FinishStep(step int) {
	tally := &e.tallies[step]
	tally.Infections = 0
	copy(tally.Counts, e.span.Counts)
	for _, t := range e.workers {
		tally.Infections += t.takeFlows(tally.Counts)
	}
	e.span.Step++
	e.span.Counts = tally.Counts
}

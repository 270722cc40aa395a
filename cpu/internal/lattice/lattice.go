// Package lattice has the CPU's engines for any disease on a lattice, which is a probabilistic cellular automaton.
//
// The tuned engine is bit-sliced: the states are held as bit planes, and every operation acts on 64 cells a word. It
// works on one band of a few rows at a time, small enough for the first-level cache. For each group of infectious
// compartments it counts every cell's infectious neighbors, with full adders. Then it makes the transitions, in the
// rounds of plan.Rounds. All the Bernoulli trials of a round are made in one bit-serial comparison of uniform numbers
// with probabilities, which is simd.Bernoulli.
//
// The rows of a band are laid end to end, with a spare word after each for the ghost cells of a wrapped boundary. So
// every operation is one flat loop, however narrow the lattice, and the cells above and below lie at a fixed distance.
// Each plane of a band looks like this:
//
//	|<------- margin ------>|<--- pitch --->|
//	| ... row above | spare | row 0 | spare | row 1 | spare | ... | row below | spare | ...
package lattice

import (
	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// tuned is the cells.Kernel of the tuned engine.
type tuned struct {
	*grid.Packed
	bandLayout
	disease *plan.Disease
	// rounds has the trials of the phase that the last step was in.
	phase  *plan.Phase
	rounds []round
	// bands has one for each worker.
	bands []*band
}

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	packed, err := grid.NewPacked(p.Cells)
	if err != nil {
		return nil, err
	}
	e := &tuned{Packed: packed, bandLayout: newBandLayout(packed.Layout), disease: p.Disease}
	// A word costs several times as much here as in an engine that draws no random numbers.
	workers := m.Workers(8 * packed.Stride() * packed.Height)
	// A band has an array for each compartment and each trial, and at most so many for its planes and neighbor counts.
	const otherArrays = 80
	arrays := len(p.Compartments) + len(p.Disease.Trials) + otherArrays
	if err := memory.Check(8 * workers * e.span * arrays); err != nil {
		return nil, err
	}
	for range workers {
		e.bands = append(e.bands, newBand(e, m.Kernels))
	}
	return cells.NewRun(p, e), nil
}

// Advance implements cells.Kernel.
func (e *tuned) Advance(span cells.Span, tallies []engine.Tally) error {
	if e.phase != span.Phase {
		e.phase = span.Phase
		e.rounds = newRounds(e.disease, span.Phase)
	}
	// A worker gets about eight jobs a step, of at most eight bands each.
	bandsPerJob := min(e.Height/e.rows/(8*len(e.bands))+1, 8)
	rowsPerJob := bandsPerJob * e.rows
	jobs := (e.Height + rowsPerJob - 1) / rowsPerJob
	stepRows := func(worker, job int) {
		end := min((job+1)*rowsPerJob, e.Height)
		for y := job * rowsPerJob; y < end; y += e.rows {
			e.bands[worker].step(span, y, min(e.rows, e.Height-y))
		}
	}
	finishStep := func(i int) {
		e.Swap()
		tally := &tallies[i]
		tally.Infections = 0
		copy(tally.Counts, span.Counts)
		for _, b := range e.bands {
			tally.Infections += b.takeFlows(tally.Counts)
		}
		span.Step++
		span.Counts = tally.Counts
	}
	machine.ShareRounds(len(e.bands), jobs, len(tallies), stepRows, finishStep)
	return nil
}

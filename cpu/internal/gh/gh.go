// Package gh has the CPU's engines for the Greenberg-Hastings automaton on a lattice.
//
// The tuned engine is bit-sliced: the states are held as bit planes, and the rule is a few logical instructions on 64
// cells a word, as simd.Wavefront describes. With so little arithmetic, it pays to save on memory traffic. So the engine
// makes up to planes.Halo steps in each pass over the lattice, by temporal blocking in a wavefront.
//
// A row can be stepped once its neighbors are known at the same time. So when row y is read at time t, row y-1 can go
// to time t+1, which lets row y-2 go to time t+2, and so on. These rows are the levels of the wavefront:
//
//	row y-3   level 2 steps it from t+2 to t+3, and in a pass of 3 steps it is then written out
//	row y-2   level 1 steps it from t+1 to t+2
//	row y-1   level 0 steps it from t to t+1
//	row y     is read in, at time t
//
// The wavefront moves down a row at a time, and its few rows stay in the cache. Threads take separate bands of rows. A
// band reads a halo of one row for each step, above and below itself, and steps those rows too, so that threads need
// not wait for each other within a pass.
package gh

import (
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// tuned is the cells.Kernel of the tuned engine.
type tuned struct {
	*grid.Packed
	// wavefronts has one for each worker.
	wavefronts []*wavefront
}

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	lattice, err := grid.NewPacked(p.Cells)
	if err != nil {
		return nil, err
	}
	// A band should have at least as many rows as its two halos.
	mostBands := max(lattice.Height/(2*planes.Halo), 1)
	workers := min(m.Workers(lattice.Stride()*lattice.Height/2), mostBands)
	e := &tuned{Packed: lattice}
	for range workers {
		e.wavefronts = append(e.wavefronts, newWavefront(lattice, gh.Of(p), m.Kernels))
	}
	return cells.NewRun(p, e), nil
}

// Advance implements cells.Kernel.
func (e *tuned) Advance(span cells.Span, tallies []engine.Tally) error {
	bands := e.bands()
	// The first of these has the tallies of the pass under way.
	passes := slices.Collect(slices.Chunk(tallies, planes.Halo))
	sweepBand := func(worker, band int) {
		from := band * e.Height / bands
		to := (band + 1) * e.Height / bands
		e.wavefronts[worker].sweep(from, to, len(passes[0]), span.SkipCounting)
	}
	finishPass := func(int) {
		e.Swap()
		for level := range passes[0] {
			e.takeSums(level, &passes[0][level])
		}
		passes = passes[1:]
	}
	machine.ShareRounds(len(e.wavefronts), bands, len(passes), sweepBand, finishPass)
	return nil
}

// bands returns the number of bands in a pass. More of them even out the load of the workers, but each repeats the work
// of its halos. So a worker has up to four, and more than one only if they are far taller than a halo.
func (e *tuned) bands() int {
	workers := len(e.wavefronts)
	if workers == 1 {
		return 1
	}
	const leastRows = 64 * planes.Halo
	perWorker := min(max(e.Height/(workers*leastRows), 1), 4)
	return workers * perWorker
}

// takeSums fills in the tally of a step from the sums of its level in every wavefront, and clears those.
func (e *tuned) takeSums(level int, tally *engine.Tally) {
	var infectious, cycling int64
	var fingerprint planes.Fingerprint
	for _, w := range e.wavefronts {
		ownInfectious, ownCycling, ownFingerprint := w.sums[level].Total()
		infectious += ownInfectious
		cycling += ownCycling
		fingerprint = fingerprint.Plus(ownFingerprint)
		w.sums[level] = simd.Sums{}
	}
	gh.SetTally(tally, int64(e.Width*e.Height), infectious, cycling, fingerprint)
}

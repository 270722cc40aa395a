package gh

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A sweeper steps all the rows of a lattice, in place.
//
// With so little arithmetic, it pays to save on memory traffic. So it makes up to planes.Halo steps in each pass over the
// lattice, by temporal blocking in a wavefront. Threads take separate bands of rows. A band has a copy of a halo of one
// row for each step, above and below itself, and steps those rows too, so that threads need not wait for each other
// within a pass.
type sweeper struct {
	cells     *plan.Cells
	machine   machine.Machine
	automaton simd.Automaton
	// These are made at the first pass, since a small outbreak needs none. There is a wavefront for each worker.
	wavefronts []*wavefront
	bands      []band
}

// A band is the rows from..to-1.
type band struct {
	from, to int
	// halos has the planes.Halo rows above the band, and then those below it, as they were before the pass.
	halos *planes.Grid
}

func newSweeper(m machine.Machine, c *plan.Cells, automaton simd.Automaton) *sweeper {
	return &sweeper{cells: c, machine: m, automaton: automaton}
}

// makeRoom makes the wavefronts and the bands. More bands even out the load of the workers, but each repeats the work of
// its halos. So a worker has up to four, and more than one only if they are far taller than a halo.
func (s *sweeper) makeRoom() {
	c := s.cells
	mostBands := max(c.Height/(2*planes.Halo), 1) // A band should have at least as many rows as its two halos.
	workers := min(s.machine.Workers(c.Stride()*c.Height/2), mostBands)
	for range workers {
		s.wavefronts = append(s.wavefronts, newWavefront(c, s.automaton, s.machine.Kernels))
	}
	bands := 1
	if workers > 1 {
		const leastRows = 64 * planes.Halo
		bands = workers * min(max(c.Height/(workers*leastRows), 1), 4)
	}
	halos := planes.Layout{Width: c.Width, Height: 2 * planes.Halo, Depth: c.Depth}
	for i := range bands {
		s.bands = append(s.bands, band{from: i * c.Height / bands, to: (i + 1) * c.Height / bands, halos: planes.New(halos)})
	}
}

// advance makes a step for each tally, and returns the census of the last.
func (s *sweeper) advance(rows *planes.Grid, span cells.Span, tallies []engine.Tally) (now census) {
	if s.bands == nil {
		s.makeRoom()
	}
	for _, w := range s.wavefronts {
		w.args.Fingerprinted = !span.SkipFingerprint
	}
	// A pass takes two rounds: all bands copy their halos, and then all are swept.
	passes := (len(tallies) + planes.Halo - 1) / planes.Halo
	sweeping := false
	work := func(worker, job int) {
		steps := min(len(tallies), planes.Halo)
		if sweeping {
			s.wavefronts[worker].sweep(rows, &s.bands[job], steps, span.SkipCounting)
		} else {
			s.bands[job].copyHalos(rows, steps)
		}
	}
	finishRound := func(int) {
		sweeping = !sweeping
		if sweeping {
			return
		}
		steps := min(len(tallies), planes.Halo)
		for level := range steps {
			now = census{}
			for _, w := range s.wavefronts {
				now.take(&w.sums[level])
			}
			now.fillIn(&tallies[level], rows.Layout)
		}
		tallies = tallies[steps:]
	}
	machine.ShareRounds(len(s.wavefronts), len(s.bands), 2*passes, work, finishRound)
	return now
}

// copyHalos copies so many rows on each side of the band, as if the lattice wrapped.
func (b *band) copyHalos(rows *planes.Grid, depth int) {
	for i := range depth {
		for _, y := range [2]int{b.from - 1 - i, b.to + i} {
			copy(b.row(rows, y), rows.Row((y%rows.Height+rows.Height)%rows.Height))
		}
	}
}

// row returns the planes of row y, from the lattice or from a halo.
func (b *band) row(rows *planes.Grid, y int) []uint64 {
	switch {
	case y < b.from:
		return b.halos.Row(planes.Halo + y - b.from)
	case y >= b.to:
		return b.halos.Row(planes.Halo + y - b.to)
	default:
		return rows.Row(y)
	}
}

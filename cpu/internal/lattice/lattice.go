// Package lattice has the CPU's engines for any disease on a lattice.
package lattice

import (
	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// lattice steps a few rows at a time. They are laid end to end, a spare word between each two, so that
// every operation is one flat loop, however narrow the lattice.
type lattice struct {
	*grid.Packed
	disease *plan.Disease
	bands   []*latticeBand // one for each worker
	rounds  rounds
	// Of a band: its rows, the words from one row to the next, and the words before its first row.
	rows, pitch, margin int
	inside              []uint64
	places              []uint32
}

type latticeBand struct {
	*lattice
	trials
	state          []uint64 // planes, with a row above and a row below
	cause, member  []uint64
	neighborCounts simd.Neighbors
}

// bandWords is about how long a band is. It keeps a band's arrays in the first-level cache.
const bandWords = 320

// New returns the tuned engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	packed, err := grid.NewPacked(p.Cells)
	if err != nil {
		return nil, err
	}
	e := &lattice{Packed: packed, disease: p.Disease, pitch: packed.Stride() + 1}
	e.rows = min(max(bandWords/e.pitch, 2), packed.Height)
	e.margin = simd.Pad(e.pitch + 1)
	length := simd.Pad(e.rows * e.pitch)
	span := length + 2*e.margin
	e.inside, e.places = simd.Words(span), make([]uint32, 2*length)
	for row := -1; row <= e.rows; row++ {
		for i := range packed.Stride() {
			e.inside[e.margin+row*e.pitch+i] = packed.CellMask(i)
		}
	}
	for i := range e.places {
		e.places[i] = uint32(i/(2*e.pitch)*packed.Groups() + i%(2*e.pitch))
	}
	n := m.Workers(8 * packed.Stride() * packed.Height)
	if err := memory.Check(8 * n * span * (len(p.Compartments) + len(p.Disease.Trials) + 80)); err != nil {
		return nil, err
	}
	for range n {
		band := &latticeBand{lattice: e, trials: newTrials(p, m.Kernels, length, packed.Neighbors())}
		band.state = simd.Words(span * packed.Depth)
		band.cause = simd.Words(span)
		band.member = simd.Words(span)
		band.lot.Places = e.places
		e.bands = append(e.bands, band)
	}
	return cells.NewRun(p, e), nil
}

func (e *lattice) Advance(span cells.Span, tallies []engine.Tally) error {
	e.rounds.update(e.disease, span.Phase)
	rowsPerJob := e.rows * min(e.Height/e.rows/(8*len(e.bands))+1, 8)
	machine.ShareRounds(len(e.bands), (e.Height+rowsPerJob-1)/rowsPerJob, len(tallies), func(worker, job int) {
		for y := job * rowsPerJob; y < min((job+1)*rowsPerJob, e.Height); y += e.rows {
			e.bands[worker].step(span, y, min(e.rows, e.Height-y))
		}
	}, func(i int) {
		e.Swap()
		span.Step++
		tallies[i].Infections = 0
		copy(tallies[i].Counts, span.Counts)
		span.Counts = tallies[i].Counts
		for _, band := range e.bands {
			tallies[i].Infections += band.settle(span.Counts)
		}
	})
	return nil
}

// step writes so many rows, from row y on, to the next grid.
func (b *latticeBand) step(span cells.Span, y, rows int) {
	stride := b.Stride()
	whole := simd.Planes{Words: b.state, Span: len(b.inside), Depth: b.Depth}
	at := func(plane, row int) []uint64 { return b.state[plane*whole.Span+b.margin+row*b.pitch:][:stride] }
	for row := -1; row <= rows; row++ {
		if source := b.Row(y + row); source != nil {
			for plane := range b.Depth {
				copy(at(plane, row), source[plane*stride:])
			}
		}
	}
	length := simd.Pad(rows * b.pitch)
	for k, compartments := range b.lattice.disease.Causes {
		b.markCause(whole, compartments, y, rows)
		b.neighborCounts = simd.Neighbors{
			Planes: b.neighbors[k], Length: length,
			Above: b.cause[b.margin-b.pitch-1:], Beside: b.cause[b.margin-1:], Below: b.cause[b.margin+b.pitch-1:],
		}
		b.Kernels.Neighbors(&b.neighborCounts)
	}
	b.lot.Stream, b.lot.Step, b.lot.FirstPlace = span.Stream, uint32(span.Step), uint32(y*b.Groups())
	own := simd.Planes{Words: b.state[b.margin:], Span: whole.Span, Depth: b.Depth}
	b.try(&b.rounds, own, b.inside[b.margin:], rows*b.pitch)
	for row := range rows {
		target := b.Next.Row(y + row)
		for plane := range b.Depth {
			copy(target[plane*stride:], at(plane, row))
		}
	}
}

// markCause sets cause to the cells, of the band and the rows around it, that are in some compartments.
func (b *latticeBand) markCause(whole simd.Planes, compartments []int, y, rows int) {
	b.Match(b.cause, b.inside, whole, compartments[0])
	for _, c := range compartments[1:] {
		b.Match(b.member, b.inside, whole, c)
		b.Include(b.cause, b.member)
	}
	for row := -1; row <= rows; row++ {
		bits := b.cause[b.margin+row*b.pitch-1:][:b.pitch+1]
		if b.Wrap {
			simd.Join(bits, b.Width)
		} else if y+row < 0 || y+row == b.Height {
			clear(bits)
		}
	}
}

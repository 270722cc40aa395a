package lattice

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// bandWords is about the length of one plane of a band. It keeps a band's arrays in the first-level cache.
const bandWords = 320

// A bandLayout says where the cells of a band lie in each of its planes. The package's comment has a picture.
type bandLayout struct {
	// rows is the most rows in a band.
	rows int
	// These are numbers of words: pitch from one row to the next, margin before row 0, length in the band's own rows,
	// and span in a whole plane, with a margin at each end.
	pitch, margin, length, span int
	// inside marks the bits of a plane that are cells, in the rows above and below too.
	inside []uint64
	// places has the place in the random stream of each half-word from row 0 on, less that of the first.
	places []uint32
}

func newBandLayout(lattice planes.Layout) bandLayout {
	var l bandLayout
	l.pitch = lattice.Stride() + 1
	l.rows = min(max(bandWords/l.pitch, 2), lattice.Height)
	l.margin = simd.Pad(l.pitch + 1)
	l.length = simd.Pad(l.rows * l.pitch)
	l.span = l.length + 2*l.margin

	l.inside = simd.Words(l.span)
	for row := -1; row <= l.rows; row++ {
		for i := range lattice.Stride() {
			l.inside[l.start(row)+i] = lattice.CellMask(i)
		}
	}
	l.places = make([]uint32, 2*l.length)
	for i := range l.places {
		row := i / (2 * l.pitch)
		group := i % (2 * l.pitch)
		l.places[i] = uint32(row*lattice.Groups() + group)
	}
	return l
}

// start returns the index of the first word of a row. The row above the band is -1.
func (l *bandLayout) start(row int) int { return l.margin + row*l.pitch }

// A band holds the rows that one worker is stepping.
type band struct {
	*tuned
	transitions
	states simd.Planes
	// infectious marks the cells that are in one group of infectious compartments, and scratch helps to make it.
	infectious, scratch []uint64
	// The kernel's arguments are kept here so that a call allocates nothing.
	neighborArgs simd.Neighbors
}

func newBand(e *tuned, kernels simd.Set) *band {
	b := &band{
		tuned:       e,
		transitions: newTransitions(e.disease, kernels, e.length, e.Neighbors()),
		states:      simd.NewPlanes(e.span, e.Depth),
		infectious:  simd.Words(e.span),
		scratch:     simd.Words(e.span),
	}
	b.sampler.Places = e.places
	return b
}

// step writes so many rows, from row y on, to the next grid, as they are one step later.
func (b *band) step(span cells.Span, y, rows int) {
	b.readRows(y, rows)
	for group, compartments := range b.tuned.disease.Causes {
		b.markInfectious(compartments, y, rows)
		b.neighborArgs = simd.Neighbors{
			Planes: b.neighborCounts[group],
			Above:  b.infectious[b.start(-1)-1:],
			Beside: b.infectious[b.start(0)-1:],
			Below:  b.infectious[b.start(1)-1:],
			Length: simd.Pad(rows * b.pitch),
		}
		b.Kernels.Neighbors(&b.neighborArgs)
	}

	b.sampler.Stream = span.Stream
	b.sampler.Step = uint32(span.Step)
	b.sampler.FirstPlace = uint32(y * b.Groups())
	ownRows := simd.Planes{Words: b.states.Words[b.margin:], Span: b.span, Depth: b.Depth}
	b.makeTransitions(b.rounds, ownRows, b.inside[b.margin:], rows*b.pitch)
	b.writeRows(y, rows)
}

// readRows copies so many rows, from row y on, out of the current grid, with the rows above and below them.
func (b *band) readRows(y, rows int) {
	stride := b.Stride()
	states := b.states
	for row := -1; row <= rows; row++ {
		source := b.Row(y + row)
		if source == nil {
			continue // markInfectious clears a row that is beyond a closed boundary.
		}
		start := b.start(row)
		for plane := range states.Depth {
			copy(states.Words[plane*states.Span+start:][:stride], source[plane*stride:])
		}
	}
}

// writeRows copies the band's own rows into the next grid.
func (b *band) writeRows(y, rows int) {
	stride := b.Stride()
	states := b.states
	for row := range rows {
		target := b.Next.Row(y + row)
		start := b.start(row)
		for plane := range states.Depth {
			copy(target[plane*stride:], states.Words[plane*states.Span+start:][:stride])
		}
	}
}

// markInfectious marks the cells that are in some compartments, in the band and the rows above and below it, and then
// applies the boundary.
func (b *band) markInfectious(compartments []int, y, rows int) {
	b.Match(b.infectious, b.inside, b.states, compartments[0])
	for _, c := range compartments[1:] {
		b.Match(b.scratch, b.inside, b.states, c)
		b.Include(b.infectious, b.scratch)
	}
	for row := -1; row <= rows; row++ {
		withSpares := b.infectious[b.start(row)-1:][:b.pitch+1]
		if b.Wrap {
			simd.WrapRow(withSpares, b.Width)
		} else if y+row < 0 || y+row == b.Height {
			clear(withSpares)
		}
	}
}

package gh

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A wavefront keeps its rows in ring buffers, so that moving down copies nothing. One ring has the states of the row
// that comes in and of the row at each level. And each level has a ring of three masks, with the infectious cells of
// its own row and of the two beside it. All rings come round together, because ringRows is a multiple of ringMasks.
const (
	ringRows  = planes.Halo + 1
	ringMasks = 3
)

// A wavefront holds the rows that one worker is stepping.
//
// A row can be stepped once its neighbors are known at the same time. So when row y is read at time t, row y-1 can go
// to time t+1, which lets row y-2 go to time t+2, and so on. These rows are the levels of the wavefront:
//
//	row y-3   level 2 steps it from t+2 to t+3, and in a pass of 3 steps it is then written back
//	row y-2   level 1 steps it from t+1 to t+2
//	row y-1   level 0 steps it from t to t+1
//	row y     is read in, at time t
//
// The wavefront moves down a row at a time, and its few rows stay in the cache.
type wavefront struct {
	*plan.Cells
	kernels simd.Set
	args    simd.Wavefront
	sums    [planes.Halo]simd.Sums
	// rotations has every position of the rings, worked out once.
	rotations [ringRows]rotation
}

// A rotation says which buffers take the row that comes in, and which each level works on.
type rotation struct {
	incoming simd.Mark
	levels   [planes.Halo]simd.Level
}

func newWavefront(lattice *plan.Cells, automaton simd.Automaton, kernels simd.Set) *wavefront {
	words := simd.Pad(lattice.Stride())
	w := &wavefront{Cells: lattice, kernels: kernels}
	w.args = simd.Wavefront{
		Words:     words,
		Depth:     (lattice.Depth + 1) &^ 1,
		Automaton: automaton,
		Moore:     lattice.Moore,
		Inside:    simd.Words(words),
		Groups:    simd.Words(words),
		Zeros:     simd.Words(words),
		Pitch:     uint32(lattice.Groups()),
		Sums:      &w.sums,
	}
	if lattice.Wrap {
		w.args.Width = lattice.Width
	}
	const lowHalf = 1<<32 - 1
	for i := range lattice.Stride() {
		cells := lattice.CellMask(i)
		w.args.Inside[i] = cells
		w.args.Groups[i] = lowHalf
		if cells > lowHalf {
			w.args.Groups[i] = ^uint64(0)
		}
	}
	w.layOutRings()
	return w
}

// layOutRings cuts the buffers out of one array: first the rows of states, and then the masks. The masks lie a vector
// apart, which leaves room for the word before and the word after each, and keeps their cells aligned.
func (w *wavefront) layOutRings() {
	words := w.args.Words
	rowWords := words * w.args.Depth
	maskWords := words + simd.Vector
	const maskRings = planes.Halo + 1 // The last level too needs a ring to write to.
	buffer := simd.Words(ringRows*rowWords + maskRings*ringMasks*maskWords + simd.Vector)
	masks := buffer[ringRows*rowWords+simd.Vector-1:]

	row := func(i int) []uint64 {
		slot := (i + ringRows) % ringRows
		return buffer[slot*rowWords:][:rowWords]
	}
	mask := func(level, i int) []uint64 {
		slot := level*ringMasks + (i+ringMasks)%ringMasks
		return masks[slot*maskWords:][:words+2]
	}
	for i := range w.rotations {
		r := &w.rotations[i]
		r.incoming = simd.Mark{Wavefront: &w.args, Planes: row(i), Out: mask(0, i)}
		for level := range r.levels {
			r.levels[level] = simd.Level{
				Planes: row(i - 1 - level),
				Above:  mask(level, i-2),
				Beside: mask(level, i-1),
				Below:  mask(level, i),
				Out:    mask(level+1, i),
			}
		}
	}
}

// sweep takes the rows of a band so many steps on. While the wavefront fills, its later levels work on what an earlier
// sweep has left in the rings. Those errors travel one row a step, and so never cross the halo.
func (w *wavefront) sweep(rows *planes.Grid, b *band, steps int, skipCounting bool) {
	const rowsAhead = 2
	from, to := b.from, b.to
	args := &w.args
	stride := w.Stride()
	args.Outside = 0
	args.Checked = 0
	args.Counted = 0
	// inBand marks the levels whose row belongs to this band, for only those are added to the sums.
	inBand := &args.Counted
	if skipCounting {
		inBand = &args.Checked
	}
	position := 0
	for y := from - steps; y < to+steps; y++ {
		r := &w.rotations[position]
		position = (position + 1) % ringRows
		outside := !w.Wrap && (y < 0 || y >= w.Height)
		if outside {
			clear(r.incoming.Planes)
		} else {
			w.copyPlanes(r.incoming.Planes, args.Words, b.row(rows, y), stride)
		}
		args.Ahead = rows.Row(min(max(y+rowsAhead, from), to-1))
		w.kernels.Mark(&r.incoming)
		if w.Wrap {
			simd.WrapRow(r.incoming.Out, w.Width)
		}

		args.Levels = r.levels[:steps]
		args.Place = uint32(y-1) * args.Pitch
		w.kernels.Advance[args.Depth/2-1](args)
		if y-steps >= from {
			w.copyPlanes(rows.Row(y-steps), stride, args.Levels[steps-1].Planes, args.Words)
		}

		// Every row moves on by one level, and row y goes to level 0.
		args.Outside <<= 1
		*inBand <<= 1
		if outside {
			args.Outside |= 1
		} else if from <= y && y < to {
			*inBand |= 1
		}
	}
}

// copyPlanes copies a row between two arrays, given the number of words from one plane to the next in each.
func (w *wavefront) copyPlanes(to []uint64, toSpan int, from []uint64, fromSpan int) {
	if toSpan == fromSpan {
		copy(to, from)
		return
	}
	for plane := range w.Depth {
		copy(to[plane*toSpan:][:min(toSpan, fromSpan)], from[plane*fromSpan:])
	}
}

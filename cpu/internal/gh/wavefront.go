package gh

import (
	"github.com/epigpu/epigpu/cpu/internal/grid"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/gh"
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
type wavefront struct {
	*grid.Packed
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

func newWavefront(lattice *grid.Packed, rule *gh.Rule, kernels simd.Set) *wavefront {
	words := simd.Pad(lattice.Stride())
	w := &wavefront{Packed: lattice, kernels: kernels}
	w.args = simd.Wavefront{
		Words:         words,
		Depth:         (lattice.Depth + 1) &^ 1,
		NotInfectious: zeroDigits(rule.Infectious),
		NotLast:       zeroDigits(rule.Last()),
		Moore:         lattice.Moore,
		Inside:        simd.Words(words),
		Groups:        simd.Words(words),
		Zeros:         simd.Words(words),
		Pitch:         uint32(lattice.Groups()),
		Sums:          &w.sums,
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

// zeroDigits returns a word for each binary digit of a state, which is all ones if the digit is 0.
func zeroDigits(state int) (words [planes.MaxDepth]uint64) {
	for p := range words {
		if state>>p&1 == 0 {
			words[p] = ^uint64(0)
		}
	}
	return words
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

// sweep writes the rows from..to-1, as they are so many steps later, to the next grid. While the wavefront fills, its
// later levels work on what an earlier sweep has left in the rings. Those errors travel one row a step, and so never
// cross the halo.
func (w *wavefront) sweep(from, to, steps int, skipCounting bool) {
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
		source := w.Row(y)
		if source == nil {
			clear(r.incoming.Planes)
		} else {
			w.copyPlanes(r.incoming.Planes, args.Words, source, stride)
		}
		w.kernels.Mark(&r.incoming)
		if w.Wrap {
			simd.WrapRow(r.incoming.Out, w.Width)
		}

		args.Levels = r.levels[:steps]
		args.Place = uint32(y-1) * args.Pitch
		w.kernels.Advance[args.Depth/2-1](args)
		if y-steps >= from {
			w.copyPlanes(w.Next.Row(y-steps), stride, args.Levels[steps-1].Planes, args.Words)
		}

		// Every row moves on by one level, and row y goes to level 0.
		args.Outside <<= 1
		*inBand <<= 1
		if source == nil {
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

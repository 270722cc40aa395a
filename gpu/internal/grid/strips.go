//go:build cgo

package grid

import (
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
)

// MaxStripRows keeps an invocation's counts within 16 bits, and its loops within llvmpipe's limit.
const MaxStripRows = 256

// These are the uniform locations of shaders/strip.glsl.
const (
	bandLocation = 0
	passLocation = 1
)

// These are the image units of shaders/state.glsl.
const (
	nextUnit    = 0
	currentUnit = 1
)

// Advance implements cells.Kernel, by stepping the whole lattice. It divides a span whose tallies would not fit.
func (g *Grid) Advance(span cells.Span, tallies []engine.Tally) error {
	coversAll := func(_ int, cells int64) bool { return cells == g.cells() }
	for part := range slices.Chunk(tallies, g.tallies.maxSteps()) {
		program, form := g.dense.choose(span, len(part))
		var words []uint32
		err := g.Timed(func() {
			g.startSpan(span, len(part))
			program.Use()
			g.launch(span.Step, len(part))
			words = g.readTallies(len(part))
		})
		if err != nil {
			return err
		}
		if err := g.decodeSpan(span, form, g.dense.shape.Stages, words, part, coversAll); err != nil {
			return err
		}
		span = after(span, part)
	}
	return nil
}

// launch runs the program in use over the whole lattice for so many steps, from a time on. Each pass goes from the
// current textures to the next, and swaps them.
func (g *Grid) launch(time, steps int) {
	for step := 0; step < steps; step += g.dense.shape.Stages {
		g.exchangeHalos(g.layout.Margin)
		for slab := range g.slabs {
			column := min(slab, g.tallies.columns-1)
			setPass(g.tallies.first(step)+column*g.tallies.perColumn, time+step, steps-step)
			g.dispatchSlab(slab)
		}
		device.Swap(g.slabs...)
	}
}

func setPass(firstTally, time, stepsLeft int) {
	gl.Uniform3i(passLocation, int32(firstTally), int32(time), int32(stepsLeft))
}

// setBand says which rows of a slab a dispatch covers, and in strips of how many rows.
func (g *Grid) setBand(slab, top, bottom, stripRows int) {
	gl.Uniform4i(bandLocation, int32(top), int32(bottom), int32(stripRows), int32(g.layout.Top(slab)-g.layout.Margin))
}

// dispatchSlab covers a slab with bands of rows, each of which is one dispatch of an invocation for each strip.
func (g *Grid) dispatchSlab(slab int) {
	shape := g.dense.shape
	groups := g.layout.Groups()
	across := g.stripsAcross(shape)
	// No band has more strips than a dispatch can launch.
	bandRows := min(g.WorkPerDispatch()/groups, device.MaxWorkGroups*device.WorkGroupSize/2/across*shape.Rows)
	g.bindSlab(slab)
	for top, bottom := range device.Bands(g.layout.Top(slab), g.layout.Top(slab+1), bandRows) {
		stripRows := g.stripRows(shape, bottom-top)
		g.setBand(slab, top, bottom, stripRows)
		device.Dispatch(across * device.CeilDiv(bottom-top, stripRows))
		g.Queue((bottom - top) * groups)
	}
}

// stripsAcross returns how many strips lie side by side.
func (g *Grid) stripsAcross(shape device.Shape) int {
	return device.CeilDiv(g.layout.Groups(), shape.Words)
}

// leastInvocations returns how many a dispatch must have on a GPU, if there is that much work. A shape that makes several
// steps in a pass has more work for each.
func leastInvocations(shape device.Shape) int {
	if shape.Stages > 1 {
		return device.BusyInvocations / 2
	}
	return device.BusyInvocations
}

// stripRows returns the height of the strips of a dispatch over so many rows. On a GPU it is less than the shape's if
// there would be too few.
func (g *Grid) stripRows(shape device.Shape, rows int) int {
	if g.Device.Software || g.Device.ForcedShape != nil || g.IsMiniature {
		return shape.Rows
	}
	return max(min(shape.Rows, rows*g.stripsAcross(shape)/leastInvocations(shape)), 1)
}

// bindSlab gives the program in use the textures of a slab.
func (g *Grid) bindSlab(slab int) {
	g.bindImage(nextUnit, g.slabs[slab].Next(), gl.READ_WRITE)
	g.bindImage(currentUnit, g.slabs[slab].Current(), gl.READ_ONLY)
}

func (g *Grid) bindImage(unit, texture, access uint32) {
	gl.BindImageTexture(unit, texture, 0, false, 0, access, g.format.sized)
}

// exchangeHalos copies so many of each slab's outer rows to the margins of its neighbors.
func (g *Grid) exchangeHalos(rows int) { device.ExchangeHalos(g.slabs, g.layout, rows, g.copyRows) }

// copyRows copies whole rows from one texture to another, or to other rows of the same one.
func (g *Grid) copyRows(from uint32, fromY int, to uint32, toY, rows int) {
	gl.CopyImageSubData(
		from, gl.TEXTURE_2D, 0, 0, int32(fromY), 0,
		to, gl.TEXTURE_2D, 0, 0, int32(toY), 0,
		int32(g.layout.Columns()), int32(rows), 1)
}

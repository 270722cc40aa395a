//go:build cgo

package grid

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/gl/glsl"
)

// MaxStripRows keeps an invocation's counts within 16 bits, and its loops within llvmpipe's limit.
const MaxStripRows = 256

// These are the uniform locations of strip.glsl, tally.glsl and state.glsl. A kernel's own uniforms may have the
// locations 3 and 5, and its seed has 4.
const (
	bandLocation       = 0
	stripRowsLocation  = 1
	firstTallyLocation = 2
	slabTopLocation    = 6
)

// These are the image units of shaders/state.glsl.
const (
	nextUnit    = 0
	currentUnit = 1
)

// TalliesBinding is the storage block of shaders/tally.glsl. A kernel binds a buffer there before Prepare and Pass.
const TalliesBinding = 0

// Prepare compiles a kernel. It also dispatches it over no rows, because drivers finish compiling at the first dispatch.
func (g *Grid) Prepare(file string, defines glsl.Defines) (device.Program, error) {
	program, err := g.Device.Compile(file, defines)
	if err != nil {
		return 0, err
	}
	program.Use()
	g.bindSlab(0)
	// There may be no current texture yet, so the next stands in for it.
	g.bindImage(currentUnit, g.slabs[0].Next(), gl.READ_ONLY)
	gl.Uniform1i(stripRowsLocation, 1)
	gl.Uniform1i(firstTallyLocation, 0)
	gl.Uniform2i(bandLocation, 0, 0)
	device.Dispatch(1)
	return program, nil
}

// Pass runs the program in use over the whole lattice, from the current textures to the next, and swaps them. The
// first slab's tallies start at the word firstTally, and each later slab's start slabStride words further on.
func (g *Grid) Pass(firstTally, slabStride int) {
	g.exchangeHalos(g.layout.Margin)
	gl.Uniform1i(stripRowsLocation, int32(g.shape.Rows))
	if g.timing {
		g.dispatchSlab(0, firstTally)
		return
	}
	for slab := range g.slabs {
		g.dispatchSlab(slab, firstTally+slab*slabStride)
	}
	device.Swap(g.slabs...)
}

// Total sums one tally over the slabs. The tallies are those of all slabs, in equal parts, and the index is within a part.
func (g *Grid) Total(tallies []uint32, index int) int64 {
	slabStride := len(tallies) / len(g.slabs)
	var sum int64
	for slab := range g.slabs {
		sum += int64(tallies[slab*slabStride+index])
	}
	return sum
}

// dispatchSlab covers a slab with bands of rows, each of which is one dispatch of an invocation for each strip.
func (g *Grid) dispatchSlab(slab, firstTally int) {
	groups := g.layout.Groups()
	stripsAcross := (groups + g.shape.Words - 1) / g.shape.Words
	bandRows := max(device.WorkPerDispatch/groups/g.shape.Rows, 1) * g.shape.Rows
	slabEnd := g.layout.Top(slab + 1)

	g.bindSlab(slab)
	gl.Uniform1i(firstTallyLocation, int32(firstTally))
	for top := g.layout.Top(slab); top < slabEnd; top += bandRows {
		rows := min(bandRows, slabEnd-top)
		stripsDown := (rows + g.shape.Rows - 1) / g.shape.Rows
		gl.Uniform2i(bandLocation, int32(top), int32(top+rows))
		device.Dispatch(stripsAcross * stripsDown)
		g.Device.Queue(rows * groups)
	}
}

// bindSlab gives the program in use the textures of a slab.
func (g *Grid) bindSlab(slab int) {
	g.bindImage(nextUnit, g.slabs[slab].Next(), gl.WRITE_ONLY)
	g.bindImage(currentUnit, g.slabs[slab].Current(), gl.READ_ONLY)
	if len(g.slabs) > 1 {
		gl.Uniform1i(slabTopLocation, int32(g.layout.Top(slab)-g.layout.Margin))
	}
}

func (g *Grid) bindImage(unit, texture, access uint32) {
	gl.BindImageTexture(unit, texture, 0, false, 0, access, g.format.sized)
}

// exchangeHalos copies so many of each slab's outer rows to the margins of its neighbors. The last slab and the first
// are neighbors too, though past a closed boundary their margins go unread.
func (g *Grid) exchangeHalos(rows int) {
	margin := g.layout.Margin
	if margin == 0 {
		return
	}
	awaitKernels()
	for i := range g.slabs {
		above := g.slabs[i].Current()
		below := g.slabs[(i+1)%len(g.slabs)].Current()
		lowerMargin := margin + g.layout.Top(i+1) - g.layout.Top(i)
		g.copyRows(above, lowerMargin-rows, below, margin-rows, rows)
		g.copyRows(below, margin, above, lowerMargin, rows)
	}
}

// awaitKernels puts the copies between textures that follow after the kernels so far. The specification names no
// barrier bit for those copies.
func awaitKernels() { gl.MemoryBarrier(gl.ALL_BARRIER_BITS) }

// copyRows copies whole rows from one texture to another, or to other rows of the same one.
func (g *Grid) copyRows(from uint32, fromY int, to uint32, toY, rows int) {
	gl.CopyImageSubData(
		from, gl.TEXTURE_2D, 0, 0, int32(fromY), 0,
		to, gl.TEXTURE_2D, 0, 0, int32(toY), 0,
		int32(g.layout.Columns()), int32(rows), 1)
}

//go:build cgo

package gpu

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
)

// A shape is how a lattice kernel divides its work. Every shape gives the same bits.
type shape struct {
	words  int // groups of 32 cells across a strip: 1 to 3
	rows   int // down a strip: 1 to maxStripRows
	stages int // steps a dispatch, for gh: 1 to planes.Halo
}

// maxStripRows keeps an invocation's counts within 16 bits, and its loops within llvmpipe's limit.
const maxStripRows = 256

// Uniform locations of shaders/strip.glsl and shaders/tally.glsl.
const (
	bandLocation = iota
	stripRowsLocation
	firstTallyLocation
	kernelLocation  // the first of a kernel's own
	slabTopLocation = 6
)

// sweep runs the program in use over the lattice, from the current textures to the next. Each slab's
// tallies lie so many words after those of the one before, so that no count passes 32 bits.
func (c *grid) sweep(s shape, firstTally, slabTallies int) {
	strips := (c.layout.Groups() + s.words - 1) / s.words
	bandRows := max(workPerDispatch/c.layout.Groups()/s.rows, 1) * s.rows
	c.fillMargins()
	gl.Uniform1i(stripRowsLocation, int32(s.rows))
	for slab := 0; slab < len(c.slabs) && (slab == 0 || !c.timing); slab++ {
		c.bind(slab)
		gl.Uniform1i(firstTallyLocation, int32(firstTally+slab*slabTallies))
		for y, last := c.layout.Top(slab), c.layout.Top(slab+1); y < last; y += bandRows {
			end := min(y+bandRows, last)
			gl.Uniform2i(bandLocation, int32(y), int32(end))
			dispatch(strips * ((end - y + s.rows - 1) / s.rows))
			c.queue((end - y) * c.layout.Groups())
		}
	}
	if !c.timing {
		swap(c.slabs...)
	}
}

// overSlabs sums a tally, given the tallies of all slabs.
func (c *grid) overSlabs(results []uint32, at int) (sum int64) {
	for ; at < len(results); at += len(results) / len(c.slabs) {
		sum += int64(results[at])
	}
	return sum
}

// prepare compiles a kernel, and dispatches it over no rows, as drivers put off some of that until then.
func (c *grid) prepare(file string, defines glsl.Defines) (program, error) {
	p, err := c.compile(file, defines)
	if err != nil {
		return 0, err
	}
	p.use()
	c.bind(0)
	gl.BindImageTexture(1, c.slabs[0].next, 0, false, 0, gl.READ_ONLY, c.format().sized) // there may be no current one yet
	gl.Uniform1i(stripRowsLocation, 1)
	gl.Uniform1i(firstTallyLocation, 0)
	gl.Uniform2i(bandLocation, 0, 0)
	dispatch(1)
	return p, nil
}

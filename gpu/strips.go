//go:build cgo

package gpu

import (
	"github.com/go-gl/gl/v4.3-core/gl"
)

// A shape is how a lattice kernel divides its work. Every shape gives the same bits.
type shape struct {
	words  int // groups of 32 cells across a strip: 1 to 3
	rows   int // down a strip: 1 to maxStripRows
	stages int // steps a dispatch, for gh: 1 to 8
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

// chooseShape gives a software driver few, long invocations, and hardware thousands of short ones.
func (c *cells) chooseShape() shape {
	if c.forced != nil {
		return *c.forced
	}
	groups, height := c.layout.Groups(), c.layout.Height
	if c.device.Software {
		return shape{words: min(3, groups), rows: min(max(groups*height/3/(8*groupSize), 8), 128), stages: 8}
	}
	return shape{words: 1, rows: min(max(groups*height>>15, 4), 64), stages: 4}
}

// sweep runs the program in use over the lattice, from the current textures to the next. Each slab's
// tallies lie so many words after those of the one before, so that no count passes 32 bits.
func (c *cells) sweep(s shape, firstTally, slabTallies int) {
	strips := (c.layout.Groups() + s.words - 1) / s.words
	bandRows := max(workPerDispatch/c.layout.Groups()/s.rows, 1) * s.rows
	c.fillMargins()
	gl.Uniform1i(stripRowsLocation, int32(s.rows))
	for slab := range c.slabs {
		c.bind(slab)
		gl.Uniform1i(firstTallyLocation, int32(firstTally+slab*slabTallies))
		for y, last := c.layout.Top(slab), c.layout.Top(slab+1); y < last; y += bandRows {
			end := min(y+bandRows, last)
			gl.Uniform2i(bandLocation, int32(y), int32(end))
			dispatch(strips * ((end - y + s.rows - 1) / s.rows))
			c.queue((end - y) * c.layout.Groups())
		}
	}
	swap(c.slabs...)
}

// overSlabs sums a tally, given the tallies of all slabs.
func (c *cells) overSlabs(results []uint32, at int) (sum int64) {
	for ; at < len(results); at += len(results) / len(c.slabs) {
		sum += int64(results[at])
	}
	return sum
}

// warmUp dispatches a kernel over no rows, as drivers put off the rest of its compilation until then.
func (c *cells) warmUp(p program) {
	p.use()
	c.bind(0)
	gl.BindTexture(gl.TEXTURE_2D, c.slabs[0].next)
	gl.Uniform1i(stripRowsLocation, 1)
	gl.Uniform1i(firstTallyLocation, 0)
	gl.Uniform2i(bandLocation, 0, 0)
	dispatch(1)
}

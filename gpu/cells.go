//go:build cgo

package gpu

import (
	"runtime/debug"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/glsl"
	"github.com/epigpu/epigpu/internal/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/planes"
)

// cells are the state textures of a run.
// Models embed it, and so get all of engine.Stepper but Advance.
type cells struct {
	objects
	flipFlop
	layout planes.Texture
	texels []uint32
}

type textureFormat struct {
	glsl            string
	sized, transfer uint32
}

var textureFormats = map[int]textureFormat{
	1: {"r32ui", gl.R32UI, gl.RED_INTEGER},
	2: {"rg32ui", gl.RG32UI, gl.RG_INTEGER},
	4: {"rgba32ui", gl.RGBA32UI, gl.RGBA_INTEGER},
}

func (b *backend) newCells(c *plan.Cells) (*cells, error) {
	copies := 1 // on the host, while loading
	if b.device.Software {
		copies = 2
	}
	e := &cells{objects: objects{backend: b}, layout: c.Texture(min(b.device.MaxTexture, planes.MaxTextureSide))}
	e.create = func() uint32 { return e.newTexture(e.format().sized, e.layout.Columns(), e.layout.Rows) }
	return e, memory.Check(copies * c.Bytes())
}

func (c *cells) format() textureFormat { return textureFormats[c.layout.Channels] }

// defines returns the macros of shaders/state.glsl.
func (c *cells) defines(lattice *plan.Cells) glsl.Defines {
	return glsl.Defines{"FORMAT": c.format().glsl}.
		Int("WIDTH", c.layout.Width).Int("HEIGHT", c.layout.Height).Int("DEPTH", c.layout.Depth).
		Int("FOLD_ROWS", c.layout.Rows).Bool("WRAP", lattice.Wrap).Bool("MOORE", lattice.Moore)
}

// bind readies the textures for a step.
func (c *cells) bind() {
	gl.BindImageTexture(0, c.writable(), 0, false, 0, gl.WRITE_ONLY, c.format().sized)
	gl.BindTexture(gl.TEXTURE_2D, c.current)
}

func (c *cells) Load(fill func(*planes.Grid)) error {
	// For a large lattice the host's copy takes the place of one texture, so that there are never three.
	large := c.layout.Bytes() > 32<<20
	if large && c.current != c.shown {
		c.release(func() {
			c.freeTexture(c.current)
			c.current = 0
		})
	}
	g := planes.New(c.layout.Layout)
	fill(g)
	err := c.do(func() error {
		defer c.swap()
		return c.upload(c.writable(), 0, g)
	})
	if err != nil {
		return err
	}
	if large {
		g.Words = nil
		debug.FreeOSMemory()
	}
	return c.do(func() error {
		c.writable()
		gl.Finish()
		return nil
	})
}

func (c *cells) upload(texture uint32, y int, rows *planes.Grid) error {
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	gl.BindTexture(gl.TEXTURE_2D, texture)
	if err := glError(); err != nil {
		return err
	}
	for _, patch := range c.layout.Patches(y, y+rows.Height) {
		c.texels = c.layout.Buffer(c.texels, patch.To-patch.From)
		c.layout.Encode(rows.Rows(patch.From-y, patch.To-y), c.texels)
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, patch.X, patch.Y, patch.Width, patch.Height,
			c.format().transfer, gl.UNSIGNED_INT, unsafe.Pointer(&c.texels[0]))
	}
	return nil
}

func (c *cells) Write(y int, rows *planes.Grid) error {
	return c.do(func() error { return c.upload(c.current, y, rows) })
}

func (c *cells) Read(y int, into *planes.Grid) error {
	return c.do(func() error {
		gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
		defer bindReader()()
		gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, c.current, 0)
		for _, patch := range c.layout.Patches(y, y+into.Height) {
			c.texels = c.layout.Buffer(c.texels, patch.To-patch.From)
			gl.ReadPixels(patch.X, patch.Y, patch.Width, patch.Height, c.format().transfer, gl.UNSIGNED_INT, unsafe.Pointer(&c.texels[0]))
			c.layout.Decode(c.texels, into.Rows(patch.From-y, patch.To-y))
		}
		return nil
	})
}

// Show implements engine.Shower.
func (c *cells) Show() (uint32, planes.Texture, error) {
	shown, err := c.show(c.backend)
	return shown, c.layout, err
}

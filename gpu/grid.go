//go:build cgo

package gpu

import (
	"runtime/debug"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// cells are the state textures of a run.
// Models embed it, and so get all of cells.Kernel but Advance.
type grid struct {
	objects
	slabs  []*pingPong
	layout planes.Texture
	texels []uint32
	tuner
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

func (b *backend) newGrid(c *plan.Cells) (*grid, error) {
	e := &grid{objects: objects{backend: b}, layout: c.Texture(min(b.device.MaxTexture, planes.MaxTextureSide))}
	for range e.layout.Slabs {
		e.slabs = append(e.slabs, &pingPong{create: func() uint32 { return e.newTexture(e.format().sized, e.layout.Columns(), e.layout.Rows()) }})
	}
	bytes := 4 * e.layout.Channels * e.layout.Columns() * e.layout.Rows() * e.layout.Slabs
	loading := c.Bytes()
	if b.device.Software { // the host's copy takes the place of a texture
		loading = 0
	}
	return e, b.checkRoom(c.Layout, 2*bytes, loading)
}

func (c *grid) format() textureFormat { return textureFormats[c.layout.Channels] }

// defines returns the macros of shaders/state.glsl.
func (c *grid) defines(lattice *plan.Cells) glsl.Defines {
	return glsl.Defines{"FORMAT": c.format().glsl}.
		Int("WIDTH", c.layout.Width).Int("HEIGHT", c.layout.Height).Int("DEPTH", c.layout.Depth).
		Int("ROWS", c.layout.Rows()).Int("SLABS", c.layout.Slabs).Bool("WRAP", lattice.Wrap).Bool("MOORE", lattice.Moore)
}

// bind readies the textures of a slab for a step.
func (c *grid) bind(slab int) {
	gl.BindImageTexture(0, c.slabs[slab].writable(), 0, false, 0, gl.WRITE_ONLY, c.format().sized)
	gl.BindImageTexture(1, c.slabs[slab].current, 0, false, 0, gl.READ_ONLY, c.format().sized)
	if len(c.slabs) > 1 {
		gl.Uniform1i(slabTopLocation, int32(c.layout.Top(slab)-c.layout.Margin))
	}
}

// fillMargins copies each slab's outer rows to its neighbors. Past a closed boundary they go unread.
func (c *grid) fillMargins() {
	t := c.layout
	for i := 0; i < t.Slabs && t.Margin > 0; i++ {
		above := c.slabs[i].current
		below := c.slabs[(i+1)%t.Slabs].current
		end := t.Margin + t.Top(i+1) - t.Top(i)
		copyRows := func(from uint32, fromY int, to uint32, toY int) {
			gl.CopyImageSubData(from, gl.TEXTURE_2D, 0, 0, int32(fromY), 0, to, gl.TEXTURE_2D, 0, 0, int32(toY), 0, int32(t.Columns()), int32(t.Margin), 1)
		}
		gl.MemoryBarrier(gl.ALL_BARRIER_BITS) // the specification names no bit for this copy
		copyRows(above, end-t.Margin, below, 0)
		copyRows(below, t.Margin, above, end)
	}
}

func (c *grid) Load(fill func(*planes.Grid)) error {
	// For a large lattice the host's copy takes the place of one texture, so that there are never three.
	large := c.layout.Bytes() > 32<<20
	c.release(func() {
		for _, slab := range c.slabs {
			if large && slab.current != slab.shown {
				c.freeTexture(slab.current)
				slab.current = 0
			}
		}
	})
	g := planes.New(c.layout.Layout)
	fill(g)
	err := c.do(func() error {
		for _, slab := range c.slabs {
			slab.writable()
		}
		swap(c.slabs...)
		return c.upload(0, g)
	})
	if err != nil {
		return err
	}
	if large {
		g.Words = nil
		debug.FreeOSMemory()
	}
	err = c.do(func() error {
		for _, slab := range c.slabs {
			slab.writable()
		}
		gl.Finish()
		return nil
	})
	if err != nil {
		return err
	}
	return c.tune()
}

func (c *grid) upload(y int, rows *planes.Grid) error {
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	if err := glError(); err != nil {
		return err
	}
	for _, patch := range c.layout.Patches(y, y+rows.Height) {
		c.texels = c.layout.Buffer(c.texels, patch.To-patch.From)
		c.layout.Encode(rows.Rows(patch.From-y, patch.To-y), c.texels)
		gl.BindTexture(gl.TEXTURE_2D, c.slabs[patch.Slab].current)
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, patch.Y, patch.Width, patch.Height,
			c.format().transfer, gl.UNSIGNED_INT, unsafe.Pointer(&c.texels[0]))
	}
	return nil
}

func (c *grid) Write(y int, rows *planes.Grid) error {
	return c.do(func() error { return c.upload(y, rows) })
}

func (c *grid) Read(y int, into *planes.Grid) error {
	return c.do(func() error {
		gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
		defer bindReader()()
		for _, patch := range c.layout.Patches(y, y+into.Height) {
			c.texels = c.layout.Buffer(c.texels, patch.To-patch.From)
			gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, c.slabs[patch.Slab].current, 0)
			gl.ReadPixels(0, patch.Y, patch.Width, patch.Height, c.format().transfer, gl.UNSIGNED_INT, unsafe.Pointer(&c.texels[0]))
			c.layout.Decode(c.texels, into.Rows(patch.From-y, patch.To-y))
		}
		return nil
	})
}

// Textures implements engine.TextureSource.
func (c *grid) Textures() ([]uint32, planes.Texture, error) {
	shown, err := c.show(c.slabs...)
	return shown, c.layout, err
}

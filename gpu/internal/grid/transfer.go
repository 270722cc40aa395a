//go:build cgo

package grid

import (
	"runtime/debug"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// largeBytes is the size of a lattice past which Load takes care that there are never three copies of it. The host's
// copy then takes the place of one texture.
const largeBytes = 32 << 20

// Load implements cells.Kernel.
func (g *Grid) Load(fill func(*planes.Grid)) error {
	large := g.layout.Bytes() > largeBytes
	g.Device.Release(func() {
		if large {
			for _, slab := range g.slabs {
				slab.FreeCurrent()
			}
		}
	})
	host := planes.New(g.layout.Layout)
	fill(host)
	err := g.Device.Do(func() error {
		g.allocateNext()
		device.Swap(g.slabs...)
		return g.upload(0, host)
	})
	if err != nil {
		return err
	}
	if large {
		host.Words = nil
		debug.FreeOSMemory()
	}
	err = g.Device.Do(func() error {
		g.allocateNext()
		gl.Finish()
		return nil
	})
	if err != nil {
		return err
	}
	return g.tune()
}

// allocateNext makes sure that each slab has a texture to write.
func (g *Grid) allocateNext() {
	for _, slab := range g.slabs {
		slab.Next()
	}
}

// upload copies some rows to the current textures, from row y on.
func (g *Grid) upload(y int, rows *planes.Grid) error {
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	// A texture may have found no memory.
	if err := device.TakeError(); err != nil {
		return err
	}
	for _, patch := range g.layout.Patches(y, y+rows.Height) {
		g.texels = g.layout.Buffer(g.texels, patch.To-patch.From)
		g.layout.Encode(rows.Rows(patch.From-y, patch.To-y), g.texels)
		gl.BindTexture(gl.TEXTURE_2D, g.slabs[patch.Slab].Current())
		gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, patch.Y, patch.Width, patch.Height,
			g.format.transfer, gl.UNSIGNED_INT, unsafe.Pointer(&g.texels[0]))
	}
	return nil
}

// Write implements cells.Kernel.
func (g *Grid) Write(y int, rows *planes.Grid) error {
	return g.Device.Do(func() error { return g.upload(y, rows) })
}

// Read implements cells.Kernel.
func (g *Grid) Read(y int, into *planes.Grid) error {
	return g.Device.Do(func() error {
		gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
		freeFramebuffer := device.BindReadFramebuffer()
		defer freeFramebuffer()
		for _, patch := range g.layout.Patches(y, y+into.Height) {
			g.texels = g.layout.Buffer(g.texels, patch.To-patch.From)
			gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, g.slabs[patch.Slab].Current(), 0)
			gl.ReadPixels(0, patch.Y, patch.Width, patch.Height, g.format.transfer, gl.UNSIGNED_INT, unsafe.Pointer(&g.texels[0]))
			g.layout.Decode(g.texels, into.Rows(patch.From-y, patch.To-y))
		}
		return nil
	})
}

// Textures implements engine.TextureSource.
func (g *Grid) Textures() ([]uint32, planes.Texture, error) {
	textures, err := g.Device.Show(g.slabs...)
	return textures, g.layout, err
}

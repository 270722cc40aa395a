//go:build cgo

package grid

// This file lays the lattices of a batch side by side in one pair of textures, and moves their cells to the host and back.

import (
	"image"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// arrange gives the textures room for so many lattices. They are wide enough to fill the tiles in which a GPU stores them,
// or on a software driver a line of the cache.
func (g *Grid) arrange(lattices int) {
	leastColumns := 64
	if g.Device.Software {
		leastColumns = 16 / g.layout.Channels
	}
	mostDown := planes.MaxTextureSide / g.layout.Rows()
	g.across = min(max(device.CeilDiv(lattices, mostDown), leastColumns/g.layout.Columns()), lattices)
	g.down = device.CeilDiv(lattices, g.across)
}

// originOf returns the texel at which the lattice in a slot starts.
func (g *Grid) originOf(slot int) image.Point {
	return image.Pt(slot%g.across*g.layout.Columns(), slot/g.across*g.layout.Rows())
}

// wholePatch returns the patch of all the cells in a slot.
func (g *Grid) wholePatch(slot int) planes.Patch {
	origin := g.originOf(slot)
	return planes.Patch{
		To: g.layout.Height, X: int32(origin.X), Y: int32(origin.Y),
		Width: int32(g.layout.Columns()), Height: int32(g.layout.Height),
	}
}

// readAtlas returns the texels of the first so many slots of a texture. It calls Do itself.
func (g *Grid) readAtlas(texture func() uint32, slots int) ([]uint32, error) {
	width := g.across * g.layout.Columns()
	height := device.CeilDiv(slots, g.across) * g.layout.Rows()
	texels := make([]uint32, width*height*g.layout.Channels)
	return texels, g.Device.Do(func() error {
		gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
		freeFramebuffer := device.BindReadFramebuffer()
		defer freeFramebuffer()
		g.readTexels(texture(), planes.Patch{Width: int32(width), Height: int32(height)}, texels)
		return nil
	})
}

// A slotDecoder takes lattices out of the texels that readAtlas gives. It is for one goroutine.
type slotDecoder struct {
	grid   *Grid
	texels []uint32
}

func (d *slotDecoder) decode(atlas []uint32, slot int, into *planes.Grid) {
	g := d.grid
	origin := g.originOf(slot)
	rowWords := g.layout.Columns() * g.layout.Channels
	d.texels = d.texels[:0]
	for y := range g.layout.Height {
		first := (origin.Y+y)*g.across*rowWords + origin.X*g.layout.Channels
		d.texels = append(d.texels, atlas[first:first+rowWords]...)
	}
	g.layout.Decode(g.wholePatch(0), d.texels, into, 0)
}

// writeSlots puts a lattice in each of the first slots of the current texture. It calls Do itself.
func (g *Grid) writeSlots(lattices []*planes.Grid) error {
	return g.Device.Do(func() error {
		gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
		for slot, lattice := range lattices {
			if slot == 0 || lattice != lattices[slot-1] {
				g.texels = g.layout.Buffer(g.texels, g.wholePatch(0))
				g.layout.Encode(g.wholePatch(0), lattice, 0, g.texels)
			}
			g.uploadTexels(g.wholePatch(slot))
		}
		return nil
	})
}

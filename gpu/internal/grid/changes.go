//go:build cgo

package grid

// This file lets a viewer of a sparseKernel copy and draw only what has changed.

import (
	"image"
	"math/bits"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// changes has the cells that may have changed since the last TakeChanges, and since the last Textures. The steps of
// active tiles are noted on the device, until collectChanges moves them here.
type changes struct {
	width            int
	untaken, unshown *planes.Region
}

func newChanges(l planes.Layout) changes {
	return changes{width: l.Width, untaken: planes.NewRegion(l), unshown: planes.NewRegion(l)}
}

func (c changes) add(cells image.Rectangle) {
	c.untaken.Add(cells)
	c.unshown.Add(cells)
}

func (c changes) addRows(from, to int) { c.add(image.Rect(0, from, c.width, to)) }

func (c changes) addAll() {
	c.untaken.AddAll()
	c.unshown.AddAll()
}

// collectChanges takes the blocks in which tiles were stepped from the device.
func (k *sparseKernel) collectChanges() error {
	var words []uint32
	err := k.Device.Do(func() error {
		words = k.Objects.Read(k.list.steppedBlocks, 0, k.list.blockWords())
		k.list.steppedBlocks.Clear(0, len(words))
		return nil
	})
	across := device.CeilDiv(k.layout.Width, planes.RegionBlock)
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			block := 32*i + bits.TrailingZeros32(word)
			x := block % across * planes.RegionBlock
			y := block / across * planes.RegionBlock
			k.changes.add(image.Rect(x, y, x+planes.RegionBlock, y+planes.RegionBlock))
		}
	}
	return err
}

// TakeChanges implements cells.SparseKernel.
func (k *sparseKernel) TakeChanges(changed *planes.Region, stale *planes.Grid) error {
	if err := k.collectChanges(); err != nil {
		return err
	}
	defer k.changes.untaken.Clear()
	changed.AddRegion(k.changes.untaken)
	if stale == nil {
		return nil
	}
	return k.readPatches(k.layout.PatchesOfRegion(k.changes.untaken), stale, 0)
}

// Textures implements engine.TextureSource. A dense run shows its current textures. A sparse run needs both of its own
// at every step, so it shows third ones, and copies to them what has changed.
func (k *sparseKernel) Textures() ([]uint32, planes.Texture, error) {
	g := k.Grid
	if err := k.collectChanges(); err != nil {
		return nil, g.layout, err
	}
	defer k.changes.unshown.Clear()
	if !k.sparse {
		return g.Textures()
	}
	textures, err := g.Device.ShowCopies(func(copies []uint32) {
		device.AwaitKernels()
		for _, patch := range g.layout.PatchesOfRegion(k.changes.unshown) {
			gl.CopyImageSubData(
				g.slabs[patch.Slab].Current(), gl.TEXTURE_2D, 0, patch.X, patch.Y, 0,
				copies[patch.Slab], gl.TEXTURE_2D, 0, patch.X, patch.Y, 0,
				patch.Width, patch.Height, 1)
		}
	}, g.slabs...)
	return textures, g.layout, err
}

// setShownAside leaves each slab with two textures that no window is drawing. Its current and next ones must be equal.
func (k *sparseKernel) setShownAside() {
	g := k.Grid
	for _, slab := range g.slabs {
		if slab.SetShownAside() {
			device.AwaitKernels()
			g.copyRows(slab.Next(), 0, slab.Current(), 0, g.layout.Rows())
		}
	}
}

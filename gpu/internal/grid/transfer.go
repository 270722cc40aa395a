//go:build cgo

package grid

import (
	"image"
	"runtime/debug"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// largeBytes is the size of a lattice past which Load takes care that there are never three copies of it. The host's
// copy then takes the place of one texture.
const largeBytes = 32 << 20

// Load implements cells.Kernel.
func (g *Grid) Load(fill func(*planes.Grid)) error {
	if err := g.loadCells(fill); err != nil {
		return err
	}
	return g.tune()
}

// loadCells is Load without the tuning.
func (g *Grid) loadCells(fill func(*planes.Grid)) error {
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
	return g.Device.Do(func() error {
		g.allocateNext()
		gl.Finish()
		return nil
	})
}

// allocateNext makes sure that each slab has a texture to write.
func (g *Grid) allocateNext() {
	for _, slab := range g.slabs {
		slab.Next()
	}
}

// turnTextures makes sure that each slab has two textures, and that no window is drawing the current one. Their cells are
// undefined.
func (g *Grid) turnTextures() error {
	g.allocateNext()
	device.Swap(g.slabs...)
	g.allocateNext()
	return device.TakeError() // A texture may have found no memory.
}

// upload copies some rows to the current textures, from row y on.
func (g *Grid) upload(y int, rows *planes.Grid) error {
	gl.MemoryBarrier(gl.TEXTURE_UPDATE_BARRIER_BIT)
	// A texture may have found no memory.
	if err := device.TakeError(); err != nil {
		return err
	}
	for _, patch := range g.layout.Patches(y, y+rows.Height) {
		g.texels = g.layout.Buffer(g.texels, patch)
		g.layout.Encode(patch, rows, y, g.texels)
		g.uploadTexels(patch)
	}
	return nil
}

// uploadTexels copies the host's texels to a patch of the current textures.
func (g *Grid) uploadTexels(patch planes.Patch) {
	gl.BindTexture(gl.TEXTURE_2D, g.slabs[patch.Slab].Current())
	gl.TexSubImage2D(gl.TEXTURE_2D, 0, patch.X, patch.Y, patch.Width, patch.Height,
		g.format.transfer, gl.UNSIGNED_INT, unsafe.Pointer(&g.texels[0]))
}

// Write implements cells.Kernel.
func (g *Grid) Write(y int, rows *planes.Grid) error {
	return g.Device.Do(func() error { return g.upload(y, rows) })
}

// Read implements cells.Kernel.
func (g *Grid) Read(y int, into *planes.Grid) error {
	return g.readPatches(g.layout.Patches(y, y+into.Height), into, y)
}

// readPatches copies some patches to a grid that has the rows of the lattice from the row top on.
func (g *Grid) readPatches(patches []planes.Patch, into *planes.Grid, top int) error {
	return g.Device.Do(func() error {
		gl.MemoryBarrier(gl.FRAMEBUFFER_BARRIER_BIT)
		freeFramebuffer := device.BindReadFramebuffer()
		defer freeFramebuffer()
		for _, patch := range patches {
			g.texels = g.layout.Buffer(g.texels, patch)
			g.readTexels(g.slabs[patch.Slab].Current(), patch, g.texels)
			g.decode(patch, into, top)
		}
		return nil
	})
}

// decode takes a patch from the host's texels, on all cores.
func (g *Grid) decode(patch planes.Patch, into *planes.Grid, top int) {
	const wordsPerCore = 1 << 15
	rowWords := int(patch.Width) * g.layout.Channels
	cores.Split(int(patch.Height), wordsPerCore/rowWords, func(_, from, to int) {
		rows := patch
		rows.From, rows.To = patch.From+from, patch.From+to
		g.layout.Decode(rows, g.texels[from*rowWords:], into, top)
	})
}

// readTexels copies a patch of a texture to the host. A framebuffer must be bound for reading.
func (g *Grid) readTexels(texture uint32, patch planes.Patch, into []uint32) {
	gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0)
	gl.ReadPixels(patch.X, patch.Y, patch.Width, patch.Height, g.format.transfer, gl.UNSIGNED_INT, unsafe.Pointer(&into[0]))
}

// Textures implements engine.TextureSource.
func (g *Grid) Textures() ([]uint32, planes.Texture, error) {
	textures, err := g.Device.Show(g.slabs...)
	return textures, g.layout, err
}

// loadSparse is loadCells for a sparse lattice, of which the host never has more than a row.
func (g *Grid) loadSparse(sparse *planes.Sparse) error {
	return g.Device.Do(func() error {
		if err := g.turnTextures(); err != nil {
			return err
		}
		device.AwaitKernels()
		for slab := range g.slabs {
			g.fillSlab(slab, sparse.Background)
		}
		var row []planes.Group
		for group := range sparse.ListedGroups() {
			if len(row) > 0 && group.Y != row[0].Y {
				g.uploadGroups(row, sparse.Background)
				row = row[:0]
			}
			row = append(row, group)
		}
		if len(row) > 0 {
			g.uploadGroups(row, sparse.Background)
		}
		return nil
	})
}

// fillSlab puts all the cells of both textures of a slab in one state. OpenGL 4.3 cannot clear a texture to a pattern,
// so it uploads one row, and doubles that until the texture is full.
func (g *Grid) fillSlab(slab int, state uint8) {
	top := g.layout.Top(slab)
	rows := g.layout.Top(slab+1) - top
	margin := g.layout.Margin
	current := g.slabs[slab].Current()

	firstRow := g.layout.Patches(top, top+1)[0]
	g.setUniformTexels(firstRow, state)
	g.uploadTexels(firstRow)
	for filled := 1; filled < rows; filled *= 2 {
		g.copyRows(current, margin, current, margin+filled, min(filled, rows-filled))
	}
	g.copyRows(current, margin, g.slabs[slab].Next(), margin, rows)
}

// uploadGroups copies some groups of one row, which are in order, to the current textures. The cells between them are
// in the background state.
func (g *Grid) uploadGroups(groups []planes.Group, background uint8) {
	first, last := groups[0], groups[len(groups)-1]
	patch := g.layout.PatchesOf(image.Rect(32*first.X, first.Y, 32*(last.X+1), first.Y+1))[0]
	g.setUniformTexels(patch, background)
	for _, group := range groups {
		g.layout.SetGroup(patch, g.texels, group)
	}
	g.uploadTexels(patch)
}

// setUniformTexels makes the host's texels those of a patch of one row, whose cells are all in one state.
func (g *Grid) setUniformTexels(patch planes.Patch, state uint8) {
	g.texels = g.layout.Buffer(g.texels, patch)
	firstGroup := int(patch.X) / g.layout.Texels
	for x := range int(patch.Width) / g.layout.Texels {
		g.layout.SetGroup(patch, g.texels, g.layout.UniformGroup(firstGroup+x, patch.From, state))
	}
}

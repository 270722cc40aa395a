//go:build cgo

// Package grid is what the GPU's kernels for a lattice share. It keeps the cells in ping-pong textures, one pair for
// each slab of rows, runs a kernel over them in strips, and tunes the shape of those strips to the device. For a
// kernel whose cells look only at their neighbors, it also keeps a list of the active tiles, and steps only those.
package grid

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Kernel steps the cells of a Grid by one model's rule. It embeds the Grid, and adds Advance and Reshape.
type Kernel interface {
	cells.Kernel
	// Reshape prepares the kernel's programs for a shape, or for the nearest that it has, and returns that shape. It
	// is called on the context's thread.
	Reshape(device.Shape) (device.Shape, error)
}

// A Grid holds the cells of one run on the device. It has all the methods of cells.Kernel but Advance.
type Grid struct {
	*device.Objects
	Plan *plan.Plan

	layout planes.Texture
	format textureFormat
	slabs  []*device.PingPong
	texels []uint32 // This is the host's room for the texels of a transfer.

	kernel      Kernel
	shape       device.Shape
	needsTuning bool // Some shapes are still to be timed.
	timing      bool // A pass covers only the first slab, and leaves the state as it was.
}

// A textureFormat names the format of a texel for a shader, for a texture's storage, and for a transfer.
type textureFormat struct {
	glsl            string
	sized, transfer uint32
}

// textureFormats has the format for each number of channels.
var textureFormats = map[int]textureFormat{
	1: {"r32ui", gl.R32UI, gl.RED_INTEGER},
	2: {"rg32ui", gl.RG32UI, gl.RG_INTEGER},
	4: {"rgba32ui", gl.RGBA32UI, gl.RGBA_INTEGER},
}

// NewRun returns the engine of a plan on a lattice. It calls newKernel on the context's thread.
func NewRun(d *device.Device, p *plan.Plan, newKernel func(*Grid) Kernel) (engine.Run, error) {
	kernel, err := device.Build(d, func(objects *device.Objects) (Kernel, error) {
		g := newGrid(objects, p)
		if err := g.checkMemory(); err != nil {
			return nil, err
		}
		g.kernel = newKernel(g)
		return g.kernel, g.setFirstShape()
	})
	if err != nil {
		return nil, err
	}
	return cells.NewRun(p, kernel), nil
}

func newGrid(objects *device.Objects, p *plan.Plan) *Grid {
	layout := p.Cells.Texture(min(objects.Device.MaxTexture, planes.MaxTextureSide))
	g := &Grid{Objects: objects, Plan: p, layout: layout, format: textureFormats[layout.Channels]}
	newTexture := func() uint32 { return g.NewTexture(g.format.sized, layout.Columns(), layout.Rows()) }
	for range layout.Slabs {
		g.slabs = append(g.slabs, g.NewPingPong(newTexture))
	}
	return g
}

// checkMemory refuses a lattice if there is no room for two copies on the device, and one on the host while it loads.
func (g *Grid) checkMemory() error {
	stateBytes := 4 * g.layout.Channels * g.layout.Columns() * g.layout.Rows() * g.layout.Slabs
	hostBytes := g.layout.Bytes()
	if g.Device.Software {
		hostBytes = 0 // The host's copy takes the place of a texture: see Load.
	}
	return g.Device.CheckMemory(g.layout.Layout, 2*stateBytes, hostBytes)
}

// Slabs returns the number of slabs. Each has tallies of its own, so that no count passes 32 bits.
func (g *Grid) Slabs() int { return len(g.slabs) }

// Cells returns the number of cells.
func (g *Grid) Cells() int64 { return int64(g.layout.Width * g.layout.Height) }

// Defines returns the macros of shaders/state.glsl, to which a kernel adds its own.
func (g *Grid) Defines() glsl.Defines {
	return glsl.Defines{"FORMAT": g.format.glsl}.
		Int("WIDTH", g.layout.Width).
		Int("HEIGHT", g.layout.Height).
		Int("DEPTH", g.layout.Depth).
		Int("ROWS", g.layout.Rows()).
		Int("SLABS", g.layout.Slabs).
		Bool("WRAP", g.Plan.Cells.Wrap).
		Bool("MOORE", g.Plan.Cells.Moore).
		Bool("TILED", false)
}

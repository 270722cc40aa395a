//go:build cgo

// Package grid is what the GPU's kernels for a lattice share. It keeps the cells in ping-pong textures, one pair for
// each slab of rows, runs a kernel over them in strips, and tunes the shape of those strips to the device. For a
// kernel whose cells look only at their neighbors, it also keeps a list of the active tiles, and steps only those. The
// runs of a small lattice lie side by side in one pair of textures, and share their dispatches.
package grid

import (
	"math"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Grid holds the cells of one run on the device, or those of a batch of runs side by side.
type Grid struct {
	*device.Objects
	plan   *plan.Plan
	kernel Kernel

	// layout is that of one lattice. The textures of a batch have room for so many across and down.
	layout       planes.Texture
	across, down int
	format       textureFormat
	slabs        []*device.PingPong
	texels       []uint32 // This is the host's room for the texels of a transfer.

	// These are the blocks of shaders/state.glsl and shaders/thresholds.glsl.
	uniforms, thresholds device.Buffer
	phase                *plan.Phase // The device has this phase's thresholds.
	tallies              tallyTable

	// dense steps the whole lattice. It has no program until it is first needed.
	dense       programs
	needsTuning bool // Some shapes are still to be timed.
	// list is there if the run can step only its active tiles.
	list *tileList
	// starter is made when it is first needed.
	starter *starter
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

// maxWholeGroups returns the size of the largest lattice that is always stepped whole, and whose runs share their
// dispatches. A dispatch over so few groups costs little more than an empty one.
func maxWholeGroups(d *device.Device) int {
	if d.Software {
		return 1 << 13
	}
	return 2 * device.BusyInvocations
}

// isSmall reports whether a plan's lattice is such a one.
func isSmall(d *device.Device, p *plan.Plan) bool {
	return p.Cells.AllGroups() <= maxWholeGroups(d) && d.ForcedTiling == nil
}

// NewRun returns the engine for one run at a time.
func NewRun(d *device.Device, p *plan.Plan, kernel Kernel) (engine.Run, error) {
	built, err := device.Build(d, func(objects *device.Objects) (cells.Kernel, error) {
		g := newGrid(objects, p, kernel, d.MaxTexture)
		if err := g.allocateRun(); err != nil {
			return nil, err
		}
		if tiled, can := kernel.(TiledKernel); can && !isSmall(d, p) {
			return newSparseKernel(g, tiled)
		}
		if err := g.prepareDense(); err != nil {
			return nil, err
		}
		return g, g.prepareStart()
	})
	if err != nil {
		return nil, err
	}
	return cells.NewRun(p, built), nil
}

// newGrid lays a lattice out in textures of at most so many rows. It makes nothing on the device.
func newGrid(objects *device.Objects, p *plan.Plan, kernel Kernel, maxRows int) *Grid {
	layout := p.Cells.Texture(min(maxRows, planes.MaxTextureSide))
	g := &Grid{Objects: objects, plan: p, kernel: kernel, layout: layout, across: 1, down: 1, format: textureFormats[layout.Channels]}
	newTexture := func() uint32 { return g.NewTexture(g.format.sized, g.across*layout.Columns(), g.down*layout.Rows()) }
	for range layout.Slabs {
		g.slabs = append(g.slabs, g.NewPingPong(newTexture))
	}
	return g
}

// allocateRun makes the buffers of one run. Its slabs add to the same tallies, unless a count could then pass 32 bits.
func (g *Grid) allocateRun() error {
	columns := 1
	if g.cells() > math.MaxUint32 {
		columns = len(g.slabs)
	}
	return g.allocate(columns, cells.MaxSpan, 1)
}

// allocate makes the buffers, with so many columns of tallies for up to so many steps, and the thresholds of so many
// plans. It refuses a lattice if there is no room for two copies on the device, and one on the host while it loads.
func (g *Grid) allocate(columns, steps, plans int) error {
	stateBytes := 4 * g.layout.Channels * g.layout.Columns() * g.layout.Rows() * g.layout.Slabs * g.across * g.down
	hostBytes := g.layout.Bytes()
	if g.Device.Software {
		hostBytes = 0 // The host's copy takes the place of a texture: see Load.
	}
	phase := g.plan.FirstPhase()
	return g.Allocate(func() error {
		if err := g.Device.CheckMemory(&g.layout.Layout, 2*stateBytes, hostBytes); err != nil {
			return err
		}
		g.uniforms = g.NewBuffer(len(device.WordsOf(&uniforms{})))
		g.thresholds = g.NewBuffer(plans * wordsPerThreshold * len(g.kernel.Thresholds(phase)))
		g.tallies = newTallyTable(g.Objects, g.kernel.Tallies(), columns, steps)
		return nil
	})
}

// cells returns the number of cells of one lattice.
func (g *Grid) cells() int64 { return int64(g.layout.Width * g.layout.Height) }

// uniforms is the block Lattice of shaders/state.glsl, with the padding of std140.
type uniforms struct {
	width, height, groups, textureRows, tallyRow, maxTiles, untilEnd, run uint32
	seed                                                                  uint64
	_                                                                     uint64
}

// These are the uniform blocks of shaders/thresholds.glsl and shaders/state.glsl.
const (
	thresholdsBinding = 0
	latticeBinding    = 1
)

// bindBuffers readies the blocks that all kernels have, for a run with some random numbers.
func (g *Grid) bindBuffers(stream random.Stream) {
	values := uniforms{
		width:       uint32(g.layout.Width),
		height:      uint32(g.layout.Height),
		groups:      uint32(g.layout.Groups()),
		textureRows: uint32(g.layout.Rows()),
		tallyRow:    uint32(g.tallies.rowWords()),
		untilEnd:    uint32(device.Bit(g.plan.UntilEnd)),
		run:         stream.Run,
		seed:        stream.Seed,
	}
	if g.list != nil {
		values.maxTiles = uint32(g.list.capacity)
	}
	g.uniforms.Write(device.WordsOf(&values))
	g.uniforms.BindUniform(latticeBinding)
	g.thresholds.BindUniform(thresholdsBinding)
	g.tallies.buffer.BindStorage(talliesBinding)
}

// startSpan readies the device for so many steps of one run.
func (g *Grid) startSpan(span cells.Span, steps int) {
	if g.phase != span.Phase {
		g.phase = span.Phase
		g.thresholds.Write(appendThresholds(nil, g.kernel.Thresholds(span.Phase)))
	}
	g.bindBuffers(span.Stream)
	g.tallies.clear(steps)
	g.tallies.setInfected([]int64{plan.Sum(span.Counts, g.plan.Infected)})
}

// Miscounted implements cells.Fallible.
func (g *Grid) Miscounted(step int) error { return g.Device.Miscounted(step) }

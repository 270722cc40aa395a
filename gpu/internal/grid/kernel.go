//go:build cgo

package grid

import (
	"math"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Kernel is what a model on a lattice says of its shader, which includes shaders/strip.glsl and shaders/tally.glsl.
// Its methods need no context.
type Kernel interface {
	// Shader adds the kernel's own macros for a form, and returns its file.
	Shader(glsl.Defines, Form) string
	// Shapes returns the words and stages of the shapes that may suit a GPU. The first fits the registers of all.
	Shapes() []device.Shape
	// Nearest brings a shape within the limits of the shader.
	Nearest(device.Shape) device.Shape
	// Tallies returns the number of words that the shader tallies for a step.
	Tallies() int
	// Thresholds returns the probabilities of the trials in a phase, which is nil for a model with no disease.
	Thresholds(*plan.Phase) []fixed.Probability
	// TypicalProbability is one that keeps a miniature busy: see plan.Plan.WithPhase.
	TypicalProbability() float64
	// Decode fills in a tally from the sums of a step and the counts before it, which may be the tally's own. It reports
	// whether the sums add up. The plan is the kernel's own, or a miniature of it.
	Decode(p *plan.Plan, form Form, sums, before []int64, into *engine.Tally) (addsUp bool)
}

// A TiledKernel is a Kernel that can also step only the active tiles, because a cell looks only at its neighbors.
type TiledKernel interface {
	Kernel
	// Mobility says which cells can move in a phase, which is nil for a model with no disease.
	Mobility(*plan.Phase) cells.Mobility
	// TileShape returns the strips that suit a tile, on a software driver or on a GPU.
	TileShape(software bool) device.Shape
	// MaxActiveShare returns the share of active tiles past which stepping the whole lattice is faster.
	MaxActiveShare() float64
}

// A Form is one of the programs that are made of a kernel's shader.
type Form struct {
	// Tiled steps only the active tiles, and Batch steps many runs. With Joint, those have probabilities of their own.
	Tiled, Batch, Joint bool
	// SkipCounting tallies only whether any cell is infectious.
	SkipCounting bool
}

// These are the tallies of shaders/tally.glsl. A kernel's own start at OwnTallies.
const (
	CellsTally = iota
	InfectedTally
	OwnTallies
)

// programs are those of one kernel in one shape, for a whole lattice, its active tiles or a batch.
type programs struct {
	form                   Form
	shape                  device.Shape
	counting, skipCounting device.Program
}

// choose returns the program for a span of so many steps, and its form. The one that skips counting makes only whole
// passes.
func (p *programs) choose(span cells.Span, steps int) (device.Program, Form) {
	form := p.form
	form.SkipCounting = span.SkipCounting && steps%planes.Halo == 0 && p.skipCounting != 0
	if form.SkipCounting {
		return p.skipCounting, form
	}
	return p.counting, form
}

// stateDefines returns the macros of shaders/state.glsl.
func (g *Grid) stateDefines() glsl.Defines {
	return glsl.Defines{"FORMAT": g.format.glsl}.Int("DEPTH", g.layout.Depth)
}

// stripDefines returns those of shaders/strip.glsl and shaders/tally.glsl.
func (g *Grid) stripDefines(form Form, shape device.Shape) glsl.Defines {
	defines := g.stateDefines().
		Bool("WRAP", g.plan.Cells.Wrap).
		Bool("RAGGED", g.isRagged()).
		Bool("MOORE", g.plan.Cells.Moore).
		Bool("IN_SLABS", g.layout.Slabs > 1).
		Bool("TILED", form.Tiled).
		Bool("BATCH", form.Batch).
		Bool("JOINT", form.Joint).
		Bool("SOFTWARE", g.Device.Software).
		Bool("WHOLE_ROWS", form.Batch && g.hasWholeRows(shape)).
		Int("WORK_GROUP_SIZE", device.WorkGroupSize).
		Int("WORDS", shape.Words).
		Int("STAGES", shape.Stages)
	if g.isPacked(form) {
		defines.Int("WORK_GROUP_SIZE", vectorLanes)
	}
	if form.Tiled {
		g.list.define(defines)
	}
	return defines
}

// isPacked reports whether the runs of a form share work groups. On a software driver they do, so that a run has a few
// strips, which are tall enough to repay starting them.
func (g *Grid) isPacked(form Form) bool { return form.Batch && g.Device.Software }

// vectorLanes is the size of those work groups. Each is one vector of the processor, so that there are enough for all cores.
const vectorLanes = 8

// hasWholeRows reports whether the strips of a shape need no halo from beyond their own groups.
func (g *Grid) hasWholeRows(shape device.Shape) bool {
	return g.layout.Groups() == shape.Words && !g.isRagged()
}

// isRagged reports whether the groups of a row do not line up across a periodic boundary.
func (g *Grid) isRagged() bool { return g.plan.Cells.Wrap && g.layout.Width%32 != 0 }

// source returns the file and the macros of one program.
func (g *Grid) source(form Form, shape device.Shape) (file string, defines glsl.Defines) {
	defines = g.stripDefines(form, shape)
	return g.kernel.Shader(defines, form), defines
}

// compile makes the programs of a form and a shape. It calls Do itself.
func (g *Grid) compile(form Form, shape device.Shape) (p programs, err error) {
	p = programs{form: form, shape: shape}
	err = g.Device.Do(func() (err error) {
		p.counting, err = g.Compile(g.source(form, shape))
		if err != nil || !g.plan.SkipsCounting() || form.Batch {
			return err
		}
		form.SkipCounting = true
		p.skipCounting, err = g.Compile(g.source(form, shape))
		return err
	})
	return p, err
}

// warmUp dispatches some programs over no rows: see device.Objects.WarmUp. The function bind gives them their own blocks.
func (g *Grid) warmUp(bind func(), programs ...device.Program) error {
	return g.WarmUp(func() {
		g.bindBuffers(random.Stream{})
		// There may be no current texture yet, so the next stands in for it.
		g.bindImage(nextUnit, g.slabs[0].Next(), gl.READ_WRITE)
		g.bindImage(currentUnit, g.slabs[0].Next(), gl.READ_ONLY)
		for _, program := range programs {
			if program != 0 {
				program.Use()
				bind()
				g.setBand(0, 0, 0, 1)
				device.Dispatch(1)
			}
		}
	})
}

const wordsPerThreshold = 4

// appendThresholds lays out some probabilities as shaders/thresholds.glsl has them.
func appendThresholds(words []uint32, probabilities []fixed.Probability) []uint32 {
	for _, p := range probabilities {
		digits := p.Digits()
		var needsDraw, certain uint32
		if p == fixed.Certain {
			certain = math.MaxUint32
		} else if p > 0 {
			needsDraw = math.MaxUint32
		}
		words = append(words, uint32(digits>>32), uint32(digits), needsDraw, certain)
	}
	return words
}

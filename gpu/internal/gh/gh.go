//go:build cgo

// Package gh has the GPU's engine for the Greenberg-Hastings automaton on a lattice. Most of its tests are in
// package grid.
package gh

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// stepsLocation is the uniform of shaders/gh.comp that has the number of steps left in a span.
const stepsLocation = 3

// These are the words that shaders/gh.comp tallies for a step.
const (
	infectiousTally = iota
	cyclingTally
	fingerprintLowTally
	fingerprintHighTally
	talliesPerStep
)

// A kernel is the grid.TiledKernel of this model.
type kernel struct {
	*grid.Grid
	// The programs dense step the whole lattice, and tiled the active tiles.
	dense, tiled programs
	tallies      device.Buffer
	hostTallies  []uint32
}

// programs are the two forms of shaders/gh.comp for one shape.
type programs struct {
	// The program skipCounting tallies only whether any cell is infectious.
	counting, skipCounting device.Program
	stages                 int
}

// choose returns the program for a span of so many steps. The one that skips counting makes only whole passes.
func (p programs) choose(span cells.Span, steps int) device.Program {
	if span.SkipCounting && steps%planes.Halo == 0 {
		return p.skipCounting
	}
	return p.counting
}

// New returns the engine for one run at a time.
func New(d *device.Device, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return grid.NewTiledRun(d, p, newKernel)
}

func newKernel(g *grid.Grid) grid.TiledKernel {
	// In the last pass of a span, the stages that make no step still tally.
	words := g.Slabs() * (cells.MaxSpan + planes.Halo) * talliesPerStep
	return &kernel{Grid: g, tallies: g.NewBuffer(words), hostTallies: make([]uint32, words)}
}

// Reshape implements grid.Kernel.
func (k *kernel) Reshape(shape device.Shape) (_ device.Shape, err error) {
	defines := k.Defines().Int("WORDS", shape.Words).Bool("FINGERPRINTS", true)
	k.dense, err = k.preparePrograms(k.Prepare, defines, shape.Stages)
	return shape, err
}

// A preparer is the method Prepare of a grid, or of its list of tiles.
type preparer func(file string, defines glsl.Defines) (device.Program, error)

func (k *kernel) preparePrograms(prepare preparer, defines glsl.Defines, stages int) (p programs, err error) {
	rule := gh.Of(k.Plan)
	defines.Int("INFECTIOUS", rule.Infectious).Int("LAST", rule.Last()).Int("STAGES", stages)
	p.stages = stages
	k.tallies.BindStorage(grid.TalliesBinding)
	p.counting, err = prepare("gh.comp", defines.Bool("SKIP_COUNTING", false))
	if err != nil {
		return p, err
	}
	p.skipCounting, err = prepare("gh.comp", defines.Bool("SKIP_COUNTING", k.Plan.SkipsCounting()))
	return p, err
}

// Advance implements cells.Kernel.
func (k *kernel) Advance(span cells.Span, tallies []engine.Tally) error {
	steps := len(tallies)
	slabStride := (steps + k.dense.stages) * talliesPerStep
	words := k.hostTallies[:slabStride*k.Slabs()]
	err := k.Device.Do(func() error {
		k.tallies.Clear(0, len(words))
		k.dense.choose(span, steps).Use()
		k.launch(steps, k.dense.stages, func(_, firstTally int) { k.Pass(firstTally, slabStride) })
		k.tallies.Read(0, words)
		return nil
	})
	k.setTallies(tallies, func(word int) int64 { return k.Total(words, word) })
	return err
}

// setTallies fills in tallies from the totals of the shader's words.
func (k *kernel) setTallies(tallies []engine.Tally, total func(word int) int64) {
	for step := range tallies {
		first := step * talliesPerStep
		fingerprint := planes.Fingerprint{
			Low:  uint32(total(first + fingerprintLowTally)),
			High: uint32(total(first + fingerprintHighTally)),
		}
		gh.SetTally(&tallies[step], k.Cells(), total(first+infectiousTally), total(first+cyclingTally), fingerprint)
	}
}

// launch runs shaders/gh.comp for some steps. With a infectious and g immune stages, a cell's state s becomes
//
//	1                    if s = 0 and a neighbor's state is in 1..a
//	0                    if s = 0 otherwise
//	(s + 1) mod (a+g+1)  if s > 0
//
// The kernel is bit-sliced, and uses temporal blocking: one pass over the cells makes several steps.
// The function pass runs the program in use for such a pass, with its tallies from some word on.
func (k *kernel) launch(steps, stages int, pass func(steps, firstTally int)) {
	k.tallies.BindStorage(grid.TalliesBinding)
	for step := 0; step < steps; step += stages {
		gl.Uniform1i(stepsLocation, int32(steps-step))
		pass(min(steps-step, stages), step*talliesPerStep)
	}
}

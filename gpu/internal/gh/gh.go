//go:build cgo

// Package gh has the GPU's engine for the Greenberg-Hastings automaton on a lattice. The tests of package grid hold
// it to the reference.
package gh

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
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

// A kernel is the grid.Kernel of this model.
type kernel struct {
	*grid.Grid
	// The program skipCounting tallies only whether any cell is infectious.
	counting, skipCounting device.Program
	stages                 int
	tallies                device.Buffer
	hostTallies            []uint32
}

// New returns the engine for one run at a time.
func New(d *device.Device, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return grid.NewRun(d, p, newKernel)
}

func newKernel(g *grid.Grid) grid.Kernel {
	// In the last pass of a span, the stages that make no step still tally.
	words := g.Slabs() * (cells.MaxSpan + planes.Halo) * talliesPerStep
	return &kernel{Grid: g, tallies: g.NewBuffer(words), hostTallies: make([]uint32, words)}
}

// Reshape implements grid.Kernel.
func (k *kernel) Reshape(shape device.Shape) (_ device.Shape, err error) {
	rule := gh.Of(k.Plan)
	defines := k.Defines().
		Int("INFECTIOUS", rule.Infectious).
		Int("LAST", rule.Last()).
		Int("WORDS", shape.Words).
		Int("STAGES", shape.Stages)
	k.stages = shape.Stages
	k.tallies.BindStorage(grid.TalliesBinding)
	k.counting, err = k.Prepare("gh.comp", defines.Bool("SKIP_COUNTING", false))
	if err != nil {
		return shape, err
	}
	k.skipCounting, err = k.Prepare("gh.comp", defines.Bool("SKIP_COUNTING", k.Plan.SkipsCounting()))
	return shape, err
}

// Advance implements cells.Kernel.
func (k *kernel) Advance(span cells.Span, tallies []engine.Tally) error {
	steps := len(tallies)
	slabStride := (steps + k.stages) * talliesPerStep
	words := k.hostTallies[:slabStride*k.Slabs()]
	err := k.Device.Do(func() error {
		k.counting.Use()
		if span.SkipCounting {
			k.skipCounting.Use()
		}
		k.tallies.Clear(0, len(words))
		k.launch(steps, slabStride)
		k.tallies.Read(0, words)
		return nil
	})
	for step := range tallies {
		total := func(tally int) int64 { return k.Total(words, step*talliesPerStep+tally) }
		fingerprint := planes.Fingerprint{
			Low:  uint32(total(fingerprintLowTally)),
			High: uint32(total(fingerprintHighTally)),
		}
		gh.SetTally(&tallies[step], k.Cells(), total(infectiousTally), total(cyclingTally), fingerprint)
	}
	return err
}

// launch runs shaders/gh.comp for some steps. With a infectious and g immune stages, a cell's state s becomes
//
//	1                    if s = 0 and a neighbor's state is in 1..a
//	0                    if s = 0 otherwise
//	(s + 1) mod (a+g+1)  if s > 0
//
// The kernel is bit-sliced, and uses temporal blocking: one pass over the cells makes several steps.
func (k *kernel) launch(steps, slabStride int) {
	k.tallies.BindStorage(grid.TalliesBinding)
	for step := 0; step < steps; step += k.stages {
		gl.Uniform1i(stepsLocation, int32(steps-step))
		k.Pass(step*talliesPerStep, slabStride)
	}
}

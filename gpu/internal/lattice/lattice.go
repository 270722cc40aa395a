//go:build cgo

// Package lattice has the GPU's engine for any disease on a lattice. Most of its tests are in package grid.
package lattice

import (
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

const (
	stepAndRunLocation = 3 // This is a uniform of shaders/lattice.comp.
	thresholdsBinding  = 0 // This is the uniform block of shaders/trials.glsl.
)

// A kernel is the grid.TiledKernel of this model.
type kernel struct {
	*grid.Grid
	// The program dense steps the whole lattice, and tiled the active tiles.
	dense, tiled        device.Program
	thresholds, tallies device.Buffer
	phase               *plan.Phase // The device has this phase's thresholds.
	hostTallies         []uint32
}

// New returns the engine for one run at a time.
func New(d *device.Device, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return grid.NewTiledRun(d, p, newKernel)
}

func newKernel(g *grid.Grid) grid.TiledKernel {
	tallyWords := min(cells.MaxSpan*g.Slabs()*len(g.Plan.Compartments), device.MaxStorageWords)
	return &kernel{
		Grid:        g,
		thresholds:  g.NewBuffer(wordsPerThreshold * len(g.Plan.Disease.Trials)),
		tallies:     g.NewBuffer(tallyWords),
		hostTallies: make([]uint32, tallyWords),
	}
}

// Reshape implements grid.Kernel.
func (k *kernel) Reshape(shape device.Shape) (_ device.Shape, err error) {
	shape = k.nearestShape(shape)
	k.bindBuffers()
	defines := defineTrials(k.Defines(), k.Plan).Int("WORDS", shape.Words)
	k.dense, err = k.Prepare("lattice.comp", defines)
	return shape, err
}

// nearestShape brings a shape within the limits of the shader, which makes one step in a pass.
func (k *kernel) nearestShape(shape device.Shape) device.Shape {
	disease := k.Plan.Disease
	shape.Stages = 1
	// The shader has code for each trial and each word, and compiles slowly if both are many.
	const manyTrials = 64
	if len(disease.Trials) > manyTrials {
		shape.Words = 1
	}
	// llvmpipe silently ends an invocation's loops after 65,535 iterations in all. A strip also reads the row above it
	// and the row below.
	const maxIterations = 60000
	iterationsPerRow := 100*len(disease.RoundEnds)*shape.Words + 300
	shape.Rows = min(shape.Rows, max(maxIterations/iterationsPerRow-2, 1))
	return shape
}

func (k *kernel) bindBuffers() {
	k.thresholds.BindUniform(thresholdsBinding)
	k.tallies.BindStorage(grid.TalliesBinding)
}

// Advance implements cells.Kernel. It divides a span whose tallies would not fit their buffer.
func (k *kernel) Advance(span cells.Span, tallies []engine.Tally) error {
	maxSteps := len(k.hostTallies) / len(k.Plan.Compartments) / k.Slabs()
	for part := range slices.Chunk(tallies, maxSteps) {
		if err := k.advancePart(span, part); err != nil {
			return err
		}
		span.Step += len(part)
	}
	return nil
}

func (k *kernel) advancePart(span cells.Span, tallies []engine.Tally) error {
	compartments := len(k.Plan.Compartments)
	words := k.hostTallies[:len(tallies)*compartments*k.Slabs()]
	err := k.Device.Do(func() error {
		k.tallies.Clear(0, len(words))
		k.launch(k.dense, span, len(tallies), func(firstTally int) { k.Pass(firstTally, len(tallies)*compartments) })
		k.tallies.Read(0, words)
		return nil
	})
	// A step's first tally counts its infections. The first compartment holds those who are in no other.
	for step := range tallies {
		t := &tallies[step]
		t.Infections = k.Total(words, step*compartments)
		t.Counts[0] = k.Cells()
		for c := 1; c < compartments; c++ {
			t.Counts[c] = k.Total(words, step*compartments+c)
			t.Counts[0] -= t.Counts[c]
		}
	}
	return err
}

// launch runs shaders/lattice.comp for some steps. A cell with n infectious neighbors is infected with the probability
//
//	1 - (1-beta)^n,
//
// and a cell that is not infected then tries its spontaneous transitions. Each is a bit-sliced Bernoulli trial.
// The function pass runs the program over the cells once, with its tallies from some word on.
func (k *kernel) launch(program device.Program, span cells.Span, steps int, pass func(firstTally int)) {
	if k.phase != span.Phase {
		k.phase = span.Phase
		k.thresholds.Write(thresholdWords(span.Phase.Thresholds.Trials))
	}
	k.bindBuffers()
	program.Use()
	device.SetSeed(span.Stream)
	for step := range steps {
		gl.Uniform2ui(stepAndRunLocation, uint32(span.Step+step), span.Stream.Run)
		pass(step * len(k.Plan.Compartments))
	}
}

//go:build cgo

package reedfrost

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the uniform locations of shaders/individuals.comp.
const (
	stepAndRunLocation   = 3
	individualsPLocation = 5
)

// individuals is the grid.Kernel of the form that has a cell for each person.
type individuals struct {
	*grid.Grid
	program device.Program
	// cases has the number of cases at the start of a span, and then after each of its steps. A population is less
	// than 2^32, so all slabs add to the same words.
	cases     device.Buffer
	hostCases []uint32
}

// NewIndividuals returns the engine for one run at a time, with a cell for each person.
func NewIndividuals(d *device.Device, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return grid.NewRun(d, p, newIndividuals)
}

func newIndividuals(g *grid.Grid) grid.Kernel {
	return &individuals{Grid: g, cases: g.NewBuffer(1 + cells.MaxSpan), hostCases: make([]uint32, cells.MaxSpan)}
}

// Reshape implements grid.Kernel. No cell looks at its neighbors, so a wider strip would save nothing.
func (k *individuals) Reshape(shape device.Shape) (_ device.Shape, err error) {
	shape.Words = 1
	k.cases.BindStorage(grid.TalliesBinding)
	k.program, err = k.Prepare("individuals.comp", k.Defines())
	return shape, err
}

// Advance implements cells.Kernel.
func (k *individuals) Advance(span cells.Span, tallies []engine.Tally) error {
	const infectious = 1 // The compartments are S, I and R.
	generations := k.hostCases[:len(tallies)]
	err := k.Device.Do(func() error {
		k.cases.Clear(1, len(generations))
		k.cases.Write([]uint32{uint32(span.Counts[infectious])})
		k.launch(span, len(generations))
		k.cases.Read(1, generations)
		return nil
	})
	before := span.Counts
	for step, cases := range generations {
		reedfrost.SetTally(&tallies[step], before, int64(cases))
		before = tallies[step].Counts
	}
	return err
}

// launch runs shaders/individuals.comp for some generations. The I cases are removed, and each susceptible makes a
// bit-sliced Bernoulli trial, and is infected with the probability
//
//	1 - (1-p)^I.
func (k *individuals) launch(span cells.Span, generations int) {
	k.cases.BindStorage(grid.TalliesBinding)
	k.program.Use()
	device.SetSeed(span.Stream)
	device.SetProbability(individualsPLocation, reedfrost.P(span.Phase))
	for step := range generations {
		gl.Uniform2ui(stepAndRunLocation, uint32(span.Step+step), span.Stream.Run)
		k.Pass(1+step, 0)
		gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT) // The next step reads this one's tally.
	}
}

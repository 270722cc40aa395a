//go:build cgo

// Package lattice has the GPU's kernel for any disease on a lattice. Most of its tests are in package grid.
package lattice

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/gpu/internal/stateset"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// These are the words that shaders/lattice.comp tallies for a step, after those of every kernel.
const (
	infectionsTally = grid.OwnTallies + iota
	firstCountTally
)

// A kernel is the grid.TiledKernel of this model.
type kernel struct{ plan *plan.Plan }

// Kernel describes shaders/lattice.comp for a plan. A cell with n infectious neighbors is infected with the probability
//
//	1 - (1-beta)^n,
//
// and a cell that is not infected then tries its spontaneous transitions. Each is a bit-sliced Bernoulli trial.
func Kernel(p *plan.Plan) grid.Kernel { return kernel{p} }

// Shader implements grid.Kernel.
func (k kernel) Shader(defines glsl.Defines, _ grid.Form) string {
	var infected [][]int
	for _, c := range k.plan.Infected {
		infected = append(infected, []int{c})
	}
	defineTrials(defines, k.plan).List("EACH_INFECTED", infected)
	return "lattice.comp"
}

// defineTrials adds the macros of shaders/trials.glsl.
func defineTrials(defines glsl.Defines, p *plan.Plan) glsl.Defines {
	disease := p.Disease
	var trials [][]int
	start := 0
	for round, end := range disease.RoundEnds {
		for i := start; i < end; i++ {
			t := disease.Trials[i]
			isCase := device.Bit(disease.Transitions[t.Transition].IsCase)
			trials = append(trials, []int{i, round, t.From, t.To, t.Cause, t.Neighbors, isCase})
		}
		start = end
	}
	return defines.
		Int("COMPARTMENTS", len(p.Compartments)).
		Range("EACH_COMPARTMENT", len(p.Compartments)).
		List("IN_CAUSE", stateset.Causes(disease)).
		Int("TRIALS", len(trials)).
		List("EACH_TRIAL", trials).
		Int("ROUNDS", len(disease.RoundEnds))
}

// Shapes implements grid.Kernel.
func (kernel) Shapes() []device.Shape {
	return []device.Shape{{Words: 1, Stages: 1}, {Words: 2, Stages: 1}, {Words: 3, Stages: 1}}
}

// Nearest implements grid.Kernel. The shader makes one step in a pass.
func (k kernel) Nearest(shape device.Shape) device.Shape {
	disease := k.plan.Disease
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

// Tallies implements grid.Kernel.
func (k kernel) Tallies() int { return firstCountTally + len(k.plan.Compartments) }

// Thresholds implements grid.Kernel.
func (kernel) Thresholds(phase *plan.Phase) []fixed.Probability { return phase.Thresholds.Trials }

// TypicalProbability implements grid.Kernel.
func (kernel) TypicalProbability() float64 { return 0.3 }

// Decode implements grid.Kernel. Active tiles tally the changes in the counts, in two's complement.
func (kernel) Decode(p *plan.Plan, form grid.Form, sums, before []int64, into *engine.Tally) bool {
	into.Infections = sums[infectionsTally]
	for c, count := range sums[firstCountTally:] {
		if form.Tiled {
			count = before[c] + int64(int32(count))
		}
		into.Counts[c] = count
	}
	return engine.IsEveryone(p, into.Counts)
}

// Mobility implements grid.TiledKernel.
func (k kernel) Mobility(phase *plan.Phase) cells.Mobility {
	return cells.MobilityIn(k.plan.Disease, phase)
}

// TileShape implements grid.TiledKernel. An outbreak has few tiles for the cores of a GPU, so there each row of a tile has
// an invocation.
func (kernel) TileShape(software bool) device.Shape {
	if software {
		return device.Shape{Words: 1, Rows: grid.TileRows, Stages: 1}
	}
	return device.Shape{Words: 1, Rows: 1, Stages: 1}
}

// MaxActiveShare implements grid.TiledKernel.
func (kernel) MaxActiveShare() float64 { return 0.5 }

//go:build cgo

package reedfrost

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
)

// susceptiblesTally is the word that shaders/individuals.comp tallies for a step, after those of every kernel.
const susceptiblesTally = grid.OwnTallies

// individuals is the grid.Kernel of the form that has a cell for each person.
type individuals struct{}

// Individuals describes shaders/individuals.comp. In a generation the I cases are removed, and each susceptible makes a
// bit-sliced Bernoulli trial, and is infected with the probability
//
//	1 - (1-p)^I.
func Individuals(*plan.Plan) grid.Kernel { return individuals{} }

// Shader implements grid.Kernel.
func (individuals) Shader(glsl.Defines, grid.Form) string { return "individuals.comp" }

// Shapes implements grid.Kernel.
func (individuals) Shapes() []device.Shape { return []device.Shape{{Words: 1, Stages: 1}} }

// Nearest implements grid.Kernel. No cell looks at its neighbors, so a wider strip would save nothing.
func (individuals) Nearest(shape device.Shape) device.Shape {
	return device.Shape{Words: 1, Rows: shape.Rows, Stages: 1}
}

// Tallies implements grid.Kernel.
func (individuals) Tallies() int { return susceptiblesTally + 1 }

// Thresholds implements grid.Kernel.
func (individuals) Thresholds(phase *plan.Phase) []fixed.Probability {
	return []fixed.Probability{reedfrost.P(phase)}
}

// TypicalProbability implements grid.Kernel. A miniature has about a thousand cases.
func (individuals) TypicalProbability() float64 { return 0.0007 }

// Decode implements grid.Kernel.
func (individuals) Decode(_ *plan.Plan, _ grid.Form, sums, before []int64, into *engine.Tally) bool {
	const susceptible = 0 // The compartments are S, I and R.
	reedfrost.SetTally(into, before, sums[grid.InfectedTally])
	return into.Counts[susceptible] == sums[susceptiblesTally]
}

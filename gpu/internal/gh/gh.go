//go:build cgo

// Package gh has the GPU's kernel for the Greenberg-Hastings automaton on a lattice. Most of its tests are in
// package grid.
package gh

import (
	"github.com/epigpu/epigpu/gpu/internal/device"
	"github.com/epigpu/epigpu/gpu/internal/grid"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// These are the words that shaders/gh.comp tallies for a step, after those of every kernel.
const (
	cyclingTally = grid.OwnTallies + iota
	fingerprintLowTally
	fingerprintHighTally
	talliesPerStep
)

// A kernel is the grid.TiledKernel of this model.
type kernel struct {
	plan *plan.Plan
	rule *gh.Rule
}

// Kernel describes shaders/gh.comp for a plan. With a infectious and g immune stages, a cell's state s becomes
//
//	1                    if s = 0 and a neighbor's state is in 1..a
//	0                    if s = 0 otherwise
//	(s + 1) mod (a+g+1)  if s > 0
//
// The kernel is bit-sliced, and uses temporal blocking: one pass over the cells makes several steps.
func Kernel(p *plan.Plan) grid.Kernel { return kernel{plan: p, rule: gh.Of(p)} }

// Shader implements grid.Kernel.
func (k kernel) Shader(defines glsl.Defines, form grid.Form) string {
	defines.
		Int("INFECTIOUS", k.rule.Infectious).
		Int("LAST", k.rule.Last()).
		Bool("SKIP_COUNTING", form.SkipCounting).
		Bool("FINGERPRINTS", k.plan.SearchesCycle())
	return "gh.comp"
}

// fittingStages returns the most stages that fit the registers of Intel's GPUs, which have the fewest. Each stage holds a
// row of every plane.
func (k kernel) fittingStages() int {
	if k.plan.Cells.Depth <= 4 {
		return 4
	}
	return 2
}

// Shapes implements grid.Kernel.
func (k kernel) Shapes() []device.Shape {
	stages := k.fittingStages()
	return []device.Shape{
		{Words: 1, Stages: stages},
		{Words: 1, Stages: stages / 2},
		{Words: 1, Stages: 2 * stages},
		{Words: 3, Stages: stages / 2},
	}
}

// Nearest implements grid.Kernel. The shader has every shape.
func (kernel) Nearest(shape device.Shape) device.Shape { return shape }

// Tallies implements grid.Kernel.
func (kernel) Tallies() int { return talliesPerStep }

// Thresholds implements grid.Kernel. Nothing is random.
func (kernel) Thresholds(*plan.Phase) []fixed.Probability { return nil }

// TypicalProbability implements grid.Kernel.
func (kernel) TypicalProbability() float64 { return 0 }

// Decode implements grid.Kernel. Quiet tiles are all susceptible, so the active ones have the whole counts.
func (kernel) Decode(p *plan.Plan, form grid.Form, sums, _ []int64, into *engine.Tally) bool {
	infectious, cycling := sums[grid.InfectedTally], sums[cyclingTally]
	cells := int64(p.Population)
	fingerprint := planes.Fingerprint{Low: uint32(sums[fingerprintLowTally]), High: uint32(sums[fingerprintHighTally])}
	gh.SetTally(into, cells, infectious, cycling, fingerprint)
	return form.SkipCounting || infectious <= cycling && cycling <= cells
}

// Mobility implements grid.TiledKernel.
func (k kernel) Mobility(*plan.Phase) cells.Mobility { return k.rule.Mobility() }

// TileShape implements grid.TiledKernel. An outbreak has few tiles for the cores of a GPU, so there several invocations
// share a tile.
func (k kernel) TileShape(software bool) device.Shape {
	if software {
		return device.Shape{Words: 1, Rows: grid.TileRows, Stages: planes.Halo}
	}
	// The fingerprint before a pass takes some registers more than a whole lattice needs.
	return device.Shape{Words: 1, Rows: 4, Stages: 2}
}

// MaxActiveShare implements grid.TiledKernel. A tile's halo is as large as the tile, and larger than a dense strip's.
func (kernel) MaxActiveShare() float64 { return 0.3 }

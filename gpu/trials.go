//go:build cgo

package gpu

import (
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/epigpu/epigpu/internal/gl/glsl"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// seedLocation is where every kernel that draws has its seed.
const seedLocation = 4

func setSeed(stream random.Stream) {
	gl.Uniform2ui(seedLocation, uint32(stream.Seed), uint32(stream.Seed>>32))
}

// defineTrials adds the macros of shaders/trials.glsl.
func defineTrials(defines glsl.Defines, p *plan.Plan) glsl.Defines {
	d := p.Disease
	var cases [][]int
	for round, end := range d.RoundEnds {
		for _, c := range d.Trials[len(cases):end] {
			cases = append(cases, []int{len(cases), round, c.From, c.To, c.Cause, c.Neighbors, int(glBool(d.Transitions[c.Transition].IsCase))})
		}
	}
	return defines.
		Int("COMPARTMENTS", len(p.Compartments)).Range("EACH_COMPARTMENT", len(p.Compartments)).
		Int("CAUSES", len(d.Causes)).Range("EACH_CAUSE", len(d.Causes)).List("EACH_MEMBER", causeMembers(d)).
		Int("CASES", len(cases)).List("EACH_CASE", cases).Int("ROUNDS", len(d.RoundEnds))
}

// blockRows lists the blocks of a set of states, each after a prefix.
func blockRows(set network.StateSet, prefix ...int) (rows [][]int) {
	for _, block := range set {
		rows = append(rows, slices.Concat(prefix, []int{block.First, block.Digits}))
	}
	return rows
}

// causeMembers lists each set of causes with each of its blocks.
func causeMembers(d *plan.Disease) (members [][]int) {
	for cause, compartments := range d.Causes {
		members = append(members, blockRows(network.SetOf(compartments...), cause)...)
	}
	return members
}

// chanceWords lays chances out as the block Chances has them.
func chanceWords(chances []fixed.Probability) (words []uint32) {
	for _, chance := range chances {
		digits := chance.Digits()
		byLot := uint32(int64(digits|-digits) >> 63)
		words = append(words, uint32(digits>>32), uint32(digits), byLot, uint32(int64(chance)>>63))
	}
	return words
}

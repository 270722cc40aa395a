// Package stateset lists sets of states for shaders, as rows for glsl.Defines.List. A set is a union of blocks, and a
// shader tests for a block with the function inState of shaders/group.glsl.
package stateset

import (
	"slices"

	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// Rows returns a row for each block of a set: the prefix, the block's first state, and the number of low binary
// digits in which its states differ.
func Rows(set network.StateSet, prefix ...int) [][]int {
	var rows [][]int
	for _, block := range set {
		rows = append(rows, slices.Concat(prefix, []int{block.First, block.Digits}))
	}
	return rows
}

// Causes returns the rows of all the sets of states that cause an infection. The prefix is the number of the set.
func Causes(d *plan.Disease) [][]int {
	var rows [][]int
	for cause, states := range d.Causes {
		rows = append(rows, Rows(network.SetOf(states...), cause)...)
	}
	return rows
}

// Compartments returns the rows of the states of all compartments. The prefix is the number of the compartment.
func Compartments(p *plan.Plan) [][]int {
	var rows [][]int
	for c := range p.Compartments {
		rows = append(rows, Rows(network.SetOf(p.StatesIn([]int{c})...), c)...)
	}
	return rows
}

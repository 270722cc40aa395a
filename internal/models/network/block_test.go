package network

import (
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// The 100 runs start in lane 10, so both blocks of lanes have some that are not in use.
func TestBlocksCarryStatesToLanesAndBack(t *testing.T) {
	g := randomStates(100)
	copied := planes.New(g.Layout)
	for _, firstRow := range []int{-10, 54} {
		for i := range g.Stride() * g.Depth {
			at := BlockAddress{Word: i / g.Depth, Plane: i % g.Depth, FirstRow: firstRow}
			var block Block
			block.Read(g, at)
			for j, lanes := range block {
				node := BlockNodes*at.Word + j
				if want := lanesOf(g, node, at); lanes != want {
					t.Fatalf("at %+v, node %d has the lanes %x, want %x", at, node, lanes, want)
				}
				if node >= g.Width {
					block[j] = 1<<64 - 1 // This must not reach the grid's padding.
				}
			}
			block.Write(copied, at)
		}
	}
	if !slices.Equal(copied.Words, g.Words) {
		t.Error("the states that are written differ from those that were read")
	}
}

// lanesOf takes a node's word of a block bit by bit.
func lanesOf(g *planes.Grid, node int, at BlockAddress) (lanes uint64) {
	for lane := range 64 {
		row := at.FirstRow + lane
		if node < g.Width && row >= 0 && row < g.Height {
			lanes |= uint64(g.At(node, row)>>at.Plane&1) << lane
		}
	}
	return lanes
}

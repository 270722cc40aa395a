package bench

import (
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit"
)

// An engine may skip the parts of a lattice in which nothing happens. A rate of cell updates would then count work that
// was never done, so the lattices that are timed in that unit must have no such parts.
func TestTheDenseLatticesStayDense(t *testing.T) {
	const side, tile = 256, 16
	for _, keys := range []string{
		sirsKeys, ghWorkload.keys,
		ghWithStates(3), ghWithStates(4), ghWithStates(16), ghWithStates(64), ghWithStates(256),
	} {
		p := testkit.Plan(t, keys, sizeKey(side), "steps=2000")
		cells := testkit.FinalCells(t, cpu.New(cpu.Options{Threads: 1}), p)
		// In sirs only the infectious, in state 1, keep a tile going. In gh every state but 0 does.
		isActive := func(state uint8) bool { return state == 1 || state > 1 && keys != sirsKeys }
		for y := 0; y < side; y += tile {
			for x := 0; x < side; x += tile {
				if !hasAny(cells, x, y, tile, isActive) {
					t.Fatalf("%s: the tile at %d,%d is quiet", keys, x, y)
				}
			}
		}
	}
}

// hasAny reports whether some cell of a square is in a wanted state.
func hasAny(cells *planes.Grid, left, top, side int, isWanted func(state uint8) bool) bool {
	for y := top; y < top+side; y++ {
		for x := left; x < left+side; x++ {
			if isWanted(cells.At(x, y)) {
				return true
			}
		}
	}
	return false
}

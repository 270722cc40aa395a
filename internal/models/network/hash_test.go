package network

import (
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// hashOfLane takes the definition bit by bit.
func hashOfLane(g *planes.Grid, lane int) (hash uint64) {
	for first := 0; first < g.Height; first += 64 {
		for plane := range g.Depth {
			var word uint64
			for node := first; node < min(first+64, g.Height); node++ {
				bit := g.At(lane, node) >> plane & 1
				word |= uint64(bit) << (node - first)
			}
			hash = ensemble.Mix(hash+1) ^ word
		}
	}
	return hash
}

func TestARunsHashIsOfItsOwnLane(t *testing.T) {
	draws := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{1, 32, 64, 192} {
		g := planes.New(planes.LayoutFor(width, 150, 8))
		for node := range g.Height {
			for lane := range width {
				g.Set(lane, node, uint8(draws.IntN(8)))
			}
		}
		hashes := laneHashes(g)
		for lane := range width {
			if want := hashOfLane(g, lane); hashes[lane] != want {
				t.Errorf("lane %d of %d has the hash %x, want %x", lane, width, hashes[lane], want)
			}
		}
	}
}

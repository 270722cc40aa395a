package network

import (
	"math/rand/v2"
	"testing"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// hashOfRun takes the definition bit by bit.
func hashOfRun(g *planes.Grid, run int) (hash uint64) {
	for first := 0; first < g.Width; first += 64 {
		for plane := range g.Depth {
			var word uint64
			for node := first; node < min(first+64, g.Width); node++ {
				bit := g.At(node, run) >> plane & 1
				word |= uint64(bit) << (node - first)
			}
			hash = ensemble.Mix(hash+1) ^ word
		}
	}
	return hash
}

// randomStates returns those of 150 nodes in so many runs.
func randomStates(runs int) *planes.Grid {
	draws := rand.New(rand.NewPCG(1, 2))
	g := planes.New(planes.LayoutFor(150, runs, 8))
	for run := range runs {
		for node := range g.Width {
			g.Set(node, run, uint8(draws.IntN(8)))
		}
	}
	return g
}

func TestARunsHashIsOfItsOwnStates(t *testing.T) {
	for _, runs := range []int{1, 13, 64, 192} {
		g := randomStates(runs)
		hashes := runHashes(g)
		for run := range runs {
			if want := hashOfRun(g, run); hashes[run] != want {
				t.Errorf("run %d of %d has the hash %x, want %x", run, runs, hashes[run], want)
			}
		}
	}
}

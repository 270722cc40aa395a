package metapop

import (
	"testing"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestTravelersTakeLinksByTheirTraffic(t *testing.T) {
	graph := testkit.File(t, "g.txt", "hub a 10\nhub b 30\nhub c 0\nhub d 60\n")
	table := testkit.File(t, "n.csv", "name,pop\nhub,1000\na,100\nb,100\nc,100\nd,100\n")
	p := testkit.Plan(t, "metapop beta=0 gamma=0 source=hub", "graph="+graph, "node-table="+table)
	routes := newRoutes(p)
	d := sampling.New(simd.Plain)
	d.Start(random.Stream{Seed: 1}, random.Event)
	// Small groups draw from the alias table, and large ones make binomial draws.
	for _, group := range []float64{3, 500} {
		counts := make([]float64, 5)
		for range 3000 {
			routes.send(d, 0, group, counts, 1)
		}
		pValue := testkit.ChiSquare([]float64{counts[1], counts[2], counts[4]}, []float64{0.1, 0.3, 0.6})
		if !(pValue > 1e-4) || counts[3] != 0 {
			t.Errorf("groups of %v went to %v", group, counts)
		}
	}
}

package report_test

import (
	"io"
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

// paw returns a triangle a, b, c with a fourth node d that hangs from a.
func paw(t *testing.T) *network.Graph {
	t.Helper()
	g, err := network.Open(testkit.File(t, "paw.csv", "from,to,weight\na,b,2\na,c,1\nb,c,2\na,d,1\n"), network.Options{})
	testkit.OK(t, err)
	return g
}

func measure(t *testing.T, g *network.Graph) *network.Stats {
	t.Helper()
	stats, err := network.Measure(t.Context(), g, g.Simple(), network.Measures{Paths: true, Betweenness: true, Threads: 1})
	testkit.OK(t, err)
	return stats
}

func TestSummaryOfAGraph(t *testing.T) {
	// The degrees are 3, 2, 2 and 1, and the local clustering 1/3, 1, 1 and 0. Three of the five paths of two edges are
	// closed. Two of the six pairs are two edges apart, both by way of a.
	stats := measure(t, paw(t))
	stats.Robustness = map[string][]network.Removal{"degree": {{Share: 0}, {Share: 0.1, LargestComponent: 2, MeanPath: 1}}}
	checkLines(t, written(t, func(w io.Writer) error { return report.GraphSummary(w, "paw", stats, false) }),
		"nodes 4", "edges 4", "components 1, the largest of 4 nodes", "clustering 0.5833", "transitivity 0.6000",
		"epidemic threshold 0.4444", "mean path 1.3333", "diameter 2", "highest betweenness 2.00 at node a",
		"10% removed, by degree largest component 2, mean path 1.00")
}

func TestFigureOfAGraph(t *testing.T) {
	g := paw(t)
	panels := report.GraphFigure("paw", g.Simple(), measure(t, g)).Panels
	degrees, clustering, weights := panels[0].Lines[0], panels[2].Lines[0], panels[4]
	allNear(t, "the degrees", degrees.X, []float64{1, 2, 3}, 0)
	allNear(t, "the shares that reach them", degrees.Y, []float64{1, 0.75, 0.25}, 0)

	bars := make([]float64, 20)
	bars[0] = 25
	bars[6] = 25
	bars[19] = 50
	allNear(t, "the bars of clustering", clustering.Y, bars, 0)

	// The edges come as a-b, a-c, a-d and b-c. All their mean degrees lie in the third bin, from 2 to 4.
	allNear(t, "the mean degrees", lineNamed(t, weights, "a sample").X, []float64{2.5, 2.5, 2, 2}, 0)
	allNear(t, "the weights", lineNamed(t, weights, "a sample").Y, []float64{2, 1, 1, 2}, 0)
	means := lineNamed(t, weights, "mean")
	allNear(t, "the mean of the bin", []float64{means.X[2], means.Y[2]}, []float64{2.25, 1.5}, 0)
}

func TestEffectiveDistances(t *testing.T) {
	// An edge that takes a share P of a node's traffic has the length 1 - ln P. From d, all paths go by way of a.
	distances := []float64{1, 2 - math.Log(0.5), 2 - math.Log(0.25), 0}
	var arrivals []float64
	for _, distance := range distances {
		arrivals = append(arrivals, 5+3*distance)
	}
	g := paw(t)
	origins := []network.Origin{{Node: 3, ArrivalFit: network.ArrivalFit{Points: 4, R2: 1}}}
	d := report.NewDistances("paw", g, g.Traffic().EffectiveTree(3), arrivals, origins)
	checkLines(t, written(t, d.Write),
		"effective distances in paw, from d", "4 of 4 nodes reached", "a 1.00000 d", "b 2.69315 a", "c 3.38629 a",
		"Over 4 nodes, arrival time = 5 + 3 x effective distance, R^2 1.000", "d 1.0000 4")
	table := written(t, d.Table)
	allNear(t, "the distances", numbersIn(t, table, "effective_distance"), distances, 1e-9)
	allNear(t, "the arrivals", numbersIn(t, table, "arrival_time"), arrivals, 1e-9)

	// The regression line has its points nearest first.
	line := d.Figure().Panels[1].Lines[1]
	allNear(t, "the line", line.Y, []float64{arrivals[3], arrivals[0], arrivals[1], arrivals[2]}, 1e-9)
}

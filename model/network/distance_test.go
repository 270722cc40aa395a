package network_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

// hub sends 90% of the traffic of node 0 to node 1, and 5% to each of 2 and 3. Node 1 sends all of its own to 2.
// Node 4 only sends.
func hub() *network.Adjacency {
	g := &network.Graph{
		Nodes:    5,
		From:     []int32{0, 0, 0, 1, 4},
		To:       []int32{1, 2, 3, 2, 0},
		Weights:  []float64{18, 1, 1, 7, 1},
		Directed: true,
	}
	return g.Traffic()
}

func TestEffectiveDistancesByHand(t *testing.T) {
	tree := hub().EffectiveTree(0)
	// The way to node 2 through node 1 is 2.11 long, and the direct link is 1 - ln 0.05 = 4.00.
	for v, want := range []float64{0, 1 - math.Log(0.9), 2 - math.Log(0.9), 1 - math.Log(0.05)} {
		testkit.Near(t, "the distance", tree.Distances[v], want, 1e-12)
	}
	if !math.IsInf(tree.Distances[4], 1) {
		t.Errorf("node 4 is reached, at %v", tree.Distances[4])
	}
	if !slices.Equal(tree.Parents, []int32{-1, 0, 1, 0, -1}) || !slices.Equal(tree.Order, []int32{0, 1, 2, 3}) {
		t.Errorf("the parents are %v, and the order is %v", tree.Parents, tree.Order)
	}
}

func TestEffectiveDistancesAgreeWithGonum(t *testing.T) {
	g := open(t, "cities:n=80")
	outflow := make([]float64, g.Nodes)
	for edge, weight := range g.Weights {
		outflow[g.From[edge]] += weight
		outflow[g.To[edge]] += weight
	}
	theirs := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	link := func(from, to int32, weight float64) {
		length := 1 - math.Log(weight/outflow[from])
		theirs.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: length})
	}
	for edge, weight := range g.Weights {
		link(g.From[edge], g.To[edge], weight)
		link(g.To[edge], g.From[edge], weight)
	}
	from7 := path.DijkstraFrom(simple.Node(7), theirs)
	from50 := path.DijkstraFrom(simple.Node(50), theirs)
	for v, got := range g.Traffic().EffectiveTree(7, 50).Distances {
		want := min(from7.WeightTo(int64(v)), from50.WeightTo(int64(v)))
		testkit.Near(t, "the distance from the nearer source", got, want, 1e-9)
	}
}

// The points (0, 1), (1, 2) and (2, 6) have Sxx = 2, Sxy = 5 and Syy = 14 about their mean (1, 3).
func TestTheArrivalFitByHand(t *testing.T) {
	tree := &network.Tree{Distances: []float64{0, 1, 2, 3}, Order: []int32{0, 1, 2, 3}}
	fit := tree.Fit([]float64{1, 2, 6, math.NaN()})
	testkit.Near(t, "the points", float64(fit.Points), 3, 0)
	testkit.Near(t, "the slope", fit.Slope, 5.0/2, 1e-12)
	testkit.Near(t, "the intercept", fit.Intercept, 3-5.0/2, 1e-12)
	testkit.Near(t, "R squared", fit.R2, 5.0*5/(2*14), 1e-12)

	for _, arrivals := range [][]float64{{1, 2, math.NaN(), math.NaN()}, {4, 4, 4, 4}} {
		if fit := tree.Fit(arrivals); fit != nil {
			t.Errorf("%v gives %+v", arrivals, fit)
		}
	}
}

func TestTheTrueOriginRanksFirst(t *testing.T) {
	const origin = 11
	traffic := open(t, "cities:n=30").Traffic()
	var arrivals []float64
	for _, distance := range traffic.EffectiveTree(origin).Distances {
		arrivals = append(arrivals, 5+3*distance)
	}
	origins, err := traffic.Origins(t.Context(), arrivals, network.Measures{Threads: 3})
	testkit.OK(t, err)
	if origins[0].Node != origin {
		t.Errorf("the likeliest origin is %+v", origins[0])
	}
	testkit.Near(t, "its slope", origins[0].Slope, 3, 1e-9)
}

// The tree has the leaves 2 and 3, so each has half of the circle. Node 1 leads to 2, and shares its half.
func TestARadialLayoutGivesEachLeafAnEqualWedge(t *testing.T) {
	tree := hub().EffectiveTree(0)
	x, y := tree.Radial()
	for v, want := range []float64{0, tree.Distances[1], tree.Distances[2], -tree.Distances[3]} {
		testkit.Near(t, "x", x[v], 0, 1e-12)
		testkit.Near(t, "y", y[v], want, 1e-12)
	}
	if radius := math.Hypot(x[4], y[4]); radius <= tree.Distances[3] {
		t.Errorf("the node that is not reached lies inside, at %v", radius)
	}
}

package network_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	gonum "gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/model/network"
)

func measure(t *testing.T, g *network.Graph, m network.Measures) *network.Stats {
	t.Helper()
	s, err := network.Measure(t.Context(), g, g.Simple(), m)
	testkit.OK(t, err)
	return s
}

func TestGraphTable(t *testing.T) {
	for _, want := range []struct {
		name                                    string
		meanDegree, degreeSD, maxDegree         float64
		clustering, transitivity, assortativity float64
		// These two are slow to measure, so they are given only for some graphs.
		meanPath float64
		central  network.Central
	}{
		{
			name: "cond-mat-2003", meanDegree: 7.7033, degreeSD: 10.3980, maxDegree: 202,
			clustering: 0.6315, transitivity: 0.2808, assortativity: 0.1782,
			central: network.Central{Node: "1056", Value: 8614131.53},
		},
		{
			name: "as-22july06", meanDegree: 4.2186, degreeSD: 32.9424, maxDegree: 2390,
			clustering: 0.2304, transitivity: 0.0111, assortativity: -0.1984, meanPath: 3.8424,
		},
		{
			name: "astro-ph", meanDegree: 14.5159, degreeSD: 21.0085, maxDegree: 360,
			clustering: 0.6388, transitivity: 0.4259, assortativity: 0.2355,
		},
		{
			name: "hep-th", meanDegree: 3.7677, degreeSD: 4.3053, maxDegree: 50,
			clustering: 0.4420, transitivity: 0.3296, assortativity: 0.2939, meanPath: 7.0254,
		},
		{
			name: "power", meanDegree: 2.6691, degreeSD: 1.7913, maxDegree: 19,
			clustering: 0.0801, transitivity: 0.1032, assortativity: 0.0035, meanPath: 18.9892,
			central: network.Central{Node: "4164", Value: 3518477.34},
		},
	} {
		g := open(t, testkit.Data(t, "networks/"+want.name+".gml.gz"))
		m := network.Measures{Paths: want.meanPath != 0, Betweenness: want.central.Node != ""}
		s := measure(t, g, m)
		near := func(what string, got, expected float64) {
			testkit.Near(t, want.name+": "+what, got, expected, 5e-5)
		}
		near("the mean degree", s.MeanDegree, want.meanDegree)
		near("its standard deviation", s.DegreeSD, want.degreeSD)
		near("the largest degree", float64(s.MaxDegree), want.maxDegree)
		near("the clustering", s.Clustering, want.clustering)
		near("the transitivity", s.Transitivity, want.transitivity)
		near("the assortativity", *s.Assortativity, want.assortativity)
		if m.Paths {
			near("the mean path", *s.MeanPath, want.meanPath)
		}
		if m.Betweenness && (s.Central[0].Node != want.central.Node || math.Abs(s.Central[0].Value-want.central.Value) > 0.005) {
			t.Errorf("%s: %+v", want.name, s.Central[0])
		}
	}
	flights := measure(t, open(t, testkit.Data(t, "airports/us-top500.txt")), network.Measures{})
	testkit.Near(t, "Spearman's correlation", *flights.WeightDegree, 0.6131, 5e-5)
}

// The graph is the triangle a-b-c, with d hanging from c. The degrees are 2, 2, 3 and 1.
func TestMeasuresOfASmallGraphByHand(t *testing.T) {
	g := open(t, testkit.File(t, "g", "a b 1\nb c 3\nc a 4\nc d 2\n"))
	s := measure(t, g, network.Measures{Paths: true, Betweenness: true})
	for _, test := range []struct {
		name      string
		got, want float64
	}{
		{"the mean degree", s.MeanDegree, 2},
		{"its standard deviation", s.DegreeSD, math.Sqrt(2.0 / 4)},
		{"the threshold", *s.Threshold, 8.0 / 18},
		{"the clustering", s.Clustering, (1 + 1 + 1.0/3 + 0) / 4},
		{"the transitivity", s.Transitivity, 3.0 / 5},
		// Over the 8 ends of edges, the degree has the mean 18/8 and the mean square 44/8. The mean product of an
		// edge's two degrees is (4 + 6 + 6 + 3)/4. So r = (19/4 - 81/16) / (11/2 - 81/16).
		{"the assortativity", *s.Assortativity, -5.0 / 7},
		// The weights have the ranks 1, 3, 4 and 2, and the ends' mean degrees 1.5, 3.5, 3.5 and 1.5.
		{"Spearman's correlation", *s.WeightDegree, 4 / math.Sqrt(5*4)},
		{"the mean path", *s.MeanPath, (4*1 + 2*2) / 6.0},
		{"its harmonic form", *s.HarmonicPath, 6 / (4 + 2*0.5)},
		{"the diameter", float64(*s.Diameter), 2},
	} {
		testkit.Near(t, test.name, test.got, test.want, 1e-12)
	}
	if s.Central[0] != (network.Central{Node: "c", Label: "c", Value: 2}) {
		t.Errorf("the most central node is %+v", s.Central[0])
	}
}

// In the Barabasi-Albert model the share of nodes of degree k tends to 2m(m+1) / (k(k+1)(k+2)).
func TestPreferentialAttachmentHasItsDegreeDistribution(t *testing.T) {
	const n, m = 20_000, 2
	degrees := open(t, fmt.Sprintf("ba:n=%d,m=%d", n, m)).Simple().Degrees()
	counts := map[float64]float64{}
	for _, k := range degrees {
		counts[k]++
	}
	for _, k := range []float64{2, 3, 4, 8} {
		want := n * 2 * m * (m + 1) / (k * (k + 1) * (k + 2))
		testkit.Near(t, fmt.Sprint("the nodes of degree ", k), counts[k], want, 4*math.Sqrt(want))
	}
}

func TestGonumAgrees(t *testing.T) {
	g := open(t, "er:n=150,m=190")
	theirs := simple.NewUndirectedGraph()
	for v := range g.Nodes {
		theirs.AddNode(simple.Node(v))
	}
	for i, from := range g.From {
		theirs.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(g.To[i])})
	}
	s := measure(t, g, network.Measures{Paths: true, Betweenness: true, Threads: 3})
	between := gonum.Betweenness(theirs)
	paths := path.DijkstraAllPaths(theirs)
	var pairs, sum, inverses float64
	for v := range int64(g.Nodes) {
		testkit.Near(t, "betweenness", s.NodeBetweenness[v], between[v]/2, 1e-7)
		for u := range v {
			if d := paths.Weight(u, v); d < math.Inf(1) {
				pairs++
				sum += d
				inverses += 1 / d
			}
		}
	}
	testkit.Near(t, "the mean path", *s.MeanPath, sum/pairs, 1e-12)
	testkit.Near(t, "its harmonic form", *s.HarmonicPath, 150*149/2/inverses, 1e-9)
	testkit.Near(t, "components", float64(s.Components), float64(len(topo.ConnectedComponents(theirs))), 0)
}

func TestGenerators(t *testing.T) {
	for spec, want := range map[string][3]int{ // nodes, edges, and the one degree if there is one
		"regular:n=1000,k=3": {1000, 1500, 3}, "regular:n=10,k=8": {10, 40, 8}, "regular:n=5,k=2": {5, 5, 2}, "regular:n=60,k=29": {60, 870, 29},
		"er:n=100,m=300": {100, 300}, "er:n=30,m=400": {30, 400}, "er:n=30,p=1": {30, 435, 29}, "ba:n=500,m=3": {500, 1491}, "ws:n=100,k=4,p=.3": {100, 200},
		"ws:n=9,k=8,p=1": {9, 36, 8}, "complete:n=7": {7, 21, 6}, "grid:side=5": {25, 50, 4}, "helix:side=5": {25, 50, 4},
	} {
		g := open(t, spec)
		if s := measure(t, g, network.Measures{}); s.Nodes != want[0] || s.Edges != want[1] || len(g.From) != s.Edges || want[2] != 0 && s.DegreeCounts[want[2]] != s.Nodes {
			t.Errorf("%s: %+v", spec, s)
		}
	}
	if got := open(t, "helix:side=5").Simple().Of(4); !slices.Equal(got, []int32{3, 5, 9, 24}) {
		t.Errorf("in a helix, 4 joins %v", got)
	}
	testkit.Near(t, "the edges of er", float64(len(open(t, "er:n=100000,p=1e-5").From)), 5e4, 4*math.Sqrt(5e4))
	testkit.Near(t, "the exponent", measure(t, open(t, "powerlaw:n=200000,exponent=2.7"), network.Measures{}).PowerLaw.Exponent, 2.7, 0.05)
	testkit.Near(t, "the clustering of ws", measure(t, open(t, "ws:n=20000,k=6,p=.1"), network.Measures{}).Transitivity, 0.6*0.9*0.9*0.9, 0.015)
	testkit.Near(t, "the components of cities", float64(measure(t, open(t, "cities:n=300"), network.Measures{}).Components), 1, 0)
	for _, spec := range []string{"regular:n=5,k=3", "regular:n=5", "ba:n=3,m=3", "er:n=5,m=11", "er:n=5,m=1,p=.1", "complete:n=1e6", "grid:size=3", "regullar:n=4", "ws:n=9,k=3,p=0"} {
		if _, err := network.Open(spec, network.Options{}); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%s: got %v", spec, err)
		}
	}
}

func TestCommunitiesAndRobustness(t *testing.T) {
	s := measure(t, open(t, testkit.File(t, "g", "1 2\n2 3\n3 1\n3 4\n4 5\n5 6\n6 4\n")), network.Measures{Communities: true, Robustness: true})
	testkit.Near(t, "modularity", *s.Modularity, 6.0/7-0.5, 1e-12)
	// Without node 3, the first of highest degree, one triangle and one edge are left.
	if got := s.Robustness["degree"][10]; *s.Communities != 2 || got != (network.Removal{Share: 0.2, LargestComponent: 3, MeanPath: 1}) {
		t.Errorf("%d communities, and %+v", *s.Communities, got)
	}
}

func TestTheSearchForCommunitiesCanBeInterrupted(t *testing.T) {
	g, err := network.Open("er:n=1000,m=3000", network.Options{})
	testkit.OK(t, err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	atTheSearch := func(what string, _, _ float64) {
		if what == "communities" {
			stop()
		}
	}
	if _, err := network.Measure(ctx, g, g.Simple(), network.Measures{Communities: true, Progress: atTheSearch}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func generated(t *testing.T, spec string, seed uint64) *network.Graph {
	t.Helper()
	g, err := network.Open(spec, network.Options{Seed: seed})
	testkit.OK(t, err)
	return g
}

func TestOnlyHeavyTailsArePlausiblePowerLaws(t *testing.T) {
	for spec, want := range map[string]bool{
		"er:n=300,m=600": false, "er:n=5000,m=2500": false, "er:n=5000,m=50000": false, "ws:n=2000,k=6,p=.5": false,
		"ba:n=3000,m=2": true, "powerlaw:n=3000,exponent=2.5": true,
	} {
		for seed := range uint64(10) {
			if fit := measure(t, generated(t, spec, seed), network.Measures{}).PowerLaw; fit.Plausible != want {
				t.Errorf("%s, seed %d: %+v", spec, seed, fit)
			}
		}
	}
}

func TestAGivenCutoffIsKept(t *testing.T) {
	s := measure(t, generated(t, "powerlaw:n=50000,exponent=2.5", 1), network.Measures{PowerLawFrom: 7})
	tail := 0
	for _, count := range s.DegreeCounts[7:] {
		tail += count
	}
	if s.PowerLaw.MinDegree != 7 || s.PowerLaw.Tail != tail {
		t.Errorf("the fit is %+v, and the tail has %d nodes", s.PowerLaw, tail)
	}
	testkit.Near(t, "the exponent", s.PowerLaw.Exponent, 2.5, 0.08)
}

// At its threshold, a random graph has components whose sizes fall with the exponent 5/2.
func TestComponentsOfACriticalRandomGraph(t *testing.T) {
	s := measure(t, generated(t, "er:n=100000,m=50000", 1), network.Measures{})
	testkit.Near(t, "the exponent", s.SizeLaw.Exponent, 2.5, 0.1)
	nodes, inLargest := 0, 0
	for _, c := range s.SizeCounts {
		nodes += c.Size * c.Count
	}
	for _, component := range s.NodeComponent {
		if component == 0 {
			inLargest++
		}
	}
	if nodes != s.Nodes || inLargest != s.LargestComponent {
		t.Errorf("the components have %d nodes, and the first has %d", nodes, inLargest)
	}
}

package network

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Tree holds the shortest effective paths from one or more sources.
type Tree struct {
	// Distances is infinite for a node that no traffic reaches.
	Distances []float64
	// Parents is -1 for such a node, and for a source.
	Parents []int32
	// Order lists the nodes reached, the nearest first.
	Order []int32
}

// EffectiveTree finds effective distances over the result of Graph.Traffic, whose weights must not be
// negative. A link that takes the share P of a node's outgoing traffic has the length 1 - ln P.
func (a *Adjacency) EffectiveTree(sources ...int) *Tree {
	return a.dijkstra(a.effectiveLengths(), sources...)
}

// effectiveLengths returns the length of each link, which is infinite if the link carries nothing.
func (a *Adjacency) effectiveLengths() []float64 {
	lengths := make([]float64, len(a.Weights))
	for v := range a.Nodes() {
		total := floats.Sum(a.Weights[a.Starts[v]:a.Starts[v+1]])
		for i := a.Starts[v]; i < a.Starts[v+1]; i++ {
			lengths[i] = math.Inf(1)
			if a.Weights[i] > 0 {
				lengths[i] = 1 - math.Log(a.Weights[i]/total)
			}
		}
	}
	return lengths
}

// dijkstra is Dijkstra's algorithm with a bucket queue in place of a heap. Bucket i has the nodes whose distances
// lie from i up to i+1. No link is shorter than 1, so the nodes of one bucket cannot improve on each other, and
// may be settled in any order.
func (a *Adjacency) dijkstra(lengths []float64, sources ...int) *Tree {
	t := &Tree{
		Distances: slices.Repeat([]float64{math.Inf(1)}, a.Nodes()),
		Parents:   slices.Repeat([]int32{-1}, a.Nodes()),
	}
	settled := make([]bool, a.Nodes())
	buckets := make([][]int32, 1)
	for _, source := range sources {
		t.Distances[source] = 0
		buckets[0] = append(buckets[0], int32(source))
	}
	for current := 0; current < len(buckets); current++ {
		for _, v := range buckets[current] {
			if settled[v] {
				continue
			}
			settled[v] = true
			t.Order = append(t.Order, v)
			for i := a.Starts[v]; i < a.Starts[v+1]; i++ {
				u := a.Neighbors[i]
				distance := t.Distances[v] + lengths[i]
				if distance < t.Distances[u] {
					t.Distances[u] = distance
					t.Parents[u] = v
					bucket := int(distance)
					for len(buckets) <= bucket {
						buckets = append(buckets, nil)
					}
					buckets[bucket] = append(buckets[bucket], u)
				}
			}
		}
	}
	slices.SortStableFunc(t.Order, func(a, b int32) int { return cmp.Compare(t.Distances[a], t.Distances[b]) })
	return t
}

// An ArrivalFit is the least-squares line of arrival time against effective distance.
type ArrivalFit struct {
	// Points is the number of nodes that have both.
	Points    int     `json:"points"`
	Intercept float64 `json:"intercept"`
	Slope     float64 `json:"slope"`
	R2        float64 `json:"r2"`
}

// Fit regresses arrival times on the tree's distances. It takes a time for each node, or NaN if there is none. It
// returns nil if there are fewer than three points, or if their times or their distances are all equal.
func (t *Tree) Fit(arrivals []float64) *ArrivalFit {
	var x, y []float64
	for _, v := range t.Order {
		if !math.IsNaN(arrivals[v]) {
			x = append(x, t.Distances[v])
			y = append(y, arrivals[v])
		}
	}
	if len(x) < 3 || floats.Min(x) == floats.Max(x) || floats.Min(y) == floats.Max(y) {
		return nil
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	return &ArrivalFit{
		Points:    len(x),
		Intercept: intercept,
		Slope:     slope,
		R2:        stat.RSquared(x, y, nil, intercept, slope),
	}
}

// An Origin is a node at which an epidemic may have begun.
type Origin struct {
	Node int `json:"-"`
	ArrivalFit
}

// Origins ranks the nodes by how well arrival times rise with the effective distance from them. Those that
// reach more of the arrivals come first. Of m it uses Threads and Progress.
func (a *Adjacency) Origins(ctx context.Context, arrivals []float64, m Measures) (origins []Origin, err error) {
	if err := a.checkAllPairs("ranking origins"); err != nil {
		return nil, err
	}
	lengths := a.effectiveLengths()
	fits := make([]*ArrivalFit, a.Nodes())
	work := func(_, v int) { fits[v] = a.dijkstra(lengths, v).Fit(arrivals) }
	gatherNothing := func(int) {}
	err = inRounds(ctx, m, "origins", a.Nodes(), work, gatherNothing)
	for v, fit := range fits {
		if fit != nil && fit.Slope > 0 {
			origins = append(origins, Origin{v, *fit})
		}
	}
	slices.SortStableFunc(origins, func(a, b Origin) int { return cmp.Or(b.Points-a.Points, cmp.Compare(b.R2, a.R2)) })
	return origins, err
}

// Radial lays the tree out around 0,0. Each node lies at its distance, and each branch has a wedge of its own, as
// wide as its share of the leaves. Nodes that are not reached lie on a circle outside.
func (t *Tree) Radial() (x, y []float64) {
	n := len(t.Parents)
	root := n // An extra node is the parent of the sources.
	parent := func(v int32) int {
		if t.Parents[v] < 0 {
			return root
		}
		return int(t.Parents[v])
	}
	leaves := make([]float64, n+1)
	farthest := 0.0
	for _, v := range slices.Backward(t.Order) {
		leaves[v] = max(leaves[v], 1)
		leaves[parent(v)] += leaves[v]
		farthest = max(farthest, t.Distances[v])
	}

	x = make([]float64, n)
	y = make([]float64, n)
	place := func(v int, turns, radius float64) {
		sin, cos := math.Sincos(2 * math.Pi * turns)
		x[v] = radius * cos
		y[v] = radius * sin
	}
	for v := range n {
		place(v, float64(v)/float64(n), 1.1*farthest+1)
	}
	// nextWedge[v] is where the wedge of v's next child starts, counted in leaves.
	nextWedge := make([]float64, n+1)
	for _, v := range t.Order {
		start := nextWedge[parent(v)]
		nextWedge[parent(v)] += leaves[v]
		nextWedge[v] = start
		place(int(v), (start+leaves[v]/2)/leaves[root], t.Distances[v])
	}
	return x, y
}

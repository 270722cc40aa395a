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
func (a *Adjacency) EffectiveTree(sources ...int) *Tree { return a.shortest(a.lengths(), sources...) }

func (a *Adjacency) lengths() []float64 {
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

// shortest is Dijkstra's search. No link is shorter than 1, so the nodes whose distances have the same
// whole part cannot improve on each other, and a list for each whole part takes the place of a heap.
func (a *Adjacency) shortest(lengths []float64, sources ...int) *Tree {
	t := &Tree{Distances: slices.Repeat([]float64{math.Inf(1)}, a.Nodes()), Parents: slices.Repeat([]int32{-1}, a.Nodes())}
	waiting, done := [][]int32{nil}, make([]bool, a.Nodes())
	for _, source := range sources {
		t.Distances[source], waiting[0] = 0, append(waiting[0], int32(source))
	}
	for whole := 0; whole < len(waiting); whole++ {
		for _, v := range waiting[whole] {
			if done[v] {
				continue
			}
			done[v], t.Order = true, append(t.Order, v)
			for i := a.Starts[v]; i < a.Starts[v+1]; i++ {
				if u, distance := a.Neighbors[i], t.Distances[v]+lengths[i]; distance < t.Distances[u] {
					t.Distances[u], t.Parents[u] = distance, v
					waiting = append(waiting, make([][]int32, max(int(distance)+1-len(waiting), 0))...)
					waiting[int(distance)] = append(waiting[int(distance)], u)
				}
			}
		}
	}
	slices.SortStableFunc(t.Order, func(a, b int32) int { return cmp.Compare(t.Distances[a], t.Distances[b]) })
	return t
}

// An ArrivalFit is the straight line of arrival time against effective distance.
type ArrivalFit struct {
	// Points is the number of nodes that have both.
	Points    int     `json:"points"`
	Intercept float64 `json:"intercept"`
	Slope     float64 `json:"slope"`
	R2        float64 `json:"r2"`
}

// Fit takes a time for each node, or NaN. It returns nil if there are too few that differ.
func (t *Tree) Fit(arrivals []float64) *ArrivalFit {
	var x, y []float64
	for _, v := range t.Order {
		if !math.IsNaN(arrivals[v]) {
			x, y = append(x, t.Distances[v]), append(y, arrivals[v])
		}
	}
	if len(x) < 3 || floats.Min(x) == floats.Max(x) || floats.Min(y) == floats.Max(y) {
		return nil
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	return &ArrivalFit{len(x), intercept, slope, stat.RSquared(x, y, nil, intercept, slope)}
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
	lengths, fits := a.lengths(), make([]*ArrivalFit, a.Nodes())
	err = inWaves(ctx, m, "origins", a.Nodes(), func(_, v int) { fits[v] = a.shortest(lengths, v).Fit(arrivals) }, func(int) {})
	for v, fit := range fits {
		if fit != nil && fit.Slope > 0 {
			origins = append(origins, Origin{v, *fit})
		}
	}
	slices.SortStableFunc(origins, func(a, b Origin) int { return cmp.Or(b.Points-a.Points, cmp.Compare(b.R2, a.R2)) })
	return origins, err
}

// Radial lays the tree out around 0,0, each node at its distance and each branch in a wedge of its own.
// Nodes that are not reached lie on a circle outside.
func (t *Tree) Radial() (x, y []float64) {
	n := len(t.Parents)
	// The entry after the last node is the parent of the sources.
	leaves := make([]float64, n+1)
	taken := make([]float64, n+1)
	farthest := 0.0
	parent := func(v int32) int { return (int(t.Parents[v]) + n + 1) % (n + 1) }
	for _, v := range slices.Backward(t.Order) {
		leaves[v] = max(leaves[v], 1)
		leaves[parent(v)] += leaves[v]
		farthest = max(farthest, t.Distances[v])
	}
	x, y = make([]float64, n), make([]float64, n)
	place := func(v int, turns, radius float64) {
		sin, cos := math.Sincos(2 * math.Pi * turns)
		x[v], y[v] = radius*cos, radius*sin
	}
	for v := range n {
		place(v, float64(v)/float64(n), 1.1*farthest+1)
	}
	for _, v := range t.Order {
		taken[v] = taken[parent(v)]
		taken[parent(v)] += leaves[v]
		place(int(v), (taken[v]+leaves[v]/2)/leaves[n], t.Distances[v])
	}
	return x, y
}

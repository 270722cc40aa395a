package network

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// Measures chooses the slow measures, and how to compute them.
type Measures struct {
	Paths, Betweenness, Communities, Robustness bool
	// Threads is the most to use, or 0 for all cores. It changes no result.
	Threads int
	// Seed is for communities, and for the sampling of robustness.
	Seed uint64
	// Progress, if set, is called now and then, from one goroutine at a time.
	Progress func(what string, done, total float64)
}

func (m Measures) threads() int {
	if m.Threads > 0 {
		return m.Threads
	}
	return runtime.GOMAXPROCS(0)
}

// bytes returns about the most memory that measuring a graph takes, with the slices that grow on the way.
func (m Measures) bytes(a *Adjacency) int {
	ofNode, ofLink := 80, 2
	if a.Weights != nil {
		ofLink += 52 // for the ranks of the weights and of their ends' degrees
	}
	if m.Paths || m.Betweenness || m.Robustness {
		ofNode += 64 * (1 + m.threads())
		ofLink += 8 * (1 + m.threads())
	}
	if m.Communities {
		ofNode += 600
		ofLink += 200
	}
	return ofNode*a.Nodes() + ofLink*len(a.Neighbors)
}

func (m Measures) report(what string, done, total int) {
	if m.Progress != nil {
		m.Progress(what, float64(done), float64(total))
	}
}

// Stats describes a simple undirected graph. A measure that was not asked for, or is undefined, is nil.
type Stats struct {
	Nodes            int     `json:"nodes"`
	Edges            int     `json:"edges"`
	Components       int     `json:"components"`
	LargestComponent int     `json:"largest_component"`
	MeanDegree       float64 `json:"mean_degree"`
	DegreeSD         float64 `json:"degree_sd"`
	MaxDegree        int     `json:"max_degree"`
	// Clustering is the mean over nodes, with 0 for those of degree below 2.
	Clustering    float64   `json:"clustering"`
	Transitivity  float64   `json:"transitivity"`
	Assortativity *float64  `json:"assortativity"`
	Threshold     *float64  `json:"epidemic_threshold"` // <k> / <k^2>
	PowerLaw      *PowerLaw `json:"power_law"`
	// WeightDegree is Spearman's correlation of an edge's weight with the mean degree of its ends.
	WeightDegree *float64 `json:"weight_degree_spearman"`

	// MeanPath is over connected pairs. HarmonicPath is the harmonic mean over all pairs.
	MeanPath     *float64 `json:"mean_path,omitempty"`
	HarmonicPath *float64 `json:"harmonic_mean_path,omitempty"`
	Diameter     *int     `json:"diameter,omitempty"`
	// Central lists the nodes of highest betweenness, with each pair counted once.
	Central     []Central `json:"betweenness,omitempty"`
	Communities *int      `json:"communities,omitempty"`
	Modularity  *float64  `json:"modularity,omitempty"`
	// Robustness has a series of removals for each order: "random", "degree" and perhaps "betweenness".
	Robustness map[string][]Removal `json:"robustness,omitempty"`

	// DegreeCounts[k] is the number of nodes of degree k.
	DegreeCounts []int `json:"degree_counts"`

	// For each component, and each node.
	ComponentSizes  []int     `json:"-"`
	NodeClustering  []float64 `json:"-"`
	NodeBetweenness []float64 `json:"-"`
}

// A Central is a node and its betweenness.
type Central struct {
	Node  string  `json:"node"`
	Label string  `json:"label"`
	Value float64 `json:"value"`
}

// Measure describes a graph, given its simple form.
func Measure(ctx context.Context, g *Graph, a *Adjacency, m Measures) (s *Stats, err error) {
	if err := memory.Check(m.bytes(a)); err != nil {
		return nil, fault.New("%v", err)
	}
	s = &Stats{Nodes: a.Nodes(), Edges: len(a.Neighbors) / 2}
	_, s.ComponentSizes = a.components(nil)
	s.Components = len(s.ComponentSizes)
	s.LargestComponent = slices.Max(s.ComponentSizes)
	s.measureDegrees(a)
	s.measureClustering(a)
	if m.Paths {
		if err := s.measurePaths(ctx, a, m); err != nil {
			return nil, err
		}
	}
	if m.Betweenness {
		if s.NodeBetweenness, err = a.Betweenness(ctx, m); err != nil {
			return nil, err
		}
		for _, v := range Rank(s.NodeBetweenness)[:min(10, s.Nodes)] {
			s.Central = append(s.Central, Central{g.ID(int(v)), g.Label(int(v)), s.NodeBetweenness[v]})
		}
	}
	if m.Communities && s.Edges > 0 {
		if err := s.findCommunities(ctx, a, m); err != nil {
			return nil, err
		}
	}
	if m.Robustness {
		err = s.measureRobustness(ctx, a, m)
	}
	return s, err
}

// defined returns nil for NaN and infinities.
func defined(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// Degrees returns each node's degree.
func (a *Adjacency) Degrees() []float64 {
	degrees := make([]float64, a.Nodes())
	for v := range degrees {
		degrees[v] = float64(a.Degree(v))
	}
	return degrees
}

func (s *Stats) measureDegrees(a *Adjacency) {
	degrees := a.Degrees()
	s.MeanDegree, s.DegreeSD = stat.PopMeanStdDev(degrees, nil)
	s.MaxDegree = int(slices.Max(degrees))
	if s.Nodes == 1 {
		s.DegreeSD = 0
	}
	s.DegreeCounts = make([]int, s.MaxDegree+1)
	squares := 0.0
	for _, k := range degrees {
		s.DegreeCounts[int(k)]++
		squares += k * k
	}
	ends := float64(len(a.Neighbors))
	s.Threshold, s.PowerLaw = defined(ends/squares), fitPowerLaw(s.DegreeCounts)
	var covariance, variance float64
	var weights, meanDegrees []float64
	for v, k := range degrees {
		for i, u := range a.Of(v) {
			covariance += (k - squares/ends) * (degrees[u] - squares/ends)
			variance += (k - squares/ends) * (k - squares/ends)
			if a.Weights != nil && int(u) > v {
				weights = append(weights, a.Weights[int(a.Starts[v])+i])
				meanDegrees = append(meanDegrees, (k+degrees[u])/2)
			}
		}
	}
	s.Assortativity = defined(covariance / variance)
	if len(weights) > 1 {
		s.WeightDegree = defined(stat.Correlation(midRanks(weights), midRanks(meanDegrees), nil))
	}
}

// Rank returns the indexes of some values from the highest down, with ties going to the earlier.
func Rank(values []float64) []int32 {
	order := make([]int32, len(values))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(values[b], values[a]), cmp.Compare(a, b)) })
	return order
}

// midRanks replaces values by their ranks. Equal values share their mean rank.
func midRanks(values []float64) []float64 {
	order, ranks := Rank(values), make([]float64, len(values))
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && values[order[to]] == values[order[from]] {
			to++
		}
		for _, i := range order[from:to] {
			ranks[i] = float64(from+to) / 2
		}
	}
	return ranks
}

// measureClustering finds each triangle once, from its corner of least degree, which keeps hubs cheap.
func (s *Stats) measureClustering(a *Adjacency) {
	upward := &Adjacency{Starts: make([]uint32, 1, s.Nodes+1), Neighbors: make([]int32, 0, s.Edges)}
	for v := range s.Nodes {
		for _, u := range a.Of(v) {
			if cmp.Or(cmp.Compare(a.Degree(int(u)), a.Degree(v)), cmp.Compare(int(u), v)) > 0 {
				upward.Neighbors = append(upward.Neighbors, u)
			}
		}
		upward.Starts = append(upward.Starts, uint32(len(upward.Neighbors)))
	}
	triangles := make([]float64, s.Nodes)
	markedBy := make([]int32, s.Nodes)
	for v := range s.Nodes {
		for _, u := range upward.Of(v) {
			markedBy[u] = int32(v + 1)
		}
		for _, u := range upward.Of(v) {
			for _, w := range upward.Of(int(u)) {
				if markedBy[w] == int32(v+1) {
					triangles[v], triangles[u], triangles[w] = triangles[v]+1, triangles[u]+1, triangles[w]+1
				}
			}
		}
	}
	var closed, all float64
	for v := range triangles {
		pairs := float64(a.Degree(v) * (a.Degree(v) - 1) / 2)
		closed = closed + triangles[v]
		all = all + pairs
		triangles[v] = triangles[v] / max(pairs, 1)
	}
	s.NodeClustering = triangles
	s.Clustering = stat.Mean(triangles, nil)
	s.Transitivity = closed / max(all, 1)
}

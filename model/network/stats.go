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
	// PowerLawFrom, if not 0, is the degree from which a power law is fitted. Otherwise the fit chooses it.
	PowerLawFrom int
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
	perNode := 104
	perLink := 2
	if a.Weights != nil {
		perLink += 52 // The weights and the degrees of their ends are ranked.
	}
	if m.Paths || m.Betweenness || m.Robustness {
		perNode += 64 * (1 + m.threads())
		perLink += 8 * (1 + m.threads())
	}
	if m.Communities {
		perNode += 600
		perLink += 200
	}
	return perNode*a.Nodes() + perLink*len(a.Neighbors)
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
	// Clustering is the mean of the local clustering coefficient, with 0 for nodes of degree below 2.
	Clustering float64 `json:"clustering"`
	// Transitivity is the share of the paths of two edges that a third edge closes to a triangle.
	Transitivity float64 `json:"transitivity"`
	// Assortativity is Pearson's correlation of the degrees at the two ends of an edge.
	Assortativity *float64 `json:"assortativity"`
	// Threshold is the epidemic threshold of degree-based mean-field theory, <k> / <k^2>.
	Threshold *float64  `json:"epidemic_threshold"`
	PowerLaw  *PowerLaw `json:"power_law"`
	// WeightDegree is Spearman's correlation of an edge's weight with the mean degree of its ends.
	WeightDegree *float64            `json:"weight_degree_spearman"`
	Weights      *WeightDistribution `json:"weights,omitempty"`
	SizeLaw      *SizeLaw            `json:"component_power_law,omitempty"`

	// MeanPath is over connected pairs. HarmonicPath is the harmonic mean over all pairs.
	MeanPath     *float64 `json:"mean_path,omitempty"`
	HarmonicPath *float64 `json:"harmonic_mean_path,omitempty"`
	Diameter     *int     `json:"diameter,omitempty"`
	// Central lists the nodes of highest betweenness, with each pair counted once.
	Central []Central `json:"betweenness,omitempty"`
	// These are Pearson's and Spearman's correlations of a node's betweenness with its degree.
	BetweennessDegreePearson  *float64 `json:"betweenness_degree_pearson,omitempty"`
	BetweennessDegreeSpearman *float64 `json:"betweenness_degree_spearman,omitempty"`
	Communities               *int     `json:"communities,omitempty"`
	Modularity                *float64 `json:"modularity,omitempty"`
	// Robustness has a series of removals for each order: "random", "degree" and perhaps "betweenness".
	Robustness map[string][]Removal `json:"robustness,omitempty"`

	// DegreeCounts[k] is the number of nodes of degree k.
	DegreeCounts []int `json:"degree_counts"`
	// SizeCounts has the sizes that components have, from the least up.
	SizeCounts []SizeCount `json:"component_sizes"`

	// These have an entry for each component, or for each node.
	ComponentSizes  []int     `json:"-"`
	NodeClustering  []float64 `json:"-"`
	NodeBetweenness []float64 `json:"-"`
	// NodeComponent numbers the components from 0, for the largest.
	NodeComponent []int32 `json:"-"`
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
	s.measureComponents(a)
	s.measureDegrees(a)
	if m.PowerLawFrom != 0 {
		if s.PowerLaw, err = fitPowerLawFrom(max(m.PowerLawFrom, 1), s.DegreeCounts); err != nil {
			return nil, err
		}
	}
	s.Weights = describeWeights(a.EdgeWeights())
	s.measureClustering(a)
	if m.Paths {
		if err := s.measurePaths(ctx, a, m); err != nil {
			return nil, err
		}
	}
	if m.Betweenness {
		s.NodeBetweenness, err = a.Betweenness(ctx, m)
		if err != nil {
			return nil, err
		}
		degrees := a.Degrees()
		s.BetweennessDegreePearson = defined(stat.Correlation(degrees, s.NodeBetweenness, nil))
		s.BetweennessDegreeSpearman = defined(stat.Correlation(midRanks(degrees), midRanks(roundedForTies(s.NodeBetweenness)), nil))
		const listed = 10
		for _, v := range Rank(s.NodeBetweenness)[:min(listed, s.Nodes)] {
			s.Central = append(s.Central, Central{Node: g.ID(int(v)), Label: g.Label(int(v)), Value: s.NodeBetweenness[v]})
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

// roundedForTies drops the last digits of some sums, in which equal ones may differ by the order of their terms.
func roundedForTies(values []float64) []float64 {
	const keptBits = 36
	rounded := make([]float64, len(values))
	for i, v := range values {
		fraction, exponent := math.Frexp(v)
		rounded[i] = math.Ldexp(math.Round(math.Ldexp(fraction, keptBits)), exponent-keptBits)
	}
	return rounded
}

// defined returns nil for NaN and infinities.
func defined(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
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

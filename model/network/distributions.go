package network

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A SizeCount is the number of components of one size.
type SizeCount struct {
	Size  int `json:"size"`
	Count int `json:"count"`
}

// A SizeLaw is a PowerLaw that is fitted to the sizes of the components, without the largest.
type SizeLaw struct {
	Exponent float64 `json:"exponent"`
	MinSize  int     `json:"min_size"`
	// Tail is the number of components from MinSize up.
	Tail      int     `json:"tail"`
	Distance  float64 `json:"distance"`
	Plausible bool    `json:"plausible"`
}

// Share returns the fitted probability that a component of the tail has some size or more.
func (l SizeLaw) Share(size int) float64 {
	return PowerLaw{Exponent: l.Exponent, MinDegree: l.MinSize}.Share(size)
}

// measureComponents numbers the components from the largest down, and describes their sizes.
func (s *Stats) measureComponents(a *Adjacency) {
	members, sizes := a.components(nil)
	s.ComponentSizes = sizes
	s.Components = len(sizes)
	s.LargestComponent = slices.Max(sizes)

	bySize := make([]int, len(sizes))
	for i := range bySize {
		bySize[i] = i
	}
	slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	ranks := make([]int32, len(sizes))
	for rank, component := range bySize {
		ranks[component] = int32(rank)
	}
	s.NodeComponent = make([]int32, s.Nodes)
	for component, size := range sizes {
		for _, v := range members[:size] {
			s.NodeComponent[v] = ranks[component]
		}
		members = members[size:]
	}

	counts := make([]int, s.LargestComponent+1)
	for _, size := range sizes {
		counts[size]++
	}
	for _, size := range positiveValues(counts) {
		s.SizeCounts = append(s.SizeCounts, SizeCount{Size: size, Count: counts[size]})
	}
	counts[s.LargestComponent]-- // A giant component is no part of the distribution of the others.
	if fit := fitPowerLaw(counts); fit != nil {
		s.SizeLaw = &SizeLaw{Exponent: fit.Exponent, MinSize: fit.MinDegree, Tail: fit.Tail, Distance: fit.Distance, Plausible: fit.Plausible}
	}
}

// A WeightDistribution describes the weights of the edges.
type WeightDistribution struct {
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
	// Quantiles are by their probabilities, from "0" for the least weight to "1" for the greatest.
	Quantiles map[string]float64 `json:"quantiles"`
}

// EdgeWeights returns the weight of each edge of an undirected graph, once.
func (a *Adjacency) EdgeWeights() []float64 {
	if a.Weights == nil {
		return nil
	}
	weights := make([]float64, 0, len(a.Weights)/2)
	for v := range a.Nodes() {
		for i, u := range a.Of(v) {
			if int(u) > v {
				weights = append(weights, a.Weights[int(a.Starts[v])+i])
			}
		}
	}
	return weights
}

// describeWeights returns nil if there are none, or if their squares are too large for a float.
func describeWeights(weights []float64) *WeightDistribution {
	if len(weights) == 0 {
		return nil
	}
	slices.Sort(weights)
	d := &WeightDistribution{Mean: weights[0], Quantiles: map[string]float64{}}
	if weights[0] != weights[len(weights)-1] {
		d.Mean, d.SD = stat.PopMeanStdDev(weights, nil)
	}
	if defined(d.Mean+d.SD) == nil {
		return nil
	}
	for _, probability := range []float64{0, 0.05, 0.25, 0.5, 0.75, 0.95, 1} {
		d.Quantiles[text.FormatFloat(probability)] = stat.Quantile(probability, stat.Empirical, weights, nil)
	}
	return d
}

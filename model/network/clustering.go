package network

import (
	"gonum.org/v1/gonum/stat"
)

// measureClustering finds the local clustering coefficients, each the share of a node's pairs of neighbors that
// are joined, and from the same counts the transitivity.
func (s *Stats) measureClustering(a *Adjacency) {
	coefficients := a.triangles() // Each count is replaced by its coefficient below.
	var joinedPairs, allPairs float64
	for v, triangles := range coefficients {
		pairs := float64(a.Degree(v) * (a.Degree(v) - 1) / 2)
		joinedPairs += triangles
		allPairs += pairs
		coefficients[v] = triangles / max(pairs, 1)
	}
	s.NodeClustering = coefficients
	s.Clustering = stat.Mean(coefficients, nil)
	s.Transitivity = joinedPairs / max(allPairs, 1)
}

// triangles counts those at each node by the forward algorithm. It finds each triangle once, from its corner of
// least degree, which keeps hubs cheap.
func (a *Adjacency) triangles() []float64 {
	upward := a.towardHigherDegree()
	triangles := make([]float64, a.Nodes())
	// marks[w] is v+1 while w is a neighbor of the current node v, so the marks never need clearing.
	marks := make([]int32, a.Nodes())
	for v := range a.Nodes() {
		mark := int32(v + 1)
		for _, u := range upward.Of(v) {
			marks[u] = mark
		}
		for _, u := range upward.Of(v) {
			for _, w := range upward.Of(int(u)) {
				if marks[w] == mark {
					triangles[v]++
					triangles[u]++
					triangles[w]++
				}
			}
		}
	}
	return triangles
}

// towardHigherDegree directs each edge to its end of higher degree, or in a tie to that of the higher number.
func (a *Adjacency) towardHigherDegree() *Adjacency {
	upward := &Adjacency{Starts: make([]uint32, 1, a.Nodes()+1), Neighbors: make([]int32, 0, len(a.Neighbors)/2)}
	for v := range a.Nodes() {
		for _, u := range a.Of(v) {
			rise := a.Degree(int(u)) - a.Degree(v)
			if rise > 0 || rise == 0 && int(u) > v {
				upward.Neighbors = append(upward.Neighbors, u)
			}
		}
		upward.Starts = append(upward.Starts, uint32(len(upward.Neighbors)))
	}
	return upward
}

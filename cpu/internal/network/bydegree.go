package network

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model/network"
)

// byDegree is a graph with its nodes renumbered in order of degree, and else as they were. Each node's
// neighbors keep their order, and so their segments.
type byDegree struct {
	network.Adjacency
	// Original has the old number of each node, and Rank the new one.
	Original, Rank []int32
}

var sortedGraph = plan.Derivation[*byDegree]{Derive: func(g *plan.Graph) *byDegree { return sortByDegree(g.Adjacency) }}

func sortByDegree(a *network.Adjacency) *byDegree {
	n, most := a.Nodes(), 0
	for v := range n {
		most = max(most, a.Degree(v))
	}
	next := make([]int32, most+2) // the next rank for each degree
	for v := range n {
		next[a.Degree(v)+1]++
	}
	for degree := range most {
		next[degree+1] += next[degree]
	}
	s := &byDegree{Original: memory.Make[int32](n), Rank: memory.Make[int32](n)}
	moved := false
	for v := range int32(n) {
		rank := &next[a.Degree(int(v))]
		s.Rank[v], s.Original[*rank], moved = *rank, v, moved || *rank != v
		*rank++
	}
	s.Starts, s.Neighbors = a.Starts, a.Neighbors
	if !moved {
		return s
	}
	s.Starts, s.Neighbors = memory.Make[uint32](n + 1)[:1], memory.Make[int32](len(a.Neighbors))[:0]
	for _, v := range s.Original {
		for _, u := range a.Of(int(v)) {
			s.Neighbors = append(s.Neighbors, s.Rank[u])
		}
		s.Starts = append(s.Starts, uint32(len(s.Neighbors)))
	}
	return s
}

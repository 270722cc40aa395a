package network

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model/network"
)

// A degreeOrder is a graph whose nodes have been renumbered in ascending order of degree. The neighbors of each node
// keep their order, and so fall into the same segments.
type degreeOrder struct {
	network.Adjacency
	// Original gives the old number of a node from its new one, and Rank the new from the old.
	Original, Rank []int32
}

// sortedGraph sorts a graph once, for all the engines that run on it.
var sortedGraph = plan.Derivation[*degreeOrder]{
	Derive: func(g *plan.Graph) *degreeOrder { return sortByDegree(g.Adjacency) },
}

// sortByDegree is a counting sort, so nodes of equal degree keep their order.
func sortByDegree(a *network.Adjacency) *degreeOrder {
	n := a.Nodes()
	nextRank := firstRanks(a)
	s := &degreeOrder{Original: memory.Make[int32](n), Rank: memory.Make[int32](n)}
	inOrder := true
	for v := range int32(n) {
		degree := a.Degree(int(v))
		rank := nextRank[degree]
		nextRank[degree]++
		s.Rank[v] = rank
		s.Original[rank] = v
		if rank != v {
			inOrder = false
		}
	}
	if inOrder { // A regular graph, for one, needs no copy.
		s.Starts = a.Starts
		s.Neighbors = a.Neighbors
		return s
	}
	s.Starts = memory.Make[uint32](n + 1)[:1]
	s.Neighbors = memory.Make[int32](len(a.Neighbors))[:0]
	for _, v := range s.Original {
		for _, u := range a.Of(int(v)) {
			s.Neighbors = append(s.Neighbors, s.Rank[u])
		}
		s.Starts = append(s.Starts, uint32(len(s.Neighbors)))
	}
	return s
}

// firstRanks returns, for each degree, the number of nodes whose degree is lower.
func firstRanks(a *network.Adjacency) []int32 {
	highest := 0
	for v := range a.Nodes() {
		highest = max(highest, a.Degree(v))
	}
	ranks := make([]int32, highest+2)
	for v := range a.Nodes() {
		ranks[a.Degree(v)+1]++
	}
	for degree := range highest {
		ranks[degree+1] += ranks[degree]
	}
	return ranks
}

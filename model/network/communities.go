package network

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/epigpu/epigpu/internal/numeric/random"
)

// findCommunities uses gonum's Louvain method, at resolution 1.
func (s *Stats) findCommunities(ctx context.Context, a *Adjacency, m Measures) error {
	m.report("communities", 0, 0)
	// gonum's search cannot be stopped, so an interruption leaves it to end by itself.
	done := make(chan community.ReducedGraph, 1)
	go func() {
		draws := random.Stream{Seed: m.Seed}.Sequence(2, random.Graph)
		done <- community.Modularize(a.undirected(), 1, &draws)
	}()
	var reduced community.ReducedGraph
	select {
	case reduced = <-done:
	case <-ctx.Done():
		return ctx.Err()
	}
	communities := reduced.Communities()
	s.Communities = new(len(communities))
	s.Modularity = new(a.modularity(communities))
	return nil
}

// modularity returns the share of the edges that lie within communities, less the share that a random graph with
// the same degrees would have there. With m edges in all, and m_c edges and a sum of degrees d_c in community c,
//
//	Q = sum over c of m_c/m - (d_c / 2m)^2.
func (a *Adjacency) modularity(communities [][]graph.Node) float64 {
	communityOf := make([]int, a.Nodes())
	for c, members := range communities {
		for _, v := range members {
			communityOf[v.ID()] = c
		}
	}
	endsInside := 0.0
	degreeSums := make([]float64, len(communities))
	for v, c := range communityOf {
		degreeSums[c] += float64(a.Degree(v))
		for _, u := range a.Of(v) {
			if communityOf[u] == c {
				endsInside++
			}
		}
	}
	ends := float64(len(a.Neighbors))
	return endsInside/ends - floats.Dot(degreeSums, degreeSums)/ends/ends
}

// undirected returns the graph for gonum's algorithms, without its weights.
func (a *Adjacency) undirected() *simple.UndirectedGraph {
	g := simple.NewUndirectedGraph()
	for v := range a.Nodes() {
		g.AddNode(simple.Node(v))
		for _, u := range a.Of(v) {
			if int(u) < v {
				g.SetEdge(simple.Edge{F: simple.Node(v), T: simple.Node(u)})
			}
		}
	}
	return g
}

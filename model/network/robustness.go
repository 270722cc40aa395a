package network

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A Removal describes what is left when a share of the nodes is taken away.
type Removal struct {
	Share            float64 `json:"share"`
	LargestComponent int     `json:"largest_component"`
	// MeanPath is over the connected pairs that start at 64 random nodes, or 0 if there are none.
	MeanPath float64 `json:"mean_path"`
}

// measureRobustness ranks the nodes once, on the whole graph.
func (s *Stats) measureRobustness(ctx context.Context, a *Adjacency, m Measures) error {
	draws := random.Stream{Seed: m.Seed}.Sequence(1, random.Graph)
	shuffled := func() []int32 {
		lots := make([]float64, s.Nodes)
		for v := range lots {
			lots[v] = draws.Float()
		}
		return Rank(lots)
	}
	orders := map[string][]int32{"random": shuffled(), "degree": Rank(a.Degrees())}
	candidates := shuffled()
	if s.NodeBetweenness != nil {
		orders["betweenness"] = Rank(s.NodeBetweenness)
	}
	percents := []int{0, 1, 2, 3, 4, 5, 7, 10, 13, 16, 20, 25, 30, 35, 40, 50, 60, 70, 80, 90}
	s.Robustness = map[string][]Removal{}
	var search search
	for name, order := range orders {
		removed := make([]bool, s.Nodes)
		for _, percent := range percents {
			if err := ctx.Err(); err != nil {
				return err
			}
			for _, v := range order[:s.Nodes*percent/100] {
				removed[v] = true
			}
			_, sizes := a.components(removed)
			sources := slices.DeleteFunc(slices.Clone(candidates), func(v int32) bool { return removed[v] })
			search.run(a, sources[:min(len(sources), 64)], removed)
			n, distances, _ := pathSums(search.pairs)
			s.Robustness[name] = append(s.Robustness[name], Removal{float64(percent) / 100, slices.Max(sizes), distances / max(n, 1)})
			m.report("robustness", (len(s.Robustness)-1)*len(percents)+len(s.Robustness[name]), len(orders)*len(percents))
		}
	}
	return nil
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

// findCommunities uses the Louvain method.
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
	found := reduced.Communities()
	// Modularity is the share of edges within communities, less what their degrees would give by chance.
	of := make([]int, s.Nodes)
	for c, members := range found {
		for _, v := range members {
			of[v.ID()] = c
		}
	}
	ends := float64(len(a.Neighbors))
	inside := 0.0
	degrees := make([]float64, len(found))
	for v, c := range of {
		degrees[c] += float64(a.Degree(v))
		for _, u := range a.Of(v) {
			if of[u] == c {
				inside++
			}
		}
	}
	s.Communities = new(len(found))
	s.Modularity = new(inside/ends - floats.Dot(degrees, degrees)/ends/ends)
	return nil
}

package network

import (
	"cmp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
)

// An Adjacency lists each node's neighbors, in order, with no loops and none twice. Its form is that of a sparse
// matrix in compressed sparse rows (CSR).
type Adjacency struct {
	// The neighbors of node v are Neighbors[Starts[v]:Starts[v+1]].
	Starts    []uint32
	Neighbors []int32
	// Weights goes with Neighbors. It is nil if there are none.
	Weights []float64
	// Note says what was dropped, merged or assumed, if anything was.
	Note string
}

// Nodes returns the number of nodes.
func (a *Adjacency) Nodes() int { return len(a.Starts) - 1 }

// Of returns the neighbors of a node.
func (a *Adjacency) Of(node int) []int32 { return a.Neighbors[a.Starts[node]:a.Starts[node+1]] }

// Degree returns the number of a node's neighbors.
func (a *Adjacency) Degree(node int) int { return int(a.Starts[node+1] - a.Starts[node]) }

// Simple returns the graph as simple and undirected. Loops are dropped, and parallel or opposite edges are
// merged, with their weights summed.
func (g *Graph) Simple() *Adjacency { return g.adjacency(false, g.Weights) }

// Traffic returns the links out of each node. An undirected edge carries its weight both ways. Without
// weights, each edge counts 1.
func (g *Graph) Traffic() *Adjacency {
	a := g.adjacency(g.Directed, g.weightsOrOnes())
	notes := []string{g.inferredDirection, a.Note}
	if g.Weights == nil && g.otherEdgeAttributes != nil {
		notes = append(notes, "each edge carries 1, unless --weight-attr names one of "+strings.Join(g.otherEdgeAttributes, ", "))
	}
	a.Note = strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
	return a
}

func (g *Graph) weightsOrOnes() []float64 {
	if g.Weights == nil {
		return slices.Repeat([]float64{1}, len(g.From))
	}
	return g.Weights
}

// adjacency groups the links by the node that they leave, with a counting sort. An undirected edge is two links.
func (g *Graph) adjacency(directed bool, weights []float64) *Adjacency {
	a := &Adjacency{Starts: memory.Make[uint32](g.Nodes + 2)}
	eachLink := func(visit func(from, to int32, edge int)) {
		for edge, from := range g.From {
			if to := g.To[edge]; from != to {
				visit(from, to, edge)
				if !directed {
					visit(to, from, edge)
				}
			}
		}
	}
	// Node v is counted at v+2, so that the running sum leaves the start of its list at v+1. That entry is the
	// cursor while the list is filled, and so ends as the start of the next list.
	eachLink(func(from, _ int32, _ int) { a.Starts[from+2]++ })
	for v := range g.Nodes {
		a.Starts[v+2] += a.Starts[v+1]
	}
	links := int(a.Starts[g.Nodes+1])
	a.Starts = a.Starts[:g.Nodes+1]
	a.Neighbors = memory.Make[int32](links)
	if weights != nil {
		a.Weights = memory.Make[float64](links)
	}
	eachLink(func(from, to int32, edge int) {
		at := a.Starts[from+1]
		a.Starts[from+1] = at + 1
		a.Neighbors[at] = to
		if weights != nil {
			a.Weights[at] = weights[edge]
		}
	})
	a.merge()

	linksPerEdge := 2
	if directed {
		linksPerEdge = 1
	}
	loops := len(g.From) - links/linksPerEdge
	merged := (links - len(a.Neighbors)) / linksPerEdge
	ignoresDirections := directed != g.Directed && g.inferredDirection == ""
	a.describe(loops, merged, ignoresDirections)
	return a
}

// merge sorts each list and merges repeats, in place.
func (a *Adjacency) merge() {
	type link struct {
		to     int32
		weight float64
	}
	var links []link
	// The list of v starts at from, and moves down to kept.
	var kept, from uint32
	for v := range a.Nodes() {
		row := a.Neighbors[from:a.Starts[v+1]]
		if a.Weights == nil {
			slices.Sort(row)
			kept += uint32(copy(a.Neighbors[kept:], slices.Compact(row)))
		} else {
			links = slices.Grow(links[:0], len(row))
			for i, to := range row {
				links = append(links, link{to, a.Weights[from+uint32(i)]})
			}
			// A stable sort adds the weights in the same order at both ends of an edge.
			slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(a.to, b.to) })
			for i, l := range links {
				if i > 0 && l.to == links[i-1].to {
					a.Weights[kept-1] += l.weight
				} else {
					a.Neighbors[kept] = l.to
					a.Weights[kept] = l.weight
					kept++
				}
			}
		}
		from = a.Starts[v+1]
		a.Starts[v+1] = kept
	}
	a.Neighbors = a.Neighbors[:kept]
	if a.Weights != nil {
		a.Weights = a.Weights[:kept]
	}
}

func (a *Adjacency) describe(loops, merged int, ignoresDirections bool) {
	var parts []string
	if ignoresDirections {
		parts = append(parts, "directions are ignored")
	}
	if loops > 0 {
		parts = append(parts, text.Count(loops, "loop")+" dropped")
	}
	if merged > 0 {
		parts = append(parts, text.Count(merged, "repeated edge")+" merged")
	}
	if merged > 0 && a.Weights != nil {
		parts = append(parts, "weights summed")
	}
	a.Note = strings.Join(parts, ", ")
}

// Simplify gives the graph itself the edges of Simple, and returns its note.
func (g *Graph) Simplify() string {
	a := g.Simple()
	edges := len(a.Neighbors) / 2
	// The lists are new, since another graph may share the old ones.
	g.From = make([]int32, 0, edges)
	g.To = make([]int32, 0, edges)
	g.Weights = nil
	g.Directed = false
	g.inferredDirection = ""
	if a.Weights != nil {
		g.Weights = make([]float64, 0, edges)
	}
	for v := range g.Nodes {
		for i, u := range a.Of(v) {
			if int(u) < v {
				continue
			}
			g.join(v, int(u))
			if a.Weights != nil {
				g.Weights = append(g.Weights, a.Weights[int(a.Starts[v])+i])
			}
		}
	}
	return a.Note
}

package network

import (
	"cmp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
)

// An Adjacency lists each node's neighbors, in order, with no loops and none twice.
type Adjacency struct {
	// The neighbors of node v are Neighbors[Starts[v]:Starts[v+1]].
	Starts    []uint32
	Neighbors []int32
	// Weights goes with Neighbors. It is nil if there are none.
	Weights []float64
	// Note says what was dropped, merged or assumed, if anything was.
	Note string
}

// Nodes returns their number.
func (a *Adjacency) Nodes() int { return len(a.Starts) - 1 }

// Of returns the neighbors of a node.
func (a *Adjacency) Of(node int) []int32 { return a.Neighbors[a.Starts[node]:a.Starts[node+1]] }

// Degree returns their number.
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

func (g *Graph) adjacency(directed bool, weights []float64) *Adjacency {
	a := &Adjacency{Starts: memory.Make[uint32](g.Nodes + 2)}
	each := func(visit func(from, to int32, edge int)) {
		for edge, from := range g.From {
			if to := g.To[edge]; from != to {
				visit(from, to, edge)
				if !directed {
					visit(to, from, edge)
				}
			}
		}
	}
	// The counts go two places on, so that filling moves them into place.
	each(func(from, _ int32, _ int) { a.Starts[from+2]++ })
	for v := range g.Nodes {
		a.Starts[v+2] += a.Starts[v+1]
	}
	listed := int(a.Starts[g.Nodes+1])
	a.Starts, a.Neighbors = a.Starts[:g.Nodes+1], memory.Make[int32](listed)
	if weights != nil {
		a.Weights = memory.Make[float64](listed)
	}
	each(func(from, to int32, edge int) {
		at := a.Starts[from+1]
		a.Starts[from+1], a.Neighbors[at] = at+1, to
		if weights != nil {
			a.Weights[at] = weights[edge]
		}
	})
	a.merge()
	ends := 2
	if directed {
		ends = 1
	}
	a.describe(len(g.From)-listed/ends, (listed-len(a.Neighbors))/ends, directed != g.Directed && g.inferredDirection == "")
	return a
}

// merge sorts each list and merges repeats, in place.
func (a *Adjacency) merge() {
	type link struct {
		to     int32
		weight float64
	}
	var links []link
	kept, from := uint32(0), uint32(0)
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
					kept = kept + 1
				}
			}
		}
		from, a.Starts[v+1] = a.Starts[v+1], kept
	}
	a.Neighbors = a.Neighbors[:kept]
	if a.Weights != nil {
		a.Weights = a.Weights[:kept]
	}
}

func (a *Adjacency) describe(loops, merged int, undirected bool) {
	var parts []string
	if undirected {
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
	weights := g.Weights
	g.From = g.From[:0]
	g.To = g.To[:0]
	g.Weights = nil
	g.Directed = false
	g.inferredDirection = ""
	if a.Weights != nil {
		g.Weights = weights[:0]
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

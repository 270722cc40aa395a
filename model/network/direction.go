package network

import (
	"fmt"
	"math"
	"slices"
)

// direct notes whether the last edge has a direction, in a format where each may or may not.
func (b *builder) direct(directed bool) {
	if directed {
		b.Directed = true
	} else {
		b.twoWay = append(b.twoWay, int32(len(b.From)-1))
	}
}

// settleDirection applies the options to what the file declares.
func (b *builder) settleDirection() {
	if b.options.Undirected {
		b.Directed = false
		b.inferredDirection = ""
		return
	}
	if b.Directed && len(b.twoWay) > 0 && b.reserve(4*b.growth()) {
		b.note("the file mixes directed and undirected edges; each undirected one counts as two, one each way")
		for _, edge := range b.twoWay {
			b.join(int(b.To[edge]), int(b.From[edge]))
			if b.Weights != nil {
				b.Weights = append(b.Weights, b.Weights[edge])
			}
		}
	}
	b.Directed = b.Directed || b.options.Directed
}

// directionIsOpen reports whether neither the file nor the user has said if the edges are one-way.
func (b *builder) directionIsOpen() bool {
	return !b.Directed && !b.options.Directed && !b.options.Undirected && !b.options.FirstRules
}

// assumeDirected makes the graph directed for a reason that the user should hear, where direction matters.
func (b *builder) assumeDirected(reason string) {
	b.Directed = true
	b.inferredDirection = reason + " (--directed or --undirected settles that)"
}

// inferDirection makes a table directed if it lists some pair both ways, as one of origins and destinations does.
func (b *builder) inferDirection() {
	if !b.directionIsOpen() || !b.reserve(4*len(b.From)+8*b.Nodes) {
		return
	}
	if one, other, found := b.findPairBothWays(); found {
		b.assumeDirected(fmt.Sprintf("the table lists %s and %s both ways, so it is directed: every row is one-way", b.ID(one), b.ID(other)))
	}
}

// findPairBothWays returns two nodes with an edge from each to the other, if there are any.
func (g *Graph) findPairBothWays() (one, other int, found bool) {
	// A counting sort groups the edges by their lower end. Each is then known by its higher end, which is
	// negated if the edge runs down from it. The group of node v stops at ends[v].
	ends := make([]uint32, g.Nodes+1)
	for edge, from := range g.From {
		ends[min(from, g.To[edge])+1]++
	}
	for v := range g.Nodes {
		ends[v+1] += ends[v]
	}
	higher := make([]int32, len(g.From))
	for edge, from := range g.From {
		lower, signed := from, g.To[edge]
		if signed < from {
			lower, signed = signed, -from
		}
		higher[ends[lower]] = signed
		ends[lower]++
	}
	// met has, for each higher end, the last lower end plus 1, with the sign of that edge.
	met := make([]int32, g.Nodes)
	start := uint32(0)
	for v := range g.Nodes {
		for _, u := range higher[start:ends[v]] {
			stamp := int32(v + 1)
			if u < 0 {
				u, stamp = -u, -stamp
			}
			if met[u] == -stamp {
				return v, int(u), true
			}
			met[u] = stamp
		}
		start = ends[v]
	}
	return 0, 0, false
}

// foldIfSymmetric keeps each edge once, if a matrix or an adjacency list gives every one from both of its
// ends. It reports whether it did.
func (b *builder) foldIfSymmetric() bool {
	if b.options.Directed || !b.reserve(20*len(b.From)+8*b.Nodes) || !b.isSymmetric() {
		return false
	}
	kept := 0
	for edge, from := range b.From {
		if from > b.To[edge] {
			continue
		}
		b.From[kept], b.To[kept] = from, b.To[edge]
		if b.Weights != nil {
			b.Weights[kept] = b.Weights[edge]
		}
		kept++
	}
	b.From, b.To = b.From[:kept], b.To[:kept]
	if b.Weights != nil {
		b.Weights = b.Weights[:kept]
	}
	return true
}

func (g *Graph) isSymmetric() bool {
	const rounding = 1e-9 // A computed matrix can differ from its transpose in the last digits.
	a := g.adjacency(true, g.weightsOrOnes())
	// Lists are in order, so the edges into a node come up in the order of its own list.
	next := slices.Clone(a.Starts)
	for v := range g.Nodes {
		for i := a.Starts[v]; i < a.Starts[v+1]; i++ {
			u := a.Neighbors[i]
			back := next[u]
			hasLinkBack := back < a.Starts[u+1] && int(a.Neighbors[back]) == v
			if !hasLinkBack || math.Abs(a.Weights[back]-a.Weights[i]) > rounding*math.Abs(a.Weights[i]) {
				return false
			}
			next[u]++
		}
	}
	return true
}

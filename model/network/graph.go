// Package network reads, generates, writes and measures graphs.
package network

import (
	"fmt"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Limits of a graph.
const (
	MaxNodes = 1 << 27
	MaxEdges = 500_000_000
)

// A Graph is as its file or generator gave it, with any loops and parallel edges. Nodes are numbered from
// 0, in the order in which they were first named.
type Graph struct {
	Nodes int
	// IDs are the nodes' names in the file. Nil means their numbers.
	IDs []string
	// Attributes holds other values of the nodes, such as "label", by name. One that a node lacks is empty.
	Attributes map[string][]string

	From, To []int32
	// Weights is nil if there are none. They are finite, but may be negative.
	Weights  []float64
	Directed bool

	// Notes are remarks for the user on how the file was read.
	Notes []string

	// negativeWeight is the error that names the first negative weight, or nil.
	negativeWeight error
	// inferredDirection says why the graph is directed, if neither the file nor the user said so.
	inferredDirection string
	// unread names what the file holds and a Graph does not. otherEdgeAttributes is the part of that list that
	// could have been the weights.
	unread, otherEdgeAttributes []string
	// unnamed marks a matrix without names, whose nodes are known only by their order.
	unnamed bool
	table   nodeTable
}

// ID returns the name of a node in the file.
func (g *Graph) ID(node int) string {
	if g.IDs == nil {
		return strconv.Itoa(node)
	}
	return g.IDs[node]
}

// Label returns a node's label, or else its ID.
func (g *Graph) Label(node int) string {
	for _, attribute := range labelAttributes {
		if labels := g.Attributes[attribute]; labels != nil && labels[node] != "" {
			return labels[node]
		}
	}
	return g.ID(node)
}

var labelAttributes = []string{"label", "name"}

// Find returns the node with an ID, or else the only one with that label.
func (g *Graph) Find(name string) (int, error) {
	if g.IDs == nil {
		if node, err := strconv.Atoi(name); err == nil && node >= 0 && node < g.Nodes {
			return node, nil
		}
	}
	if node := slices.Index(g.IDs, name); node >= 0 {
		return node, nil
	}
	for _, attribute := range labelAttributes {
		labels := g.Attributes[attribute]
		if node := slices.Index(labels, name); node >= 0 && name != "" {
			if other := slices.Index(labels[node+1:], name); other >= 0 {
				return 0, fault.New("several nodes are labeled %q; give an id, such as %s or %s", name, g.ID(node), g.ID(node+1+other))
			}
			return node, nil
		}
	}
	// A name with an accent has two spellings in Unicode, and Index knows both.
	if !norm.NFD.IsNormalString(name) || !norm.NFC.IsNormalString(name) {
		if node, known := g.Index()[name]; known {
			return node, nil
		}
	}
	if node := g.findRespelled(name); node >= 0 {
		return node, nil
	}
	return 0, fault.New("the graph has no node %q%s", name, g.suggestNode(name))
}

// suggestNode ends a message about an unknown name with the nearest known one, if there is one. A number has no
// misspellings, and a very large graph would take too long to search.
func (g *Graph) suggestNode(name string) string {
	const maxNodes = 100_000
	_, err := strconv.Atoi(name)
	if err == nil || g.Nodes > maxNodes {
		return ""
	}
	near := fault.Nearest(name, slices.Concat(g.IDs, g.Attributes["label"], g.Attributes["name"]))
	if near == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %s?", near)
}

// findRespelled returns the node whose id is another spelling of a name, as 1.0 is of 1, or else -1.
func (g *Graph) findRespelled(name string) int {
	key := canonical(unguarded(name))
	if g.IDs != nil {
		return slices.IndexFunc(g.IDs, func(id string) bool { return canonical(id) == key })
	}
	if node := smallNumber(key); node < g.Nodes {
		return node
	}
	return -1
}

// CheckWeights returns an error that names the first negative weight, for a model that uses weights.
func (g *Graph) CheckWeights() error { return g.negativeWeight }

func (g *Graph) note(format string, args ...any) {
	g.Notes = append(g.Notes, fmt.Sprintf(format, args...))
}

func (g *Graph) join(a, b int) {
	g.From = append(g.From, int32(a))
	g.To = append(g.To, int32(b))
}

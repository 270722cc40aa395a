package network

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// This file is for graphs that a program has built, and that no reader has checked.

// Clone returns a deep copy. It fails if the fields do not make a graph, as when an edge leads to no node.
func (g *Graph) Clone() (*Graph, error) {
	if err := g.checkNodes(); err != nil {
		return nil, err
	}
	if err := g.checkEdges(); err != nil {
		return nil, err
	}
	const bytesOfString = 16
	if err := memory.Check(8*(len(g.From)+len(g.Weights)) + bytesOfString*g.Nodes*(1+len(g.Attributes))); err != nil {
		return nil, err
	}
	clone := g.withOwnLists()
	clone.IDs = slices.Clone(g.IDs)
	clone.From = slices.Clone(g.From)
	clone.To = slices.Clone(g.To)
	clone.Weights = slices.Clone(g.Weights)
	for name, values := range g.Attributes {
		clone.Attributes[name] = slices.Clone(values)
	}
	clone.negativeWeight = nil
	if edge := slices.IndexFunc(g.Weights, func(weight float64) bool { return weight < 0 }); edge >= 0 {
		clone.negativeWeight = g.weightError(edge, "is negative")
	}
	return clone, nil
}

// withOwnLists returns a copy that can gain notes and attributes, and that shares its edges and their values.
func (g *Graph) withOwnLists() *Graph {
	shallow := *g
	shallow.Notes = slices.Clone(g.Notes)
	shallow.Attributes = maps.Clone(g.Attributes)
	return &shallow
}

func (g *Graph) checkNodes() error {
	switch {
	case g.Nodes < 1:
		return fault.New("the graph has no nodes")
	case g.Nodes > MaxNodes || len(g.From) > MaxEdges:
		return fault.New("past the limit of %d nodes and %d edges", MaxNodes, MaxEdges)
	case g.IDs != nil && len(g.IDs) != g.Nodes:
		return fault.New("the graph has %d nodes, but %d ids", g.Nodes, len(g.IDs))
	}
	for _, name := range slices.Sorted(maps.Keys(g.Attributes)) {
		if len(g.Attributes[name]) != g.Nodes {
			return fault.New("the graph has %d nodes, but %d values of %s", g.Nodes, len(g.Attributes[name]), name)
		}
	}
	const bytesInSet = 48
	if err := memory.Check(bytesInSet * len(g.IDs)); err != nil {
		return err
	}
	seen := make(map[string]bool, len(g.IDs))
	for _, id := range g.IDs {
		if id == "" || seen[id] {
			return fault.New("each node needs an id of its own, which %q is not", id)
		}
		seen[id] = true
	}
	return nil
}

func (g *Graph) checkEdges() error {
	switch {
	case len(g.From) != len(g.To):
		return fault.New("the edges have %d starts, but %d ends", len(g.From), len(g.To))
	case g.Weights != nil && len(g.Weights) != len(g.From):
		return fault.New("the graph has %d edges, but %d weights", len(g.From), len(g.Weights))
	}
	for edge, from := range g.From {
		if to := g.To[edge]; min(from, to) < 0 || int(max(from, to)) >= g.Nodes {
			return fault.New("edge %d joins %d and %d, but the nodes are 0 to %d", edge, from, to, g.Nodes-1)
		}
	}
	for edge, weight := range g.Weights {
		if !(math.Abs(weight) <= heaviest) {
			return g.weightError(edge, fmt.Sprintf("is not a finite number within the limit of %g", heaviest))
		}
	}
	return nil
}

func (g *Graph) weightError(edge int, complaint string) error {
	from, to := g.ID(int(g.From[edge])), g.ID(int(g.To[edge]))
	return fault.New("the weight %v of the edge from %s to %s %s", g.Weights[edge], from, to, complaint)
}

// With returns the graph as Open would give it under some options. The two share their edges. The name is for messages.
func (g *Graph) With(name string, options Options) (*Graph, error) {
	if err := options.check(); err != nil {
		return nil, fault.Place(name, err)
	}
	switch {
	case options.describesTable() || options.Weight != "":
		return nil, fault.At(name, "--format, --columns, --header, --decimal and --weight-attr are for reading a file, and this graph is in memory")
	case options.Directed && !g.Directed:
		return nil, fault.At("--directed", "the edges of %s have no directions to keep", name)
	}
	opened := g.withOwnLists()
	opened.negativeWeight = fault.Place(name, g.negativeWeight)
	if options.Undirected {
		opened.Directed = false
		opened.inferredDirection = ""
	}
	if err := opened.complete(name, options); err != nil {
		return nil, err
	}
	return opened, nil
}

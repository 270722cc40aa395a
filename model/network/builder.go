package network

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A builder collects a graph for any of the readers.
type builder struct {
	*Graph
	guard
	file    string
	options Options

	// Nodes are looked up by id: small whole numbers in a slice, which holds the node plus 1, and the rest in maps.
	byNumber    []int32
	byShortName map[shortName]int32
	byName      map[string]int32
	// twins has the nodes that a file declares apart, though their ids are two spellings of one, as 1 and 1.0 are.
	twins map[string]int32
	// verbatim says that every spelling is a node of its own.
	verbatim bool
	// declared has, for each node, 0 if the file declared it, and else the line of the edge that named it.
	declared []int32

	// twoWay lists the undirected edges of a file that has directed ones too.
	twoWay []int32
	// unweighted counts the edges that gave no weight.
	unweighted int
	// edgeAttributes are the names seen, for a message.
	edgeAttributes []string
	// marked holds the comments of a table that could be rows of a name such as #flu.
	marked []text.Row
	// surplus is the first attribute of the nodes that was past their limit.
	surplus string
}

const maxAttributes = 64

func newBuilder(file string, options Options) *builder {
	return &builder{
		Graph: &Graph{Attributes: map[string][]string{}}, file: file, options: options,
		byShortName: map[shortName]int32{}, byName: map[string]int32{},
	}
}

func (b *builder) errorf(line int, format string, args ...any) error {
	return fault.At(fault.Line(b.file, line), format, args...)
}

// put sets an entry of a map, which it makes if it is nil.
func put[V int32 | string | []string](entries *map[string]V, name string, value V) {
	if *entries == nil {
		*entries = map[string]V{}
	}
	(*entries)[name] = value
}

// number adds the nodes 1 to n.
func (b *builder) number(n, line int) error {
	if err := b.checkSize(n, 0, line); err != nil {
		return err
	}
	if err := memory.Check(40 * n); err != nil {
		return b.errorf(line, "%v", err)
	}
	b.Nodes = n
	b.IDs = make([]string, n)
	for i := range b.IDs {
		b.IDs[i] = strconv.Itoa(i + 1)
	}
	return nil
}

func (b *builder) checkSize(nodes, edges, line int) error {
	if nodes > MaxNodes || edges > MaxEdges {
		return b.errorf(line, "past the limit of %d nodes and %d edges", MaxNodes, MaxEdges)
	}
	return nil
}

// attribute gives a node a value. There is always room for a label, which GML adds to the others.
func (b *builder) attribute(node int, name, value string) {
	values, known := b.Attributes[name]
	if !known && name != "label" && b.attributesBesidesLabel() >= maxAttributes {
		b.surplus = cmp.Or(b.surplus, name)
		return
	}
	values = b.extend(values, node+1)
	if node < len(values) {
		values[node] = strings.Clone(value)
		b.Attributes[name] = values
	}
}

func (b *builder) attributesBesidesLabel() int {
	if len(b.Attributes["label"]) > 0 {
		return len(b.Attributes) - 1
	}
	return len(b.Attributes)
}

// extend gives an attribute room for so many nodes, unless memory is short.
func (b *builder) extend(values []string, nodes int) []string {
	if nodes <= len(values) {
		return values
	}
	if nodes > cap(values) && !b.reserve(20*nodes) {
		return values
	}
	return append(values, make([]string, nodes-len(values))...)
}

// has reports whether a node has been given an attribute.
func (b *builder) has(node int, name string) bool {
	values := b.Attributes[name]
	return node < len(values) && values[node] != ""
}

// passOver records something in the file that a Graph has no place for.
func (b *builder) passOver(name string) {
	if !slices.Contains(b.unread, name) && len(b.unread) < maxAttributes {
		b.unread = append(b.unread, strings.Clone(name))
	}
}

// These are the results of weightRank, from the worst to the best.
const (
	notAWeight = iota
	fallbackWeight
	preferredWeight
)

// weightRank says how well an attribute of the edges would serve as their weights. The one that the user named is
// the only one that does. If the user named none, "weight" is preferred to "value". It also records the name.
func (b *builder) weightRank(name string) int {
	if !slices.Contains(b.edgeAttributes, name) && len(b.edgeAttributes) < maxAttributes {
		b.edgeAttributes = append(b.edgeAttributes, strings.Clone(name))
	}
	switch {
	case strings.EqualFold(name, cmp.Or(b.options.Weight, "weight")):
		return preferredWeight
	case b.options.Weight == "" && strings.EqualFold(name, "value"):
		return fallbackWeight
	}
	return notAWeight
}

// edge adds an edge. Its weight is empty if it has none.
func (b *builder) edge(from, to int, weight string, line int) error {
	b.join(from, to)
	if weight == "" {
		b.unweighted++
		if b.Weights != nil {
			b.Weights = append(b.Weights, 1)
		}
		return b.checkSize(b.Nodes, len(b.From), line)
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(weight), 64)
	if err != nil {
		return b.errorf(line, "the weight %q is not a number", weight)
	}
	if b.Weights == nil && b.reserve(18*len(b.From)) {
		b.Weights = slices.Repeat([]float64{1}, len(b.From)-1)
	}
	b.Weights = append(b.Weights, value)
	return cmp.Or(b.checkWeight(value, line), b.checkSize(b.Nodes, len(b.From), line))
}

// addWeight reads a weight in a table, where it may have a decimal comma or marks between thousands.
func (b *builder) addWeight(weights *text.Column, field string, line int) error {
	// Most weights are whole, or have the decimal point of those before them, and need no second look.
	if whole := smallNumber(field); whole >= 0 {
		weights.Values = append(weights.Values, float64(whole))
		return nil
	}
	if weights.Mark == '.' {
		if value, err := strconv.ParseFloat(field, 64); err == nil {
			weights.Values = append(weights.Values, value)
			return b.checkWeight(value, line)
		}
	}
	if err := weights.Add(field, line); err != nil {
		return b.errorf(line, "the weight %v", err)
	}
	return b.checkWeight(weights.Values[len(weights.Values)-1], line)
}

// heaviest is the limit on a weight. It keeps sums and squares finite.
const heaviest = 1e100

func (b *builder) checkWeight(value float64, line int) error {
	if !(math.Abs(value) <= heaviest) {
		return b.errorf(line, "the weight %v is not a finite number within the limit of %g", value, heaviest)
	}
	if value < 0 && b.negativeWeight == nil {
		b.negativeWeight = b.errorf(line, "the weight %v is negative", value)
	}
	return nil
}

// checkDeclared refuses an edge to a node that the file never declares.
func (b *builder) checkDeclared() error {
	if node := slices.IndexFunc(b.declared, func(line int32) bool { return line != 0 }); node >= 0 {
		return b.errorf(int(b.declared[node]), "the edge leads to the unknown node %q", b.IDs[node])
	}
	return nil
}

// finish checks and completes the graph, once a reader has added all of the file.
func (b *builder) finish() (*Graph, error) {
	wanted := b.options.Weight
	switch {
	case b.Nodes == 0:
		return nil, fault.At(b.file, "the file holds no nodes")
	case wanted != "" && b.Weights == nil:
		return nil, fault.At(b.file, "no edge has the attribute %q%s", wanted, fault.Suggest(wanted, b.edgeAttributes))
	case b.Weights != nil && b.unweighted > 0:
		b.note("%s with no weight got weight 1", text.Count(b.unweighted, "edge"))
	}
	if b.surplus != "" {
		b.note("the nodes keep %d attributes, so %s and any after it are left out", maxAttributes, b.surplus)
	}
	b.sortOutEdgeAttributes()
	b.settleDirection()
	for name, values := range b.Attributes {
		b.Attributes[name] = b.extend(values, b.Nodes)
	}
	if b.refusal != nil {
		return nil, fault.Place(b.file, b.refusal)
	}
	// IDs that only repeat the nodes' numbers are dropped.
	for node, id := range b.IDs {
		if smallNumber(id) != node {
			return b.Graph, nil
		}
	}
	b.IDs = nil
	return b.Graph, nil
}

// sortOutEdgeAttributes records those that are not the weights.
func (b *builder) sortOutEdgeAttributes() {
	best := fallbackWeight
	for _, name := range b.edgeAttributes {
		best = max(best, b.weightRank(name))
	}
	for _, name := range b.edgeAttributes {
		if b.weightRank(name) < best {
			b.passOver(name)
			b.otherEdgeAttributes = append(b.otherEdgeAttributes, name)
		}
	}
}

package network

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/memory"
	"github.com/epigpu/epigpu/internal/text"
)

// A builder collects a graph for any of the readers.
type builder struct {
	*Graph
	file    string
	options Options

	// Nodes are looked up by id: small whole numbers in a slice, which holds the node plus 1, and the rest in a map.
	byNumber []int32
	byName   map[string]int32
	// declared has, for each node, 0 if the file declared it, and else the line of the edge that named it.
	declared []int32

	// twoWay lists the undirected edges of a file that has directed ones too.
	twoWay     []int32
	unweighted int
	// edgeAttributes are the names seen, for a message.
	edgeAttributes []string
}

const maxAttributes = 64

func newBuilder(file string, options Options) *builder {
	return &builder{Graph: &Graph{Attributes: map[string][]string{}}, file: file, options: options, byName: map[string]int32{}}
}

func (b *builder) errorf(line int, format string, args ...any) error {
	return fault.At(fault.Line(b.file, line), format, args...)
}

// smallNumber returns the value of an id such as 12, or 12.0 as data frames write it, and otherwise -1.
func smallNumber(id string) int {
	if len(id) > 2 && id[len(id)-1] == '0' {
		id = strings.TrimSuffix(id, ".0")
	}
	if id == "" || len(id) > 8 || id[0] == '0' && len(id) > 1 {
		return -1
	}
	n := 0
	for i := range len(id) {
		if id[i] < '0' || id[i] > '9' {
			return -1
		}
		n = 10*n + int(id[i]-'0')
	}
	return n
}

// node returns the number of the node with an id, which it adds if it is new.
func (b *builder) node(id string, line int) int {
	number := smallNumber(id)
	// The slice may outgrow the nodes only so far, so an id can be in the map from before it reached that far.
	if number >= 0 && number < len(b.byNumber) && b.byNumber[number] != 0 {
		return int(b.byNumber[number] - 1)
	}
	if number >= 0 {
		id = strings.TrimSuffix(id, ".0")
	}
	node, known := b.byName[id]
	if !known {
		node, id = int32(b.Nodes), strings.Clone(id)
		b.Nodes, b.IDs, b.declared = b.Nodes+1, append(b.IDs, id), append(b.declared, int32(line))
	}
	if number >= 0 && number < 1<<22+16*b.Nodes {
		if number >= len(b.byNumber) {
			b.byNumber = append(b.byNumber, make([]int32, number+1-len(b.byNumber))...)
		}
		b.byNumber[number] = node + 1
	} else if !known {
		b.byName[id] = node
	}
	return int(node)
}

// declare adds a node that the file lists.
func (b *builder) declare(id string, line int) (int, error) {
	node := b.node(id, line)
	if b.declared[node] == 0 {
		return 0, b.errorf(line, "the node %q is declared twice", id)
	}
	b.declared[node] = 0
	return node, b.checkSize(b.Nodes, 0, line)
}

// number adds the nodes 1 to n.
func (b *builder) number(n, line int) error {
	if err := b.checkSize(n, 0, line); err != nil {
		return err
	}
	if err := memory.Check(40 * n); err != nil {
		return b.errorf(line, "%v", err)
	}
	b.Nodes, b.IDs = n, make([]string, n)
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

func (b *builder) attribute(node int, name, value string) {
	values, known := b.Attributes[name]
	if known || len(b.Attributes) < maxAttributes {
		values = append(values, make([]string, max(node+1-len(values), 0))...)
		values[node] = strings.Clone(value)
		b.Attributes[name] = values
	}
}

// weightRank says how good a name is for the weights: 0 for not at all, and more for better.
func (b *builder) weightRank(name string) int {
	if !slices.Contains(b.edgeAttributes, name) && len(b.edgeAttributes) < maxAttributes {
		b.edgeAttributes = append(b.edgeAttributes, strings.Clone(name))
	}
	switch {
	case b.options.Weight != "" && strings.EqualFold(name, b.options.Weight), b.options.Weight == "" && strings.EqualFold(name, "weight"):
		return 2
	case b.options.Weight == "" && strings.EqualFold(name, "value"):
		return 1
	}
	return 0
}

// edge adds an edge. Its weight is empty if it has none.
func (b *builder) edge(from, to int, weight string, line int) error {
	if b.join(from, to); weight == "" {
		if b.unweighted++; b.Weights != nil {
			b.Weights = append(b.Weights, 1)
		}
		return b.checkSize(b.Nodes, len(b.From), line)
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(weight), 64)
	if err != nil {
		return b.errorf(line, "the weight %q is not a number", weight)
	}
	if b.Weights == nil {
		b.Weights = slices.Repeat([]float64{1}, len(b.From)-1)
	}
	b.Weights = append(b.Weights, value)
	return cmp.Or(b.checkWeight(value, line), b.checkSize(b.Nodes, len(b.From), line))
}

func (b *builder) checkWeight(value float64, line int) error {
	const heaviest = 1e100 // so that sums and squares stay finite
	if !(math.Abs(value) <= heaviest) {
		return b.errorf(line, "the weight %v is not a finite number within the limit of %g", value, heaviest)
	}
	if value < 0 && b.negative == nil {
		b.negative = b.errorf(line, "the weight %v is negative", value)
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

func (b *builder) finish() (*Graph, error) {
	switch wanted := b.options.Weight; {
	case b.Nodes == 0:
		return nil, fault.At(b.file, "the file holds no nodes")
	case wanted != "" && b.Weights == nil:
		return nil, fault.At(b.file, "no edge has the attribute %q%s", wanted, fault.Suggest(wanted, b.edgeAttributes))
	case b.Weights != nil && b.unweighted > 0:
		b.note("%s with no weight got weight 1", text.Count(b.unweighted, "edge"))
	}
	if b.Directed && len(b.twoWay) > 0 {
		b.note("the file mixes directed and undirected edges; each undirected one counts as two, one each way")
		for _, edge := range b.twoWay {
			if b.join(int(b.To[edge]), int(b.From[edge])); b.Weights != nil {
				b.Weights = append(b.Weights, b.Weights[edge])
			}
		}
	}
	b.Directed = b.Directed || b.options.Directed
	for name, values := range b.Attributes {
		b.Attributes[name] = append(values, make([]string, b.Nodes-len(values))...)
	}
	for node, id := range b.IDs {
		if smallNumber(id) != node {
			return b.Graph, nil
		}
	}
	b.IDs = nil
	return b.Graph, nil
}

// direct notes whether the last edge has a direction, in a format where each may or may not.
func (b *builder) direct(directed bool) {
	if directed {
		b.Directed = true
	} else {
		b.twoWay = append(b.twoWay, int32(len(b.From)-1))
	}
}

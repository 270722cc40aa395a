package network

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// A generation is one generator at work. Every choice is made in integers, or in portable arithmetic, so a seed
// gives one graph on every machine. It keeps its first error, so that a generator can read all its keys and then
// check once, with start.
type generation struct {
	*Graph
	// values are the keys of the specification, such as n and k in "regular:n=1000,k=3".
	values *document.Node
	stream random.Stream
	draws  random.Sequence
	err    error
}

// A generator is a family of graphs, and the keys that choose one of them.
type generator struct {
	keys  []string
	build func(*generation)
}

var generators = map[string]generator{
	"regular":  {[]string{"n", "k"}, (*generation).regular},
	"er":       {[]string{"n", "m", "p"}, (*generation).erdosRenyi},
	"ba":       {[]string{"n", "m"}, (*generation).barabasiAlbert},
	"ws":       {[]string{"n", "k", "p"}, (*generation).wattsStrogatz},
	"powerlaw": {[]string{"n", "exponent", "min"}, (*generation).powerLaw},
	"complete": {[]string{"n"}, (*generation).complete},
	"grid":     {[]string{"side"}, (*generation).grid},
	"helix":    {[]string{"side"}, (*generation).helix},
	"cities":   {[]string{"n"}, (*generation).cities},
}

// specPattern matches a specification such as er:n=1000,p=3/1000. A slash makes it a path instead, unless all the
// values are arithmetic.
var specPattern = regexp.MustCompile(`^([a-z]{2,}):([^/\\]*|(\s*\w+\s*=[-+*/().\deE_ ]+,?)+)$`)

// Generators returns the names of the generators.
func Generators() []string { return slices.Sorted(maps.Keys(generators)) }

// IsGenerator reports whether a source names a generator rather than a file.
func IsGenerator(source string) bool {
	match := specPattern.FindStringSubmatch(source)
	return match != nil && generators[match[1]].build != nil
}

func generate(spec string, seed uint64) (*Graph, error) {
	name, list, _ := strings.Cut(spec, ":")
	chosen := generators[name]
	pairs, err := document.Text(list).Pairs()
	if err != nil {
		return nil, fault.New("%s takes %s, as NAME=VALUE", name, strings.Join(chosen.keys, ", "))
	}
	for _, pair := range pairs {
		if !slices.Contains(chosen.keys, pair.Name) {
			return nil, fault.New("%s takes no %s%s", name, pair.Name, fault.Suggest(pair.Name, chosen.keys))
		}
	}
	stream := random.Stream{Seed: seed}
	g := &generation{
		Graph:  &Graph{},
		values: &document.Node{Kind: document.Table, Items: pairs},
		stream: stream,
		draws:  stream.Sequence(0, random.Graph),
	}
	chosen.build(g)
	return g.Graph, g.err
}

func (g *generation) has(key string) bool { return g.values.Get(key) != nil }

func (g *generation) fail(format string, args ...any) {
	if g.err == nil {
		g.err = fault.New(format, args...)
	}
}

func (g *generation) text(key string) string {
	if value := g.values.Get(key); value != nil {
		return value.Text
	}
	g.fail("%s is missing", key)
	return ""
}

// whole returns the value of a key that is a whole number. After an error it returns the least that it may be.
func (g *generation) whole(key string, least, most int) int {
	n, err := arithmetic.IntIn(g.text(key), least, most)
	if err != nil {
		g.fail("%s: %v", key, err)
		return least
	}
	return n
}

// number is whole for a key that may have a fraction.
func (g *generation) number(key string, least, most float64) float64 {
	v, err := arithmetic.Float(g.text(key))
	if err != nil || v < least || v > most {
		g.fail("%s must be a number from %v to %v", key, least, most)
		return least
	}
	return v
}

// reserve reports whether so many bytes fit besides the graph.
func (g *generation) reserve(bytes int) bool {
	if g.err == nil {
		g.err = memory.Check(bytes)
	}
	return g.err == nil
}

// start allocates a graph of some size, and reports whether the generator may go on.
func (g *generation) start(nodes, edges int) bool {
	if nodes > MaxNodes || edges > MaxEdges {
		g.fail("that is past the limit of %d nodes and %d edges", MaxNodes, MaxEdges)
	}
	if g.reserve(32*edges + 16*nodes) {
		g.Nodes = nodes
		g.From = make([]int32, 0, edges)
		g.To = make([]int32, 0, edges)
	}
	return g.err == nil
}

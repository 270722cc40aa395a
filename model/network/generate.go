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

// A generation is one generator at work. Every choice is made in integers, or in portable arithmetic, so
// a seed gives one graph on every machine. Its first error sticks.
type generation struct {
	*Graph
	values *document.Node
	stream random.Stream
	draws  random.Sequence
	err    error
}

var generators = map[string]struct {
	keys []string
	make func(*generation)
}{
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

// specPattern takes a slash for part of a path, unless all values are arithmetic, as in er:n=1000,p=3/1000.
var specPattern = regexp.MustCompile(`^([a-z]{2,}):([^/\\]*|(\s*\w+\s*=[-+*/().\deE_ ]+,?)+)$`)

// Generators returns the names of the generators.
func Generators() []string { return slices.Sorted(maps.Keys(generators)) }

// IsGenerator reports whether a source names a generator rather than a file.
func IsGenerator(source string) bool {
	match := specPattern.FindStringSubmatch(source)
	return match != nil && generators[match[1]].make != nil
}

func generate(spec string, seed uint64) (*Graph, error) {
	name, list, _ := strings.Cut(spec, ":")
	pairs, err := document.Text(list).Pairs()
	if err != nil {
		return nil, fault.New("%s takes %s, as NAME=VALUE", name, strings.Join(generators[name].keys, ", "))
	}
	g := &generation{Graph: &Graph{}, values: &document.Node{Kind: document.Table, Items: pairs}, stream: random.Stream{Seed: seed}}
	for _, pair := range pairs {
		pair.Where = ""
		if !slices.Contains(generators[name].keys, pair.Name) {
			return nil, fault.New("%s takes no %s%s", name, pair.Name, fault.Suggest(pair.Name, generators[name].keys))
		}
	}
	g.draws = g.stream.Sequence(0, random.Graph)
	generators[name].make(g)
	return g.Graph, g.err
}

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

// whole returns a key's value, or after an error the least that it may be.
func (g *generation) whole(key string, least, most int) int {
	n, err := arithmetic.IntIn(g.text(key), least, most)
	if err != nil {
		g.fail("%s: %v", key, err)
		return least
	}
	return n
}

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

// start makes room for a graph, and reports whether to go on.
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

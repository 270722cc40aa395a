package plan

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// A Graph is one that has been opened. It does not change, apart from what is derived from it when first asked for.
type Graph struct {
	// Names has the nodes' ids and attributes. Its edges have been dropped, to save memory.
	Names *network.Graph
	*network.Adjacency
	// Repeats says that some edges were listed several times, and have been merged.
	Repeats bool

	// weighted says that the graph came with weights.
	weighted bool
	// linked marks the cities that have any edge, if only a loop.
	linked []bool
	// rankings holds the nodes in order of each measure of centrality that has been asked for.
	rankings      map[string][]int32
	rankingsMutex sync.Mutex
	// searches counts the calls of Find.
	searches atomic.Int64
	// derived holds a function that returns the value of each Derivation.
	derived sync.Map
}

// A Derivation works something out from a graph, once for all the plans and engines that share that graph.
type Derivation[T any] struct{ Derive func(*Graph) T }

// Of returns the value for a graph. Any goroutine may call it.
func (d *Derivation[T]) Of(g *Graph) T {
	// Callers that race all get the function that was stored first, and that derives the value only once.
	candidate := sync.OnceValue(func() T { return d.Derive(g) })
	stored, _ := g.derived.LoadOrStore(d, candidate)
	derive := stored.(func() T)
	return derive()
}

// nodesByID has the node of each id.
var nodesByID = Derivation[map[string]int32]{Derive: func(g *Graph) map[string]int32 {
	index := make(map[string]int32, len(g.Names.IDs))
	for node, id := range g.Names.IDs {
		index[id] = int32(node)
	}
	return index
}}

// Find returns the node with an id or a label. It goes through all the ids, until an index of them is worth making.
func (g *Graph) Find(name string) (int, error) {
	const searchesWorthAnIndex = 64
	if g.searches.Add(1) > searchesWorthAnIndex {
		if node, isID := nodesByID.Of(g)[name]; isID {
			return int(node), nil
		}
	}
	return g.Names.Find(name)
}

// GraphOptions returns a scenario's keys for reading its graph.
func GraphOptions(s *model.Scenario) network.Options {
	options := network.Options{
		Format:     s.Format,
		Columns:    s.Columns,
		Header:     s.Header,
		Weight:     s.WeightAttr,
		Decimal:    s.Decimal,
		Directed:   s.Directed,
		Undirected: s.Undirected,
		Count:      s.Weights == "count",
		NodeTable:  s.NodeTable,
		NodeColumn: s.NodeColumn,
		FirstRules: s.Rules == model.FirstRules,
	}
	if network.IsGenerator(s.Graph) {
		options.Seed = uint64(*s.Seed)
	}
	return options
}

// CheckNoGraphKeys refuses the keys for reading a graph, in a scenario that has none.
func (p *Plan) CheckNoGraphKeys() error {
	s := p.Scenario
	return p.RefuseAny("this is for reading a graph, and none is given",
		Given("format", s.Format != ""), Given("columns", s.Columns != nil), Given("weight-attr", s.WeightAttr != ""),
		Given("header", s.Header != ""), Given("decimal", s.Decimal != ""), Given("directed", s.Directed),
		Given("undirected", s.Undirected), Given("weights", s.Weights != ""))
}

// GraphName returns a generator whole, or a file without its folder.
func GraphName(source string) string {
	if network.IsGenerator(source) {
		return source
	}
	return filepath.Base(source)
}

// Pin makes the paths of the input files absolute, for a scenario that will be read from another folder.
func Pin(s *model.Scenario) {
	for _, path := range s.Inputs() {
		if full, err := filepath.Abs(*path); err == nil {
			*path = full
		}
	}
}

// OpenGraph opens the scenario's graph: as traffic between cities, or else as simple and undirected.
func (p *Plan) OpenGraph() (err error) {
	s := p.Scenario
	if s.Graph == "" {
		return p.Errorf("graph", "missing: %s needs a file, or a generator such as regular:n=1000,k=4", s.Model)
	}
	p.Graph, err = p.Planner.graph(s, p.Structure == Metapopulation)
	if err != nil {
		return err
	}
	for _, note := range append(slices.Clone(p.Graph.Names.Notes), p.Graph.Note) {
		if note != "" {
			p.NoteOnGraph(note)
		}
	}
	p.Population = p.Graph.Nodes()
	p.Setting = fmt.Sprintf("on %s (%s)", GraphName(s.Graph), text.Count(p.Graph.Nodes(), "node"))
	return nil
}

// graph returns the graph of a scenario, which it opens unless an earlier plan has done so in the same way.
func (planner *Planner) graph(s *model.Scenario, traffic bool) (*Graph, error) {
	options := GraphOptions(s)
	key := fmt.Sprintf("%q %#v %v", s.Graph, options, traffic)
	shelf := &planner.graphs
	if in := s.Memory[s.Graph]; in != nil && s.NodeTable == "" { // The table may be another by the next planner's time.
		shelf = shelfOf(in)
	}
	return shelf.get(key, func() (*Graph, error) {
		read, err := ReadGraph(s, options)
		if err != nil {
			return nil, err
		}
		g, err := newGraph(read, traffic)
		return g, fault.Place(s.Graph, err)
	})
}

// graphBytes returns about the memory that a plan adds to a graph, for rankings and for what models derive from it.
func graphBytes(nodes, links int) int {
	const bytesOfNode, bytesOfLink = 48, 8
	return bytesOfNode*nodes + bytesOfLink*links
}

// citiesBytes returns about the further memory for cities: their counts, their rows of the result, and a route each
// way for each edge.
func citiesBytes(cities, edges int) int {
	const bytesOfCity, bytesOfRoute = 1200, 128
	return bytesOfCity*cities + bytesOfRoute*2*edges
}

// newGraph merges the edges of a graph that has been read, and then drops them.
func newGraph(read *network.Graph, traffic bool) (*Graph, error) {
	g := &Graph{Names: read, weighted: read.Weights != nil, rankings: map[string][]int32{}}
	if traffic {
		if err := memory.Check(citiesBytes(read.Nodes, len(read.From))); err != nil {
			return nil, err
		}
		g.Adjacency = read.Traffic()
		g.linked = make([]bool, read.Nodes)
	} else {
		g.Adjacency = read.Simple()
	}
	listed := 0 // This counts the edges that are not loops.
	for edge, from := range read.From {
		to := read.To[edge]
		if from != to {
			listed++
		}
		if traffic {
			g.linked[from], g.linked[to] = true, true
		}
	}
	g.Repeats = !traffic && listed > len(g.Neighbors)/2
	read.From = nil
	read.To = nil
	read.Weights = nil
	const largeGraph = 1 << 22
	if len(g.Neighbors) > largeGraph {
		debug.FreeOSMemory() // The check below must not count the edges that were just dropped.
	}
	return g, memory.Check(graphBytes(g.Nodes(), len(g.Neighbors)))
}

// NoteOnGraph adds a remark on the graph.
func (p *Plan) NoteOnGraph(note string) { p.Notes = append(p.Notes, p.Scenario.Graph+": "+note) }

// LacksWeights returns the error for a scenario that asks for the weights of a graph that has none.
func (p *Plan) LacksWeights() error {
	return p.Errorf("weights", "the graph has no weights; --weight-attr or --columns may find them")
}

// NoteUnusedWeights remarks on the weights of a graph, for a model in which all edges are alike.
func (p *Plan) NoteUnusedWeights() {
	if p.Graph.Weights != nil {
		p.NoteOnGraph(p.Scenario.Model + " passes over the weights, and takes all edges alike; contact uses them")
	}
}

// ranking returns the nodes from the highest degree or betweenness down.
func (p *Plan) ranking(measure string) ([]int32, error) {
	g := p.Graph
	g.rankingsMutex.Lock()
	defer g.rankingsMutex.Unlock()
	if g.rankings[measure] == nil {
		values, err := p.Planner.centrality(g, measure)
		if err != nil {
			return nil, err
		}
		g.rankings[measure] = network.Rank(values)
	}
	return g.rankings[measure], nil
}

func (planner *Planner) centrality(g *Graph, measure string) ([]float64, error) {
	if measure != "betweenness" {
		return g.Degrees(), nil
	}
	ctx := planner.Context
	if ctx == nil {
		ctx = context.Background()
	}
	return g.Betweenness(ctx, network.Measures{Threads: planner.Threads, Progress: planner.Progress})
}

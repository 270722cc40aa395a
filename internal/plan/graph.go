package plan

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// A Planner makes plans, and opens each graph only once for all of them. The zero value is ready to use.
type Planner struct {
	// Context, Threads and Progress, if set, are for slow work such as ranking nodes by betweenness.
	Context  context.Context
	Threads  int
	Progress func(what string, done, total float64)

	graphs map[string]*Graph
}

// A Graph is one that has been opened. It does not change, apart from what it works out when first asked.
type Graph struct {
	// Names has the nodes' ids and attributes. Its edges have been dropped, to save memory.
	Names *network.Graph
	*network.Adjacency

	// linked marks the cities that have any edge, if only a loop.
	linked []bool
	// weighted says that it came with weights, and repeats that some edges of a simple graph were merged.
	weighted, Repeats bool

	rankings      map[string][]int32
	degreeWeights []float64
	edgeOf        []uint32
	segments      []Segment
	later         map[int32]int32
	sorting       sync.Once
	byDegree      *ByDegree
}

// GraphOptions returns a scenario's keys for reading its graph.
func GraphOptions(s *model.Scenario) network.Options {
	options := network.Options{
		Format: s.Format, Columns: s.Columns, Header: s.Header, Weight: s.WeightAttr, Decimal: s.Decimal,
		Directed: s.Directed, Undirected: s.Undirected, Count: s.Weights == "count",
		NodeTable: s.NodeTable, NodeColumn: s.NodeColumn, FirstRules: s.Rules == model.FirstRules,
	}
	if network.IsGenerator(s.Graph) {
		options.Seed = uint64(*s.Seed)
	}
	return options
}

// CheckNoGraphKeys refuses the keys for reading a graph, in a scenario that has none.
func (p *Plan) CheckNoGraphKeys() error {
	s := p.Scenario
	keys := []struct {
		name  string
		given bool
	}{
		{"format", s.Format != ""}, {"columns", s.Columns != nil}, {"weight-attr", s.WeightAttr != ""}, {"header", s.Header != ""},
		{"decimal", s.Decimal != ""}, {"directed", s.Directed}, {"undirected", s.Undirected}, {"weights", s.Weights != ""},
	}
	for _, key := range keys {
		if key.given {
			return p.Ignoredf(key.name, "this is for reading a graph, and none is given")
		}
	}
	return nil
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

// openGraph opens the scenario's graph: as simple and undirected, or as traffic.
func (p *Plan) openGraph(traffic bool) error {
	s, planner := p.Scenario, p.Planner
	if s.Graph == "" {
		return p.Errorf("graph", "missing: %s needs a file, or a generator such as regular:n=1000,k=4", s.Model)
	}
	options := GraphOptions(s)
	key := fmt.Sprintf("%q %#v %v", s.Graph, options, traffic)
	p.Graph = planner.graphs[key]
	if p.Graph == nil {
		read, err := network.Open(s.Graph, options)
		if err != nil {
			return err
		}
		if p.Graph, err = newGraph(read, traffic); err != nil {
			return fault.Place(s.Graph, err)
		}
		if planner.graphs == nil {
			planner.graphs = map[string]*Graph{}
		}
		planner.graphs[key] = p.Graph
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

// About what a plan adds to a graph: segments, rankings and the numbers of the edges. Cities need more, for
// their counts, their routes and their rows of the result.
const (
	bytesOfNode, bytesOfLink  = 48, 8
	bytesOfCity, bytesOfRoute = 1200, 128
)

// newGraph merges the edges of a graph that has been read, and then drops them.
func newGraph(read *network.Graph, traffic bool) (*Graph, error) {
	g := &Graph{Names: read, weighted: read.Weights != nil, rankings: map[string][]int32{}}
	if traffic {
		if err := memory.Check(bytesOfCity*read.Nodes + bytesOfRoute*2*len(read.From)); err != nil {
			return nil, err
		}
		g.Adjacency = read.Traffic()
		g.linked = make([]bool, read.Nodes)
	} else {
		g.Adjacency = read.Simple()
	}
	links := 0
	for edge, from := range read.From {
		to := read.To[edge]
		if from != to {
			links++
		}
		if traffic {
			g.linked[from], g.linked[to] = true, true
		}
	}
	g.Repeats = !traffic && links > len(g.Neighbors)/2
	read.From = nil
	read.To = nil
	read.Weights = nil
	if len(g.Neighbors) > 1<<22 {
		debug.FreeOSMemory()
	}
	return g, memory.Check(bytesOfNode*g.Nodes() + bytesOfLink*len(g.Neighbors))
}

func (p *Plan) NoteOnGraph(note string) { p.Notes = append(p.Notes, p.Scenario.Graph+": "+note) }

func (p *Plan) LacksWeights() error {
	return p.Errorf("weights", "the graph has no weights; --weight-attr or --columns may find them")
}

// hadWeights reports whether the first release found weights in a graph that has none now, as it did in a column
// of times. Its results recorded that they used them.
func (p *Plan) hadWeights() bool {
	options := GraphOptions(p.Scenario)
	options.FirstRules = true
	then, err := network.Open(p.Scenario.Graph, options)
	return err == nil && then.Weights != nil
}

// NoteUnusedWeights is for a model in which all edges are alike.
func (p *Plan) NoteUnusedWeights() {
	if p.Graph.Weights != nil {
		p.NoteOnGraph(p.Scenario.Model + " passes over the weights, and takes all edges alike; contact uses them")
	}
}

// ranking returns the nodes from the highest degree or betweenness down.
func (p *Plan) ranking(measure string) (_ []int32, err error) {
	g, planner := p.Graph, p.Planner
	if g.rankings[measure] == nil {
		values := g.Degrees()
		if measure == "betweenness" {
			ctx := planner.Context
			if ctx == nil {
				ctx = context.Background()
			}
			if values, err = g.Betweenness(ctx, network.Measures{Threads: planner.Threads, Progress: planner.Progress}); err != nil {
				return nil, err
			}
		}
		g.rankings[measure] = network.Rank(values)
	}
	return g.rankings[measure], nil
}

// EdgeOf numbers the edges, and returns the number for each entry of Neighbors. A plan that needs it has
// called it, so engines may too.
func (g *Graph) EdgeOf() []uint32 {
	if g.edgeOf == nil {
		g.edgeOf = make([]uint32, len(g.Neighbors))
		back, edges := append([]uint32(nil), g.Starts...), uint32(0)
		for v := range g.Nodes() {
			for i := g.Starts[v]; i < g.Starts[v+1]; i++ {
				// Lists are in order, so a node meets its earlier neighbors in the order of its own list.
				if u := g.Neighbors[i]; int(u) > v {
					g.edgeOf[i], g.edgeOf[back[u]] = edges, edges
					back[u], edges = back[u]+1, edges+1
				}
			}
		}
	}
	return g.edgeOf
}

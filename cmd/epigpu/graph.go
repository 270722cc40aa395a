package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

var graphVerbs = []verb{
	{name: "stats", arguments: "GRAPH", summary: "measure a graph's structure", run: statsVerb},
	{name: "convert", arguments: "GRAPH OUTPUT", summary: "write a graph as .gml, .graphml, .csv or a .txt edge list", run: convertVerb},
	{name: "distance", arguments: "GRAPH", summary: "find effective distances along traffic, and the origin of an epidemic", run: distanceVerb},
}

func graphVerb(ctx context.Context, c *command) error {
	if len(c.args) == 0 || c.args[0] == "--help" || c.args[0] == "-h" {
		writeGraphOverview(os.Stdout)
		return nil
	}
	return runNamedVerb(ctx, graphVerbs, "graph ", c.args)
}

// graphKeys are the keys of a scenario that say how to read or generate a graph.
var graphKeys = []string{"format", "columns", "header", "decimal", "weight-attr", "directed", "undirected", "seed"}

// openGraph parses the command line of a graph verb, and opens the graph that its first argument names, or that of the
// example that it names. The verb has graphKeys and some more keys as its flags, which go into a scenario. The weights are
// those that the model with the last of these keys would use.
func (c *command) openGraph(mostArgs int, moreKeys ...string) (*network.Graph, *model.Scenario, []string, error) {
	s := &model.Scenario{Model: firstModel(hasKey("directed")).Name, Memory: c.memory}
	m := firstModel(hasKey(moreKeys[len(moreKeys)-1]))
	c.visibleKeyFlags(m, append(moreKeys, "weights")...)
	c.visibleKeyFlags(describe(s), graphKeys...)
	if source := c.flags.Lookup("source"); source != nil {
		source.Usage = "where distances are measured from: an id or a label; repeatable"
	}
	args, err := c.parse(1, mostArgs)
	if err != nil {
		return nil, nil, nil, err
	}
	c.inputs = append(c.inputs, args[0])
	if err := cmp.Or(c.takeGraph(s, args[0]), c.applyGraphKeys(s, m), c.checkOutputs(&c.outputs, s)); err != nil {
		return nil, nil, nil, err
	}
	isRandom := network.IsGenerator(s.Graph) || s.Weights == "shuffled" || s.Weights == "exponential"
	if s.Seed == nil && isRandom {
		s.Seed = new(models.DrawSeed(s))
		c.warn(fmt.Sprintf("note: the seed is %d", *s.Seed))
	}
	s.Seed = cmp.Or(s.Seed, new(int64(0)))
	g, err := plan.ReadGraph(s, plan.GraphOptions(s))
	if err != nil {
		return nil, nil, nil, err
	}
	note, err := contact.Reweigh(g, s)
	if err != nil {
		return nil, nil, nil, err
	}
	c.printNotesAbout(s.Graph, append(g.Notes, note)...)
	return g, s, args, nil
}

// takeGraph gives a scenario the graph that an argument names. That of an example comes with its seed and its sources.
func (c *command) takeGraph(s *model.Scenario, argument string) error {
	if !isExample(argument) {
		return s.Set("graph", argument)
	}
	example, err := model.ReadExample(argument)
	if err == nil && len(example.Variants) > 0 && example.Graph == "" {
		c.warn("note: this is the graph of the variant " + example.Variants[0].Name)
		example, err = example.Variant(example.Variants[0].Name)
	}
	if err != nil {
		return err
	}
	if example.Graph == "" {
		return fault.New("the example %s has no graph", argument)
	}
	s.Graph, s.Seed, s.Sources = example.Graph, example.Seed, example.Sources
	return nil
}

// applyGraphKeys gives a scenario the keys that were given as flags. Those of the weights are read as another model has them.
func (c *command) applyGraphKeys(s *model.Scenario, weighing model.Model) error {
	weights := &model.Scenario{Model: weighing.Name}
	for _, key := range c.keys {
		to := s
		if key == "weights" || key == "mean-weight" {
			to = weights
		}
		if err := c.applyKey(to, key); err != nil {
			return err
		}
	}
	s.Weights, s.MeanWeight = weights.Weights, weights.MeanWeight
	return nil
}

// quickBetweenness is the most nodes times edges for which a table of nodes has their betweenness unasked.
const quickBetweenness = 5e9

func statsVerb(ctx context.Context, c *command) error {
	var m network.Measures
	c.example = "ba:n=10000,m=3 --paths --betweenness --plot structure.png"
	c.flags.BoolVar(&m.Paths, "paths", false, "also the mean shortest path, and the diameter")
	c.flags.BoolVar(&m.Betweenness, "betweenness", false, "also exact betweenness")
	c.flags.BoolVar(&m.Communities, "communities", false, "also communities, by modularity")
	c.flags.BoolVar(&m.Robustness, "robustness", false, "also the largest component as nodes are removed; --plot implies it")
	c.intFlag(func(k int) { m.PowerLawFrom = k }, "power-law-from", 1, network.MaxNodes, "fit the power law from this degree up (default where it fits best)")
	c.threadsFlag()
	c.jsonFlag()
	c.textFlag(&c.outputs.Nodes, "nodes", "FILE", "write each node's degree, clustering, betweenness and component; - is standard output")
	c.textFlag(&c.outputs.CSV, "csv", "FILE", "the same as --nodes")
	c.plotFlag()
	g, s, _, err := c.openGraph(1, "mean-weight")
	if err != nil {
		return err
	}
	bar := c.newBar()
	if c.outputs.Plot != "" {
		m.Robustness = true
	}
	m.Threads = c.backend.Threads
	m.Seed = uint64(*s.Seed)
	m.Progress = bar.Set
	simple := g.Simple()
	name := plan.GraphName(s.Graph)
	c.printNotesAbout(s.Graph, simple.Note)
	if (c.outputs.Wants("--nodes") || c.outputs.CSV != "") && !m.Betweenness {
		m.Betweenness = float64(g.Nodes)*float64(len(simple.Neighbors)/2) <= quickBetweenness
		if !m.Betweenness {
			c.warn("note: the column betweenness is empty, as it is slow to compute on a graph so large; --betweenness asks for it")
		}
	}
	stats, err := network.Measure(ctx, g, simple, m)
	bar.Clear()
	if err != nil {
		return err
	}
	writeNodes := func(w io.Writer) error { return report.GraphNodesTable(w, g, simple, stats) }
	return errors.Join(
		c.outputs.Deliver("--nodes", writeNodes),
		c.outputs.Deliver("--csv", writeNodes),
		c.outputs.WritePlot(func() chart.Figure { return report.GraphFigure(name, simple, stats) }),
		report.Print(&c.outputs, stats, func(w io.Writer) error { return report.GraphSummary(w, name, stats, m.PowerLawFrom != 0) }))
}

func convertVerb(_ context.Context, c *command) error {
	var path string
	c.example = "regular:n=1000,k=3 regular.graphml --seed 1"
	c.textFlag(&path, "save", "FILE", "the same as OUTPUT; - is standard output, and .gz compresses it")
	simple := c.flags.Bool("simple", false, "drop directions and loops, and merge repeated edges")
	g, s, args, err := c.openGraph(2, "mean-weight")
	if err != nil {
		return err
	}
	byFlag, byArgument := path != "", len(args) == 2
	if byFlag == byArgument {
		return fault.New("name one file to write, as in: epigpu graph convert %s out.graphml", args[0])
	}
	if byArgument {
		path = args[1]
	}
	files := output.Files{{Flag: "OUTPUT", Path: path}}
	if err := files.Check(false, args[:1]); err != nil {
		return err
	}
	if *simple {
		c.printNotesAbout(s.Graph, g.Simplify())
	}
	return output.Write(path, func(w io.Writer) error {
		lost, err := g.Write(w, path)
		c.printNotesAbout(path, lost...)
		return err
	})
}

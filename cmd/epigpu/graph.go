package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/progress"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/models"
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
var graphKeys = []string{"format", "columns", "header", "decimal", "weight-attr", "weights", "directed", "undirected", "seed"}

// openGraph parses the command line of a graph verb, and opens the graph that its first argument names. The verb has
// graphKeys and some more keys as its flags. Their values go into a scenario, of a model that takes them all.
func (c *command) openGraph(mostArgs int, moreKeys ...string) (*network.Graph, *model.Scenario, []string, error) {
	s := &model.Scenario{Model: firstModel(hasKey("directed")).Name}
	for _, key := range describe(s).Keys() {
		if !slices.Contains(graphKeys, key.Name) && !slices.Contains(moreKeys, key.Name) {
			continue
		}
		if key.Name == "source" {
			key.Help = "where distances are measured from: an id or a label; repeatable"
		}
		c.keyFlag(key)
		c.flags.Lookup(key.Name).Hidden = false
	}
	args, err := c.parse(1, mostArgs)
	if err != nil {
		return nil, nil, nil, err
	}
	c.inputs = append(c.inputs, args[0])
	if err := cmp.Or(s.Set("graph", args[0]), c.applyKeys(s), c.checkOutputs(&c.outputs, s)); err != nil {
		return nil, nil, nil, err
	}
	if s.Seed == nil && network.IsGenerator(s.Graph) {
		s.Seed = new(models.DrawSeed(s))
		warn(fmt.Sprintf("note: the seed is %d", *s.Seed))
	}
	s.Seed = cmp.Or(s.Seed, new(int64(0)))
	g, err := network.Open(s.Graph, plan.GraphOptions(s))
	if err != nil {
		return nil, nil, nil, err
	}
	if s.Weights == "file" && g.Weights == nil {
		return nil, nil, nil, fault.At("--weights", "the graph has no weights; --weight-attr or --columns may find them")
	}
	printNotesAbout(s.Graph, g.Notes...)
	return g, s, args, nil
}

func statsVerb(ctx context.Context, c *command) error {
	var m network.Measures
	c.example = "ba:n=10000,m=3 --paths --betweenness --plot structure.png"
	c.flags.BoolVar(&m.Paths, "paths", false, "also the mean shortest path, and the diameter")
	c.flags.BoolVar(&m.Betweenness, "betweenness", false, "also exact betweenness")
	c.flags.BoolVar(&m.Communities, "communities", false, "also communities, by modularity")
	c.flags.BoolVar(&m.Robustness, "robustness", false, "also the largest component as nodes are removed; --plot implies it")
	c.threadsFlag()
	c.jsonFlag()
	c.plotFlag()
	g, s, _, err := c.openGraph(1)
	if err != nil {
		return err
	}
	var bar progress.Bar
	if c.outputs.Plot != "" {
		m.Robustness = true
	}
	m.Threads = c.backend.Threads
	m.Seed = uint64(*s.Seed)
	m.Progress = bar.Set
	simple := g.Simple()
	name := plan.GraphName(s.Graph)
	printNotesAbout(s.Graph, simple.Note)
	stats, err := network.Measure(ctx, g, simple, m)
	bar.Clear()
	if err != nil {
		return err
	}
	return errors.Join(
		c.outputs.WritePlot(func() chart.Figure { return report.GraphFigure(name, simple, stats) }),
		report.Print(&c.outputs, stats, func(w io.Writer) error { return report.GraphSummary(w, name, stats) }))
}

func convertVerb(_ context.Context, c *command) error {
	var path string
	c.example = "regular:n=1000,k=3 regular.graphml --seed 1"
	c.textFlag(&path, "save", "FILE", "the same as OUTPUT; - is standard output, and .gz compresses it")
	simple := c.flags.Bool("simple", false, "drop directions and loops, and merge repeated edges")
	g, s, args, err := c.openGraph(2)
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
		printNotesAbout(s.Graph, g.Simplify())
	}
	return output.Write(path, func(w io.Writer) error {
		lost, err := g.Write(w, path)
		printNotesAbout(path, lost...)
		return err
	})
}

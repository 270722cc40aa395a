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
	{"stats", "GRAPH", "measure a graph's structure", statsVerb},
	{"convert", "GRAPH OUTPUT", "write a graph as .gml, .graphml, .csv or a .txt edge list", convertVerb},
	{"distance", "GRAPH", "find effective distances along traffic, and the origin of an epidemic", distanceVerb},
}

func graphVerb(ctx context.Context, c *command) error {
	if len(c.args) == 0 || c.args[0] == "--help" || c.args[0] == "-h" {
		graphOverview(os.Stdout)
		return nil
	}
	return choose(ctx, graphVerbs, "graph ", c.args)
}

// openGraph parses the command line of a graph verb, and opens the graph that its first argument names.
// The flags for reading it are the keys of a scenario, of a model that takes them all.
func (c *command) openGraph(most int, more ...string) (*network.Graph, *model.Scenario, []string, error) {
	s := &model.Scenario{Model: firstModel(takes("directed")).Name}
	for _, key := range describe(s).Keys() {
		if slices.Contains(append(more, "format", "columns", "header", "decimal", "weight-attr", "weights", "directed", "undirected", "seed"), key.Name) {
			if key.Name == "source" {
				key.Help = "where distances are measured from: an id or a label; repeatable"
			}
			c.keyFlag(key)
			c.flags.Lookup(key.Name).Hidden = false
		}
	}
	args, err := c.parse(1, most)
	if err != nil {
		return nil, nil, nil, err
	}
	if err := cmp.Or(s.Set("graph", args[0]), c.applyKeys(s), c.outputs.Check(args[0])); err != nil {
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
	notes(s.Graph, g.Notes...)
	return g, s, args, nil
}

func notes(about string, all ...string) {
	for _, note := range all {
		if note != "" {
			warn("note: " + about + ": " + note)
		}
	}
}

func statsVerb(ctx context.Context, c *command) error {
	var m network.Measures
	c.example = "ba:n=10000,m=3 --paths --betweenness --plot structure.png"
	c.flags.BoolVar(&m.Paths, "paths", false, "also the mean shortest path, and the diameter")
	c.flags.BoolVar(&m.Betweenness, "betweenness", false, "also exact betweenness")
	c.flags.BoolVar(&m.Communities, "communities", false, "also communities, by modularity")
	c.flags.BoolVar(&m.Robustness, "robustness", false, "also what is left as nodes are removed; --plot implies it")
	c.threadsFlag()
	c.jsonFlag()
	c.plotFlag()
	g, s, _, err := c.openGraph(1)
	if err != nil {
		return err
	}
	var bar progress.Bar
	m.Robustness, m.Threads, m.Seed, m.Progress = m.Robustness || c.outputs.Plot != "", c.backend.Threads, uint64(*s.Seed), bar.Set
	simple, name := g.Simple(), plan.GraphName(s.Graph)
	notes(s.Graph, simple.Note)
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
	c.text(&path, "save", "FILE", "the same as OUTPUT; - is standard output, and .gz packs it")
	simple := c.flags.Bool("simple", false, "drop directions and loops, and merge repeated edges")
	g, s, args, err := c.openGraph(2)
	if err != nil {
		return err
	}
	if (path == "") == (len(args) == 1) {
		return fault.New("name one file to write, as in: epigpu graph convert %s out.graphml", args[0])
	}
	path = cmp.Or(path, args[len(args)-1])
	if err := (output.Files{{Flag: "OUTPUT", Path: path}}).Check(false, args[:1]); err != nil {
		return err
	}
	if *simple {
		notes(s.Graph, g.Simplify())
	}
	return output.Write(path, func(w io.Writer) error {
		lost, err := g.Write(w, path)
		notes(path, lost...)
		return err
	})
}

package main

import (
	"context"
	"errors"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model/network"
)

func distanceVerb(ctx context.Context, c *command) error {
	var arrivalsPath string
	var reading observed.Options
	c.example = "cities:n=200 --seed 1 --source 20 --plot tree.png"
	c.inputFlag(&arrivalsPath, "arrivals", "a table of nodes and times or dates, such as metapop's --nodes; ranks the likely origins")
	c.timeFlags(&reading)
	c.threadsFlag()
	c.jsonFlag()
	c.textFlag(&c.outputs.CSV, "csv", "FILE", "write a row for each node; - is standard output")
	c.plotFlag()
	g, s, _, err := c.openGraph(1, "source", "node-table", "node-column")
	if err != nil {
		return err
	}
	if err := errors.Join(g.CheckWeights(), c.outputs.Check(arrivalsPath)); err != nil {
		return err
	}
	// Each node gets a row of the report, and a place in the search of each thread.
	if err := memory.Check(1000*g.Nodes + 64*len(g.From)); err != nil {
		return fault.Place(s.Graph, err)
	}
	sources := make([]int, len(s.Sources))
	for i, source := range s.Sources {
		if sources[i], err = g.Find(source); err != nil {
			return fault.Place("--source", err)
		}
	}
	var arrivals []float64
	var origins []network.Origin
	traffic := g.Traffic()
	c.printNotesAbout(s.Graph, traffic.Note)
	reading.Decimal = s.Decimal
	switch {
	case arrivalsPath != "":
		if arrivals, origins, err = c.rankOrigins(ctx, g, traffic, arrivalsPath, reading); err != nil {
			return err
		}
	case len(sources) == 0:
		return fault.At("--source", "missing: name a node, or give --arrivals to find the origin")
	case reading.TimeColumn != "" || reading.DateOrder != "":
		return fault.At("--arrivals", "missing: --time-column and --date-order are for reading it")
	}
	if len(sources) == 0 {
		sources = []int{origins[0].Node}
	}
	d := report.NewDistances(plan.GraphName(s.Graph), g, traffic.EffectiveTree(sources...), arrivals, origins)
	return errors.Join(
		c.outputs.Deliver("--csv", d.Table),
		c.outputs.WritePlot(d.Figure),
		report.Print(&c.outputs, d, d.Write),
	)
}

// rankOrigins reads the times of arrival, and returns them with the likely origins, the likeliest first.
func (c *command) rankOrigins(ctx context.Context, g *network.Graph, traffic *network.Adjacency, path string, reading observed.Options) ([]float64, []network.Origin, error) {
	file, err := plan.FileOf(c.memory, path)
	if err != nil {
		return nil, nil, err
	}
	table, err := observed.Read(file, reading)
	if err != nil {
		return nil, nil, err
	}
	arrivals, err := table.Arrivals(g.Index(), g.Nodes)
	if err != nil {
		return nil, nil, err
	}
	bar := c.newBar()
	defer bar.Clear()
	origins, err := traffic.Origins(ctx, arrivals, network.Measures{Threads: c.backend.Threads, Progress: bar.Set})
	if err == nil && len(origins) == 0 {
		err = fault.At(path, "too few points: no node has three or more arrivals that come later with distance")
	}
	return arrivals, origins, err
}

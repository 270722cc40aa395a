package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/format/document"
	"github.com/epigpu/epigpu/internal/store/job"
)

func sweepVerb(ctx context.Context, c *command) error {
	var axes []sweep.Axis
	c.example = "--vary seed=1:5:1 --csv points.csv"
	c.repeatableFlag("vary", "KEY=VALUES", "a key, such as beta or init.R, and a,b,c or from:to:step; repeatable; KEY+KEY varies two together", func(spec string) error {
		axis, err := sweep.ParseAxis(spec)
		axes = append(axes, axis)
		return err
	})
	c.tableFlags["vary"] = func(table *document.Node) error {
		for _, entry := range table.Items {
			axis, err := axisOf(entry)
			if err != nil {
				return err
			}
			axes = append(axes, axis)
		}
		return nil
	}
	c.sweepOutputFlags()
	c.backendFlags()
	c.jsonFlag()
	c.textFlag(&c.outputs.CSV, "csv", "FILE", "write a row for each point; - is standard output")
	c.textFlag(&c.outputs.Outcomes, "outcomes", "FILE", "write a row for each run of each point")
	c.plotFlag()
	c.seriesPlotFlags()
	c.storageFlags()
	c.uselessKeys = []string{"group-by"}
	base, err := c.baseScenario()
	if err != nil {
		return err
	}
	c.addInputsOfAxes(axes, base)
	if err := cmp.Or(c.backend.Check(describe(base)), c.checkOutputs(&c.outputs, base), c.checkStorage(base)); err != nil {
		return err
	}
	bar := c.newBar()
	s, err := sweep.New(c.planner(ctx, &bar), base, c.applyKeys, axes)
	bar.Clear()
	if err != nil {
		return err
	}
	j, err := job.ForSweep(s, c.outputs)
	if err != nil {
		return err
	}
	if err := c.checkAlso(j.UsesSeries()); err != nil {
		return err
	}
	isGivenAsFlag := func(key string) bool { return slices.Contains(c.keys, key) }
	for _, name := range s.Names() {
		if slices.ContainsFunc(strings.Split(name, "+"), isGivenAsFlag) {
			c.warn("note: --vary " + name + " takes the place of its flag")
		}
	}
	c.printNotes(s.Notes)
	return c.runJob(ctx, j, nil)
}

// axisOf takes a list of values, or their spelling on the command line.
func axisOf(entry *document.Node) (sweep.Axis, error) {
	if entry.Kind == document.String {
		return sweep.ParseAxis(entry.Name + "=" + entry.Text)
	}
	values, err := entry.Strings()
	if err != nil {
		return sweep.Axis{}, err
	}
	return sweep.NewAxis(entry.Name, values)
}

func (c *command) sweepOutputFlags() {
	c.textFlag(&c.outputs.Minimize, "minimize", "OUTCOME", "report the sweep's point with the lowest mean of this outcome")
	c.textFlag(&c.outputs.Show, "show", "OUTCOME", "a sweep's outcome to list and draw: also final_R for any compartment, or for gh period, "+
		"transient, cycle_mean_I or cycle_max_I (default: that of --minimize, or the first)")
	c.textFlag(&c.outputs.Series, "series", "FILE", "write the time series of each point of a sweep; --plot then overlays them")
}

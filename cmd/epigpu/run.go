package main

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/base/progress"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/internal/ui/record"
	"github.com/epigpu/epigpu/model"
)

// outputNames are the flags that a merge takes over from its submission.
var outputNames = []string{
	"json", "csv", "outcomes", "trajectories", "nodes", "place-series", "events", "against", "exact", "minimize", "show", "series",
	"plot", "plot-only", "plot-shares", "plot-log", "plot-time",
}

func (c *command) outputFlags() {
	c.jsonFlag()
	c.textFlag(&c.outputs.CSV, "csv", "FILE", "write the time series; - is standard output")
	c.textFlag(&c.outputs.Outcomes, "outcomes", "FILE", "write the outcomes of each run")
	c.textFlag(&c.outputs.Trajectories, "trajectories", "FILE", "write the counts of each run at each time")
	c.textFlag(&c.outputs.Nodes, "nodes", "FILE", "write how likely and how soon each node or city is infected")
	c.showFor["nodes"] = hasKey("graph")
	c.textFlag(&c.outputs.PlaceSeries, "place-series", "FILE", "write the time series of each city, or of each group")
	c.showFor["place-series"] = hasKey("group-by")
	c.textFlag(&c.outputs.Events, "events", "FILE", "write who infected whom, and when")
	c.showFor["events"] = func(m model.Model) bool { return traitsOf(m).ListsInfections }
	c.plotFlag()
	c.seriesPlotFlags()
	c.choiceFlag(&c.outputs.Against, "against", "also solve the matching well-mixed equations, and show them beside the results", "ode")
	c.showFor["against"] = func(m model.Model) bool { return !traitsOf(m).MeanField }
	c.flags.BoolVar(&c.outputs.Exact, "exact", false, "also compute the exact distribution of the final size")
	c.showFor["exact"] = func(m model.Model) bool { return traitsOf(m).ExactFinalSize }
	c.textFlag(&c.outputs.Save, "save", "FILE", "write the final cells: .npy, .rle, .png or .csv")
	c.showFor["save"] = hasKey("load", "individuals")
}

func runVerb(ctx context.Context, c *command) error {
	c.example = "--plot result.png"
	c.backendFlags()
	c.outputFlags()
	film := c.recordFlags()
	c.storageFlags()
	s, err := c.scenario()
	if err != nil {
		return err
	}
	if err := c.checkStorage(s); err != nil {
		return err
	}
	p, err := c.plan(ctx, s)
	if err != nil {
		return err
	}
	if err := c.checkRecording(film, p); err != nil {
		return err
	}
	j, err := job.ForRun(p, c.outputs, c.stored())
	if err != nil {
		return err
	}
	if err := c.checkAlso(j.UsesSeries()); err != nil {
		return err
	}
	j.Filmed = film.Path != ""
	return c.runJob(ctx, j, func(b engine.Backend) error {
		if film.Path == "" {
			return nil
		}
		bar := c.newBar()
		defer bar.Clear()
		film.Progress = bar.Set
		return record.Run(ctx, b, p, j.Time(), *film)
	})
}

// hasKey returns a test for the models that have any of some keys.
func hasKey(names ...string) func(model.Model) bool {
	return func(m model.Model) bool {
		return slices.ContainsFunc(m.Keys(), func(k model.Key) bool { return slices.Contains(names, k.Name) })
	}
}

// showProgress shows a session's progress.
func showProgress(s *run.Session, bar *progress.Bar) {
	s.Pause = func() error {
		bar.Set(report.Progress(s))
		return nil
	}
}

package main

import (
	"context"
	"errors"
	"slices"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/progress"
	"github.com/epigpu/epigpu/internal/record"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

func (c *command) outputFlags() {
	c.jsonFlag()
	c.text(&c.outputs.CSV, "csv", "FILE", "write the time series; - is standard output")
	c.text(&c.outputs.Outcomes, "outcomes", "FILE", "write a row for each run")
	c.text(&c.outputs.Nodes, "nodes", "FILE", "write each node's or city's chance and mean time of infection")
	c.text(&c.outputs.Events, "events", "FILE", "write who infected whom, and when")
	c.relevant["nodes"], c.relevant["events"], c.relevant["save"] = takes("graph"), takes("duration"), takes("load", "individuals")
	c.plotFlag()
	c.choice(&c.outputs.Against, "against", "draw and tabulate the matching well-mixed equations beside it", "ode")
	c.relevant["against"] = func(m model.Model) bool { return m.Name != "ode" }
	c.flags.BoolVar(&c.outputs.Exact, "exact", false, "also work out the exact law of the final size")
	c.relevant["exact"] = func(m model.Model) bool { return m.Name == "reedfrost" }
	c.text(&c.outputs.Save, "save", "FILE", "write the final cells: .npy, .rle, .png or .csv")
}

func runVerb(ctx context.Context, c *command) error {
	c.example = "--plot result.png"
	c.backendFlags()
	c.outputFlags()
	film := c.recordFlags()
	s, err := c.scenario()
	if err != nil {
		return err
	}
	p, err := c.plan(ctx, s)
	if err != nil {
		return err
	}
	if _, err := c.outputs.Schema(p); err != nil {
		return err
	}
	if err := c.checkRecording(film, p); err != nil {
		return err
	}
	b, err := c.backend.Open(describe(s))
	if err != nil {
		return err
	}
	defer backends.Close(b)
	end, err := c.carryOut(ctx, p, b)
	if err != nil || film.Path == "" {
		return err
	}
	var bar progress.Bar
	defer bar.Clear()
	film.Progress = bar.Set
	return record.Shoot(ctx, b, p, end, *film)
}

// carryOut makes all of a plan's runs and writes the outputs, or as much of both as an interruption leaves.
func (c *command) carryOut(ctx context.Context, p *plan.Plan, b engine.Backend) (end float64, err error) {
	schema, err := c.outputs.Schema(p)
	if err != nil {
		return 0, err
	}
	session := run.New(p, schema)
	if c.outputs.Exact {
		if session.Exact, err = run.Exact(ctx, p); err != nil {
			return 0, err
		}
	}
	if err := session.Open(b); err != nil {
		return 0, err
	}
	defer session.Close()
	if err := c.outputs.Attach(session); err != nil {
		return 0, err
	}
	defer c.outputs.Discard()
	var bar progress.Bar
	watch(session, &bar)
	err = session.Advance(ctx, p.Runs)
	bar.Clear()
	interrupted := errors.Is(err, context.Canceled)
	if interrupted {
		err = session.Salvage()
	}
	if err != nil {
		return 0, err
	}
	if session.Totals.Runs == 0 {
		return 0, context.Canceled
	}
	return float64(session.Totals.End) / p.TimeUnits(), finish(interrupted, c.outputs.Write(session), report.Reached(session))
}

// takes returns a test for the models that have any of some keys.
func takes(names ...string) func(model.Model) bool {
	return func(m model.Model) bool {
		return slices.ContainsFunc(m.Keys(), func(k model.Key) bool { return slices.Contains(names, k.Name) })
	}
}

// watch shows a session's progress.
func watch(s *run.Session, bar *progress.Bar) {
	s.Pause = func() error {
		bar.Set(report.Progress(s))
		return nil
	}
}

package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/output"
	"github.com/epigpu/epigpu/internal/progress"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/sweep"
	"github.com/epigpu/epigpu/internal/text"
)

func sweepVerb(ctx context.Context, c *command) error {
	var axes []sweep.Axis
	var minimize, show string
	c.example = "--vary seed=1:5:1 --csv points.csv"
	c.flag("vary", "KEY=VALUES", "a key, such as beta or init.R, and a,b,c or from:to:step; repeatable; KEY+KEY varies two together", func(spec string) error {
		axis, err := sweep.ParseAxis(spec)
		axes = append(axes, axis)
		return err
	})
	c.text(&minimize, "minimize", "OUTCOME", "name the point with the least mean of this")
	c.text(&show, "show", "OUTCOME", "the outcome to list and draw (default: that of --minimize, or the first)")
	c.backendFlags()
	c.jsonFlag()
	c.text(&c.outputs.CSV, "csv", "FILE", "write a row for each point; - is standard output")
	c.plotFlag()
	base, err := c.baseScenario()
	if err != nil {
		return err
	}
	if err := cmp.Or(c.backend.Check(describe(base)), c.outputs.Check(slices.Concat(c.inputs, c.values["graph"], []string{base.Graph})...)); err != nil {
		return err
	}
	var bar progress.Bar
	s, err := sweep.New(c.planner(ctx, &bar), base, c.applyKeys, axes)
	if bar.Clear(); err != nil {
		return err
	}
	if err := cmp.Or(s.CheckOutcome("--minimize", minimize), s.CheckOutcome("--show", show)); err != nil {
		return err
	}
	if err := s.CheckFigure(); err != nil && c.outputs.Plot != "" {
		return err
	}
	for _, name := range s.Names() {
		if slices.ContainsFunc(strings.Split(name, "+"), func(key string) bool { return slices.Contains(c.keys, key) }) {
			warn("note: --vary " + name + " takes the place of its flag")
		}
	}
	for _, note := range s.Points[0].Plan.Notes {
		warn("note: " + note)
	}
	b, err := c.backend.Open(describe(base))
	if err != nil {
		return err
	}
	defer backends.Close(b)
	defer s.Close()
	err = s.Run(ctx, b, func(point int) {
		s.Points[point].Pause = func() error {
			bar.Set(s.Progress())
			return nil
		}
	})
	bar.Clear()
	interrupted := errors.Is(err, context.Canceled)
	if err != nil && !interrupted {
		return err
	}
	s.Balance()
	result := s.Result(minimize, show)
	if result == nil {
		return context.Canceled
	}
	err = errors.Join(output.WriteIf(c.outputs.CSV, result.Table), c.outputs.WritePlot(result.Figure), report.Print(&c.outputs, result, result.Write))
	return finish(interrupted, err, text.Count(result.Points[0].Runs, "run")+" a point")
}

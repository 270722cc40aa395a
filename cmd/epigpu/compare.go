package main

import (
	"cmp"
	"context"

	"github.com/epigpu/epigpu/internal/analysis/compare"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
)

// openSeveral is a variable so that a test can plant a fault in a back end.
var openSeveral = backends.Choice.Several

func compareVerb(ctx context.Context, c *command) error {
	c.listFlag(&c.backend.Names, "backend", "NAME,...", "the back ends (default all); a single one is compared with the reference")
	c.deviceFlag()
	c.threadsFlag()
	c.jsonFlag()
	c.uselessKeys = []string{"also", "quantiles", "group-by"}
	s, err := c.scenario()
	if err != nil {
		return err
	}
	s.Runs = cmp.Or(s.Runs, models.Traits(s).RunsCompared)
	p, err := c.plan(ctx, s)
	if err != nil {
		return err
	}
	opened, err := openSeveral(c.backend, describe(s), c.warn)
	if err != nil {
		return err
	}
	defer backends.Close(opened...)
	bar := c.newBar()
	comparison, err := compare.Run(ctx, p, opened, func(s *run.Session) {
		bar.Clear()
		showProgress(s, &bar)
	})
	bar.Clear()
	if err != nil {
		return err
	}
	if err := report.Print(&c.outputs, comparison, comparison.Write); err != nil {
		return err
	}
	if !comparison.Agree {
		return errReported
	}
	return nil
}

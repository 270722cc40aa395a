package main

import (
	"cmp"
	"context"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/internal/ui/window"
)

func viewVerb(ctx context.Context, c *command) error {
	options := window.Options{Width: 1100, Height: 800, Tell: warn}
	c.backendFlag()
	c.deviceFlag()
	c.threadsFlag()
	c.flags.BoolVar(&options.Compare, "compare", false, "show gpu and cpu side by side, with their difference")
	c.flags.BoolVar(&options.Paused, "paused", false, "start paused")
	c.pixelSizeFlag("window", "size of the window (default 1100x800)", &options.Width, &options.Height)
	c.outputFlags()
	s, err := c.scenario()
	if err != nil {
		return err
	}
	m := describe(s)
	// Unless the user gives a length, the simulation goes on until the window is closed.
	options.Endless = s.Steps == nil && s.Time == nil
	if models.Traits(s).WatchedAsEnsemble {
		options.Endless = s.Runs == 0
		s.Runs = cmp.Or(s.Runs, ensemble.MaxRuns)
	}
	options.Backend = c.backend
	if options.Compare && len(c.backend.Names) == 0 {
		options.Backend.Names = []string{"gpu", "cpu"}
	}
	if options.Plan, err = c.plan(ctx, s); err != nil {
		return err
	}
	if _, err := c.outputs.Schema(options.Plan); err != nil {
		return err
	}
	if err := options.Backend.Check(m); err != nil {
		return err
	}
	if options.Compare && len(options.Backend.Names) > 2 {
		return fault.At("--backend", "the window compares two back ends")
	}
	watched, err := window.Run(ctx, options)
	if engine.IsDeviceError(err) && options.Backend.IsLeftToAuto() {
		options.Backend.TellFallBack(err)
		options.Backend.Names = []string{backends.CPU}
		watched, err = window.Run(ctx, options)
	}
	if err != nil || !c.outputs.Wanted() {
		return err
	}
	// The outputs come from a plain run of what was watched, so the window cannot have changed them.
	if len(options.Backend.Names) > 0 {
		c.backend.Names = options.Backend.Names[:1]
		if c.backend.Names[0] != backends.GPU && c.backend.Names[0] != backends.Auto {
			c.backend.Device = nil // It was that of the other back end of a comparison.
		}
	}
	j, err := job.ForRun(watched.Plan, c.outputs, false)
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx) // That signal was meant for the window, and has closed it.
	}
	return c.runJob(ctx, j, nil)
}

package main

import (
	"cmp"
	"context"
	"os"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/model"
)

// openStored parses the command line of resume or merge, and opens its job under the output flags.
func (c *command) openStored(ctx context.Context, open func(*plan.Planner, string) (*job.Job, error)) (j *job.Job, path string, err error) {
	c.outputFlags()
	c.sweepOutputFlags()
	reported := &model.Scenario{Model: model.Models()[0].Name} // Every model has these keys.
	c.visibleKeyFlags(describe(reported), "quantiles", "also")
	args, err := c.parse(1, 1)
	if err != nil {
		return nil, "", err
	}
	if err := c.applyKeys(reported); err != nil {
		return nil, "", err
	}
	bar := c.newBar()
	j, err = open(c.planner(ctx, &bar), args[0])
	bar.Clear()
	if err != nil {
		return nil, "", err
	}
	j.Outputs.Override(c.outputs)
	s := j.Plan().Scenario
	c.inputs = append(j.Inputs(), args[0])
	err = j.Report(reported.Quantiles, reported.Also)
	err = cmp.Or(err, j.CheckOutputs(), c.checkAlso(j.UsesSeries()), c.checkOutputs(&j.Outputs, s), c.backend.Check(describe(s)))
	if err != nil {
		j.Close()
		return nil, "", err
	}
	if s.Rules == model.FirstRules || reported.Also != nil { // The command that began the work could not give these notes.
		c.printNotes(j.Plan().Notes)
	}
	j.Warn = c.warn
	j.Outputs.Note = c.outputs.Note
	j.Every = cmp.Or(c.checkpointEvery, j.Every, defaultInterval)
	return j, args[0], nil
}

func resumeVerb(ctx context.Context, c *command) error {
	c.example = "work.epigpu --backend cpu"
	c.backendFlags()
	c.checkpointFlags()
	j, path, err := c.openStored(ctx, job.Load)
	if err != nil {
		return err
	}
	j.Checkpoint = cmp.Or(c.checkpoint, path)
	if !output.Same(j.Checkpoint, path) {
		info, err := os.Stat(c.checkpoint)
		if err == nil && info.Size() > 0 {
			j.Close()
			return fault.At("--checkpoint", "%s exists; choose a new file", c.checkpoint)
		}
	}
	return c.runHere(ctx, j, nil)
}

func mergeVerb(ctx context.Context, c *command) error {
	c.example = "shards --csv table.csv"
	c.backendFlags()
	for _, name := range []string{"backend", "device"} {
		c.flags.Lookup(name).Usage = "accepted, but not used: a merge simulates nothing"
	}
	j, _, err := c.openStored(ctx, job.Merge)
	if err != nil {
		return err
	}
	defer j.Close()
	if c.flags.Changed("backend") || c.flags.Changed("device") {
		c.warn("note: a merge simulates nothing, so it uses no back end")
	}
	return j.Run(ctx, nil)
}

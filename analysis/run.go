package analysis

import (
	"cmp"
	"context"

	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/model"
)

// RunOptions say what to give beside the result. Each is named after its flag, and Series after --csv.
type RunOptions struct {
	Series, Outcomes, Trajectories, Nodes, PlaceSeries, Events bool
	// Exact asks for the exact distribution of the final size. Against is "ode" for the matching equations.
	Exact   bool
	Against string
	// Progress, if set, is told how far work has got that takes more than a second.
	Progress Progress
}

// A RunResult is a result with its tables. One that was not asked for is nil.
type RunResult struct {
	*model.Result
	Report
	// Series has a row for each time, and RunOutcomes one for each run.
	Series, RunOutcomes *model.Table `json:"-"`
	// Trajectories has a row for each run and time, Nodes one for each node, PlaceSeries one for each time and city,
	// and Events one for each infection.
	Trajectories, Nodes, PlaceSeries, Events *model.Table `json:"-"`
}

// Run simulates all the runs of a scenario. If the context ends first, Run returns its error, and with that a result
// that is marked as partial if there is anything to report.
func Run(ctx context.Context, b model.Backend, s *model.Scenario, options RunOptions) (*RunResult, error) {
	if err := cmp.Or(public.Check(b, s), checkChoice("--against", options.Against, "ode")); err != nil {
		return nil, err
	}
	p, err := newPlanner(ctx, options.Progress).New(s)
	if err != nil {
		return nil, err
	}
	outputs := keep(map[string]bool{
		"--csv":          options.Series,
		"--outcomes":     options.Outcomes,
		"--trajectories": options.Trajectories,
		"--nodes":        options.Nodes,
		"--place-series": options.PlaceSeries,
		"--events":       options.Events,
	})
	outputs.Exact = options.Exact
	outputs.Against = options.Against
	j, err := job.ForRun(p, outputs, false)
	if err != nil {
		return nil, err
	}
	hasResult, err := runJob(ctx, j, b, options.Progress)
	if !hasResult {
		return nil, err
	}
	kept := outputs.Kept
	return &RunResult{
		Result:       j.Result(),
		Report:       Report{Text: string(kept.Words), Notes: p.Notes},
		Series:       tableOf(kept, "--csv"),
		RunOutcomes:  tableOf(kept, "--outcomes"),
		Trajectories: tableOf(kept, "--trajectories"),
		Nodes:        tableOf(kept, "--nodes"),
		PlaceSeries:  tableOf(kept, "--place-series"),
		Events:       tableOf(kept, "--events"),
	}, err
}

// runJob does a job and closes it. One that was interrupted may have a result beside its error.
func runJob(ctx context.Context, j *job.Job, b model.Backend, progress Progress) (hasResult bool, err error) {
	defer j.Close()
	j.Bar.Elsewhere = func(string, float64, float64) {} // The library prints nothing.
	if progress != nil {
		j.Bar.Elsewhere = progress
	}
	err = j.Run(ctx, public.Of(b))
	if job.IsInterruption(err) {
		return j.Outputs.Kept.JSON != nil, ctx.Err()
	}
	return err == nil, err
}

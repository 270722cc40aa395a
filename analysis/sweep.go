package analysis

import (
	"context"

	"github.com/epigpu/epigpu/internal/analysis/sweep"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/store/job"
	"github.com/epigpu/epigpu/model"
)

// An Axis is a key and the values that a sweep gives it.
type Axis struct {
	// Key is one such as "beta" or "init.R". Several that are joined by + vary together.
	Key string
	// Values are spelled as on the command line. Each may be a range, such as "0.1:0.5:0.1".
	Values []string
}

// SweepOptions say what to vary, and what to give beside the table of points.
type SweepOptions struct {
	Vary             []Axis
	Series, Outcomes bool
	// Minimize names the outcome by whose mean the best point is chosen.
	Minimize string
	// Progress, if set, is told how far work has got that takes more than a second.
	Progress Progress
}

// A SweepResult has a point for each combination of values, with the last axis running fastest.
type SweepResult struct {
	Report
	Points []Point
	// Best is set if the options name an outcome to minimize.
	Best *Point
	// Partial marks a sweep that was interrupted.
	Partial bool
	// Table has a row for each point. Series and RunOutcomes, if they were asked for, have those of each point in turn.
	Table, Series, RunOutcomes *model.Table
}

// A Point is the result at one value of each axis.
type Point struct {
	Values map[string]string
	// Note says why a point cannot run. It then has no Result.
	Note   string
	Result *model.Result
}

func pointOf(p sweep.Point) Point { return Point{Values: p.Values, Note: p.Note, Result: p.Result} }

// Sweep runs a scenario at every combination of some values and of its variants, all with one seed. If the context ends
// first, Sweep returns its error, and with that a partial result if there is anything to report.
func Sweep(ctx context.Context, b model.Backend, s *model.Scenario, options SweepOptions) (*SweepResult, error) {
	if err := public.Check(b, s); err != nil {
		return nil, err
	}
	var axes []sweep.Axis
	for _, given := range options.Vary {
		axis, err := sweep.NewAxis(given.Key, given.Values)
		if err != nil {
			return nil, fault.Place("--vary", err)
		}
		axes = append(axes, axis)
	}
	overrideNothing := func(*model.Scenario) error { return nil }
	points, err := sweep.New(newPlanner(ctx, options.Progress), s, overrideNothing, axes)
	if err != nil {
		return nil, err
	}
	outputs := keep(map[string]bool{"--csv": true, "--series": options.Series, "--outcomes": options.Outcomes})
	outputs.Minimize = options.Minimize
	j, err := job.ForSweep(points, outputs)
	if err != nil {
		return nil, err
	}
	hasResult, err := runJob(ctx, j, b, options.Progress)
	if !hasResult {
		return nil, err
	}

	summary, kept := points.Result(options.Minimize, ""), outputs.Kept
	result := &SweepResult{
		Report:      Report{Text: string(kept.Words), Notes: points.Notes},
		Partial:     summary.Partial,
		Table:       tableOf(kept, "--csv"),
		Series:      tableOf(kept, "--series"),
		RunOutcomes: tableOf(kept, "--outcomes"),
	}
	for _, point := range summary.Points {
		result.Points = append(result.Points, pointOf(point))
	}
	if summary.Best != nil {
		result.Best = new(pointOf(*summary.Best))
	}
	return result, err
}

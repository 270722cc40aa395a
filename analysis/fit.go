package analysis

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/epigpu/epigpu/internal/analysis/fit"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/model"
)

// FitOptions say what to fit, and how to read the data. Each is named after its flag.
type FitOptions struct {
	// Free names what to estimate, such as "beta". Observe has pairs such as "I=in_bed".
	Free, Observe []string
	// Starts is the number of searches, or 0 for the default.
	Starts int

	// Where has conditions such as "region=North".
	Where         []string
	Sum, LineList bool
	Start, Until  string
	Interval      float64

	TimeColumn, DateOrder, Decimal string

	// Progress, if set, is told how far the search has got.
	Progress Progress
}

func (o FitOptions) check() error {
	switch {
	case o.Starts < 0 || o.Starts > fit.MaxStarts:
		return fault.At("--starts", "%d is not from 1 to %d", o.Starts, fit.MaxStarts)
	case o.Interval != 0 && !(o.Interval >= fit.MinInterval && o.Interval <= plan.MaxTime):
		return fault.At("--interval", "%v is not from %v to %v", o.Interval, fit.MinInterval, plan.MaxTime)
	}
	return cmp.Or(checkChoice("--date-order", o.DateOrder, "dmy", "mdy", "ymd"), checkChoice("--decimal", o.Decimal, "point", "comma"))
}

// A FitResult is a fit with its table.
type FitResult struct {
	model.Fit
	Report
	// Fitted has each point of the data beside its fitted value.
	Fitted *model.Table `json:"-"`
}

// Fit finds the values that bring a scenario closest to a table of cases, by least squares. The data are a
// [model.TableInput] or a [model.FileInput]. A search that fails is no error: its result has not Converged.
func Fit(ctx context.Context, b model.Backend, s *model.Scenario, data *model.Input, options FitOptions) (*FitResult, error) {
	if err := cmp.Or(public.Check(b, s), options.check()); err != nil {
		return nil, err
	}
	cases, err := readCases(data, options)
	if err != nil {
		return nil, err
	}
	s, err = s.Clone() // The search gives it a length and a seed.
	if err != nil {
		return nil, err
	}
	search := fit.Options{Free: options.Free, Observe: options.Observe, Starts: options.Starts}
	problem, err := fit.New(newPlanner(ctx, options.Progress), s, cases, search)
	if err != nil {
		return nil, err
	}
	problem.Backend = public.Of(b)
	problem.Progress = options.Progress
	best, err := problem.Solve(ctx)
	if err != nil {
		return nil, err
	}

	outputs := keep(map[string]bool{"--csv": true})
	if err := errors.Join(outputs.Deliver("--csv", best.Table), report.Print(&outputs, best, best.Write)); err != nil {
		return nil, err
	}
	return &FitResult{
		Fit:    best.Fit,
		Report: Report{Text: string(outputs.Kept.Words), Notes: slices.Concat(cases.Notes, best.Notes())},
		Fitted: tableOf(outputs.Kept, "--csv"),
	}, nil
}

func readCases(data *model.Input, o FitOptions) (*observed.Cases, error) {
	if data == nil {
		return nil, fault.At("--data", "missing: give a table of counts")
	}
	name := input.MemoryName("data")
	file, err := plan.FileOf(map[string]*model.Input{name: data}, name)
	if err != nil {
		return nil, err
	}
	reading := observed.Options{TimeColumn: o.TimeColumn, Decimal: o.Decimal, DateOrder: o.DateOrder}
	selection := observed.Selection{Where: o.Where, Sum: o.Sum, LineList: o.LineList, Start: o.Start, Until: o.Until, Interval: o.Interval}
	return observed.ReadCases(file, reading, selection)
}

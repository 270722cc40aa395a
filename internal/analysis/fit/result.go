package fit

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// A Result is the best fit found, and the run that it makes.
type Result struct {
	*model.Result
	Converged bool `json:"converged"`
	// Problem says why it did not, or that the fit is worse than a flat line.
	Problem      string              `json:"problem,omitempty"`
	Parameters   map[string]Estimate `json:"parameters"`
	SumOfSquares float64             `json:"sum_of_squares"`
	Points       int                 `json:"points"`
	R2           float64             `json:"r2"`
	// Agreeing is how many of the Starts ended at these values.
	Starts   int `json:"starts"`
	Agreeing int `json:"agreeing"`
	// Data says which columns, rows and unit of time were used.
	Data observed.Summary `json:"data"`

	problem *Problem
	plan    *plan.Plan
	// searchFailed is false for a search that settled, however poor its fit.
	searchFailed bool
	// The model at the data's times, and at fine ones.
	rows, curve [][]float64
	fine        []float64
}

// An Estimate is a parameter's value. The rest is missing if the data do not settle it.
type Estimate struct {
	Value float64     `json:"value"`
	SE    *float64    `json:"se,omitempty"`
	CI    *[2]float64 `json:"ci,omitempty"`
}

func (f *Problem) describe(m minimum, agreeing int) (_ *Result, err error) {
	r := &Result{Parameters: map[string]Estimate{}, SumOfSquares: m.squares, Points: f.points, Starts: f.Starts, Agreeing: agreeing, Data: f.data, problem: f}
	values := exponentials(m.logs)
	if r.plan, err = f.planAt(values); err != nil {
		return nil, err
	}
	session, err := run.Whole(f.ctx, f.Backend, r.plan, false)
	if err != nil {
		return nil, err
	}
	r.Result = session.Result()
	r.fine = floats.Span(make([]float64, 400), 0, f.times[len(f.times)-1])
	r.rows, err = f.predict(r.plan, f.times)
	if err != nil {
		return nil, err
	}
	r.curve, err = f.predict(r.plan, r.fine)
	if err != nil {
		return nil, err
	}
	spread, size, misfit := r.squares()
	if spread > 0 {
		r.R2 = 1 - m.squares/spread
	}
	errs := f.relativeErrors(m, math.Sqrt(size))
	factor := distuv.StudentsT{Sigma: 1, Nu: float64(f.points - len(values))}.Quantile((1 + r.Confidence) / 2)
	for i, name := range f.Free {
		estimate := Estimate{Value: values[i]}
		if errs != nil {
			se := errs[i] * values[i]
			estimate.SE = &se
			estimate.CI = &[2]float64{values[i] - factor*se, values[i] + factor*se}
		}
		r.Parameters[name] = estimate
	}
	switch {
	case errs == nil:
		r.Problem = "the data do not settle " + strings.Join(f.Free, ", ") + ": a value has run to its limit, or other values fit as well"
	case !m.settled:
		r.Problem = "the search was still moving at its limit of trials"
	}
	r.searchFailed = r.Problem != ""
	// A flat line fits data that are flat themselves exactly, and no model should fail for coming within 1% of them.
	if misfit > spread && (spread > 0 || misfit > 1e-4*size) {
		if r.searchFailed {
			r.Problem += "; "
		}
		r.Problem += "the fit is worse than a flat line through the data: check --observe, --start, --init and --population"
	}
	r.Converged = r.Problem == ""
	return r, nil
}

// squares returns the sums of the squares of the data about each series' mean, about 0, and about the model. They
// leave out a series of one point, which any flat line through it would fit.
func (r *Result) squares() (spread, size, misfit float64) {
	for _, s := range r.problem.series {
		values := s.values()
		if len(values) < 2 {
			continue
		}
		distance := floats.Distance(values, s.fitted(r.rows), 2)
		spread += stat.Variance(values, nil) * float64(len(values)-1)
		size += floats.Dot(values, values)
		misfit += distance * distance
	}
	return spread, size, misfit
}

// Err says why the fit is not to be trusted, or is nil.
func (r *Result) Err() error {
	switch {
	case r.searchFailed:
		return errors.New("the fit did not converge: " + r.Problem)
	case !r.Converged:
		return errors.New(r.Problem)
	}
	return nil
}

func (r *Result) verdict() string {
	switch {
	case r.searchFailed:
		return "NOT CONVERGED: " + r.Problem
	case !r.Converged:
		return fmt.Sprintf("NO FIT, R^2 %.4f: %s", r.R2, r.Problem)
	}
	return fmt.Sprintf("sum of squares %.6g over %s, R^2 %.4f", r.SumOfSquares, text.Count(r.Points, "point"), r.R2)
}

func (r *Result) title() string {
	name, setting := r.plan.Heading()
	return "fit of " + name + " " + setting
}

// Write gives the fit in words.
func (r *Result) Write(w io.Writer) error {
	out := report.Columns(w)
	fmt.Fprintf(out, "%s\n%s\n%d of %s ended here\n\n", r.title(), r.verdict(), r.Agreeing, text.Count(r.Starts, "start"))
	fmt.Fprintf(out, "\tvalue\tstandard error\t%s confidence interval\n", report.Percent(r.Confidence))
	for _, name := range r.problem.Free {
		if e := r.Parameters[name]; e.SE != nil {
			fmt.Fprintf(out, "%s\t%.5g\t%.3g\t%.4g to %.4g\n", name, e.Value, *e.SE, e.CI[0], e.CI[1])
		} else {
			fmt.Fprintf(out, "%s\t%.5g\tunknown\n", name, e.Value)
		}
	}
	if r.R0 != nil {
		fmt.Fprintf(out, "R0\t%.4g\n", *r.R0)
	}
	fmt.Fprintln(out)
	r.Data.Write(out)
	fmt.Fprint(out, "\nThe errors assume that the points scatter alike and independently, which flatters counts of one outbreak.\n")
	return out.Flush()
}

// Table writes a row for each point of the data.
func (r *Result) Table(w io.Writer) error {
	table := output.NewTable(w, false, "time", "series", "observed", "fitted")
	for _, s := range r.problem.series {
		for i, fitted := range s.fitted(r.rows) {
			table.Numbers(s.points[i].Time)
			table.Text(s.Quantity)
			table.Numbers(s.points[i].Value, fitted)
			table.EndRow()
		}
	}
	return table.Flush()
}

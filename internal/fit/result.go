package fit

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/epigpu/epigpu/internal/chart"
	"github.com/epigpu/epigpu/internal/output"
	"github.com/epigpu/epigpu/internal/palette"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/text"
	"github.com/epigpu/epigpu/model"
)

// A Result is the best fit found, and the run that it makes.
type Result struct {
	*model.Result
	Converged bool `json:"converged"`
	// Problem says why it did not.
	Problem      string              `json:"problem,omitempty"`
	Parameters   map[string]Estimate `json:"parameters"`
	SumOfSquares float64             `json:"sum_of_squares"`
	Points       int                 `json:"points"`
	R2           float64             `json:"r2"`
	// Agreeing is how many of the Starts ended at these values.
	Starts   int `json:"starts"`
	Agreeing int `json:"agreeing"`

	problem *Problem
	plan    *plan.Plan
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
	r := &Result{Parameters: map[string]Estimate{}, SumOfSquares: m.squares, Points: f.points, Starts: f.Starts, Agreeing: agreeing, problem: f}
	values := exponentials(m.logs)
	if r.plan, err = f.planAt(values); err != nil {
		return nil, err
	}
	session, err := run.Whole(f.ctx, f.Backend, r.plan, false)
	if err != nil {
		return nil, err
	}
	r.Result, r.fine = session.Result(), floats.Span(make([]float64, 400), 0, f.times[len(f.times)-1])
	if r.rows, err = f.predict(r.plan, f.times); err == nil {
		r.curve, err = f.predict(r.plan, r.fine)
	}
	var spread, size float64
	for _, s := range f.series {
		if len(s.values) > 1 {
			spread, size = spread+stat.Variance(s.values, nil)*float64(len(s.values)-1), size+floats.Dot(s.values, s.values)
		}
	}
	if spread > 0 {
		r.R2 = 1 - m.squares/spread
	}
	errs := f.relativeErrors(m, math.Sqrt(size))
	factor := distuv.StudentsT{Sigma: 1, Nu: float64(f.points - len(values))}.Quantile((1 + r.Confidence) / 2)
	for i, name := range f.Free {
		estimate := Estimate{Value: values[i]}
		if errs != nil {
			se := errs[i] * values[i]
			estimate.SE, estimate.CI = &se, &[2]float64{values[i] - factor*se, values[i] + factor*se}
		}
		r.Parameters[name] = estimate
	}
	switch {
	case errs == nil:
		r.Problem = "the data do not settle " + strings.Join(f.Free, ", ") + ": a value has run to its limit, or other values fit as well"
	case !m.settled:
		r.Problem = "the search was still moving at its limit of trials"
	}
	r.Converged = r.Problem == ""
	return r, err
}

func (r *Result) verdict() string {
	if !r.Converged {
		return "NOT CONVERGED: " + r.Problem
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
	fmt.Fprint(out, "\nThe errors assume that the points scatter alike and independently, which flatters counts of one outbreak.\n")
	return out.Flush()
}

// Table writes a row for each point of the data.
func (r *Result) Table(w io.Writer) error {
	table := output.NewTable(w, false, "time", "series", "observed", "fitted")
	for _, s := range r.problem.series {
		for i, fitted := range s.fitted(r.rows) {
			table.Numbers(r.problem.times[s.at[i]])
			table.Text(s.name)
			table.Numbers(s.values[i], fitted)
			table.EndRow()
		}
	}
	return table.Flush()
}

// Figure draws the data with the fitted curves, and what is left over.
func (r *Result) Figure() chart.Figure {
	curves := chart.Panel{X: chart.Axis{Label: "time"}, Y: chart.Axis{Label: "people"}}
	left := chart.Panel{Title: "data less model", X: curves.X, Y: curves.Y}
	var names []string
	for _, name := range r.problem.Free {
		curves.Title += fmt.Sprintf("%s %.4g   ", name, r.Parameters[name].Value)
	}
	for _, s := range r.problem.series {
		names = append(names, s.name)
	}
	for i, color := range palette.Compartments(names) {
		s, fitted := r.problem.series[i], r.problem.series[i].fitted(r.rows)
		data, line := chart.Line{Name: s.column, Y: s.values, Color: color, Style: chart.Dots}, chart.Line{Name: s.name + ", fitted", X: r.fine, Color: color}
		for _, at := range s.at {
			data.X = append(data.X, r.problem.times[at])
		}
		for _, row := range r.curve {
			line.Y = append(line.Y, s.sum(row))
		}
		if s.fresh {
			line.X, line.Y = data.X, fitted
		}
		curves.Lines = append(curves.Lines, data, line)
		data.Y = floats.SubTo(slices.Clone(fitted), s.values, fitted)
		left.Lines = append(left.Lines, data)
	}
	return chart.Figure{Title: r.title(), Subtitle: r.verdict(), Panels: []chart.Panel{curves, left}}
}

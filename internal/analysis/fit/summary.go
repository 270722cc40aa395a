package fit

import (
	"fmt"
	"io"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
)

// verdict says in one line how good the fit is.
func (r *Result) verdict() string {
	if r.searchFailed {
		return "NOT CONVERGED: " + r.Problem
	}
	if !r.Converged {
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
		e := r.Parameters[name]
		if e.SE != nil {
			fmt.Fprintf(out, "%s\t%.5g\t%.3g\t%.4g to %.4g\n", name, e.Value, *e.SE, e.CI[0], e.CI[1])
		} else {
			fmt.Fprintf(out, "%s\t%.5g\tunknown\n", name, e.Value)
		}
	}
	if r.R0 != nil {
		fmt.Fprintf(out, "R0\t%.4g\n", *r.R0)
	}
	fmt.Fprintln(out)
	if start := r.problem.startTime(r.values); start != 0 {
		fmt.Fprintf(out, "start\t%s; the times of the fitted scenario count from there\n", r.Data.Moment(start))
	}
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

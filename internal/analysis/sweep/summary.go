package sweep

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report"
)

// heading says what was swept, and how much was simulated. The title gives the disease and the population only if
// all points share them.
func (r *Result) heading() (title, extent string) {
	name, setting := r.sweep.Points[0].Plan.Heading()
	for _, point := range r.sweep.Points {
		pointName, pointSetting := point.Plan.Heading()
		if pointName != name || pointSetting != setting {
			name, setting = r.Model, ""
		}
	}
	extent = fmt.Sprintf("%s, %s each, seed %d", text.Count(len(r.Points), "point"), text.Count(r.Points[0].Runs, "run"), r.Seed)
	if r.Partial {
		extent = "PARTIAL, interrupted after " + extent
	}
	return strings.TrimSpace("sweep of " + name + " " + setting), extent
}

// Write gives the shown outcome at each point, and the best point.
func (r *Result) Write(w io.Writer) error {
	out := report.Columns(w)
	title, extent := r.heading()
	fmt.Fprintf(out, "%s\n%s\n%s: %s\n%.3g s\n\n", title, extent, r.Backend, r.Device, r.Seconds)
	if slices.ContainsFunc(r.Points, func(p Point) bool { return p.Runs > 1 }) {
		r.writeEnsembles(out)
	} else {
		r.writeSingleRuns(out)
	}
	if r.Best != nil {
		r.writeBest(out)
	}
	return out.Flush()
}

func (r *Result) writeSingleRuns(out io.Writer) {
	fmt.Fprintf(out, "%s\t%s\n", strings.Join(r.sweep.Names(), "\t"), r.shown)
	for _, point := range r.Points {
		values := strings.Join(r.sweep.Values(point.index), "\t")
		fmt.Fprintf(out, "%s\t%s\n", values, text.Rounded(point.outcome(r.shown).Mean))
	}
}

func (r *Result) writeEnsembles(out io.Writer) {
	fmt.Fprintf(out, "%s\t%s: 95%% of runs lie in\tmean\t%s confidence interval for the mean\n",
		strings.Join(r.sweep.Names(), "\t"), r.shown, report.Percent(r.Points[0].Confidence))
	for _, point := range r.Points {
		values := strings.Join(r.sweep.Values(point.index), "\t")
		o := point.outcome(r.shown)
		low, high := report.CentralRange(o)
		mean, margin := text.PlusMinus(o.Mean, o.CI[1]-o.Mean)
		fmt.Fprintf(out, "%s\t%s to %s\t%s\t%s\n", values, text.Rounded(low), text.Rounded(high), mean, margin)
	}
}

// writeBest names the best point, and counts the others that the runs cannot tell from it.
func (r *Result) writeBest(out io.Writer) {
	best := r.Best.Outcomes[r.Minimize]
	fmt.Fprintf(out, "\nbest: %s, where the mean %s is %s\n", r.sweep.Label(r.Best.index), r.Minimize, text.Rounded(best.Mean))
	overlapping := 0
	for _, point := range r.Points {
		if point.index != r.Best.index && point.outcome(r.Minimize).CI[0] <= best.CI[1] {
			overlapping++
		}
	}
	if overlapping > 0 {
		fmt.Fprintf(out, "Its confidence interval overlaps that of %s.\n", text.Count(overlapping, "other point"))
	}
}

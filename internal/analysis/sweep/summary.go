package sweep

import (
	"fmt"
	"io"
	"math"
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
	extent = fmt.Sprintf("%s, %s each, seed %d", text.Count(len(r.ran), "point"), text.Count(r.ran[0].Runs, "run"), r.Seed)
	if empty := len(r.Points) - len(r.ran); empty > 0 {
		extent += fmt.Sprintf("; %d more cannot run", empty)
	}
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
	r.writePoints(out)
	if r.Best != nil {
		r.writeBest(out)
	} else if r.Minimize != "" {
		fmt.Fprintf(out, "\nNo point has a value of %s.\n", r.Minimize)
	}
	return out.Flush()
}

// hasInterval reports whether the shown measure is a mean over several runs, at any point.
func (r *Result) hasInterval() bool {
	return slices.ContainsFunc(r.ran, func(p Point) bool { return p.Runs > 1 && !math.IsNaN(p.measure(r.shown).SD) })
}

// hasRange reports whether it also has quantiles.
func (r *Result) hasRange() bool {
	return r.hasInterval() && slices.Contains(r.sweep.Outcomes(), r.shown)
}

// writePoints lists the shown measure, with as much of its spread as is known.
func (r *Result) writePoints(out io.Writer) {
	hasInterval, hasRange := r.hasInterval(), r.hasRange()
	interval := report.Percent(r.ran[0].Confidence) + " confidence interval for the mean"
	heading := r.shown
	switch {
	case hasRange:
		heading += ": 95% of runs lie in\tmean\t" + interval
	case hasInterval:
		heading += ": mean\t" + interval
	}
	fmt.Fprintf(out, "%s\t%s\n", strings.Join(r.sweep.Names(), "\t"), heading)
	padding := strings.Repeat("\t", strings.Count(heading, "\t")) // A row with fewer cells would end the columns.
	for _, point := range r.Points {
		o := point.measure(r.shown)
		mean, margin := text.PlusMinus(o.Mean, o.CI[1]-o.Mean)
		cells := text.Rounded(o.Mean)
		switch {
		case point.Result == nil:
			cells = "cannot run" + padding
		case math.IsNaN(o.Mean):
			cells = "none" + padding
		case hasRange:
			low, high := report.CentralRange(o)
			cells = fmt.Sprintf("%s to %s\t%s\t%s", text.Rounded(low), text.Rounded(high), mean, margin)
		case hasInterval:
			cells = mean + "\t" + margin
		}
		fmt.Fprintf(out, "%s\t%s\n", strings.Join(r.sweep.Values(point.index), "\t"), cells)
	}
}

// writeBest names the best point, and counts the others that the runs cannot tell from it.
func (r *Result) writeBest(out io.Writer) {
	best := r.Best.measure(r.Minimize)
	fmt.Fprintf(out, "\nbest: %s, where the %s is %s\n", r.sweep.Label(r.Best.index), r.sweep.qualified(r.Minimize), text.Rounded(best.Mean))
	overlapping := 0
	for _, point := range r.Points {
		if point.index != r.Best.index && point.measure(r.Minimize).CI[0] <= best.CI[1] {
			overlapping++
		}
	}
	if overlapping > 0 {
		fmt.Fprintf(out, "Its confidence interval overlaps that of %s.\n", text.Count(overlapping, "other point"))
	}
}

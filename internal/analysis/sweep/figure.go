package sweep

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// mostLines is the most lines that a sweep of two axes is drawn as. With more, it is a heat map.
const mostLines = 9

// horizontalAxis returns the index of the axis that runs across the figure. It prefers an axis of several numbers,
// then one of a single number, and then one of words. Among equals it takes the first of the longest.
func (s *Sweep) horizontalAxis() int {
	kind := func(a Axis) int { return min(len(a.numbers()), 2) }
	best := 0
	for i, a := range s.Axes {
		b := s.Axes[best]
		if cmp.Or(cmp.Compare(kind(a), kind(b)), cmp.Compare(len(a.Values), len(b.Values))) > 0 {
			best = i
		}
	}
	return best
}

// lines returns the number of combinations of the other axes, each of which makes a line.
func (s *Sweep) lines() int {
	return (len(s.Points) + len(s.Empty)) / len(s.Axes[s.horizontalAxis()].Values)
}

func (s *Sweep) isHeatMap() bool { return len(s.Axes) == 2 && s.lines() > mostLines }

// CheckFigure refuses a sweep that cannot be drawn as some outputs ask.
func (s *Sweep) CheckFigure(o *report.Outputs) error {
	overlays := Overlays(o)
	switch {
	case o.Framing.Only == nil && len(s.Axes) > 2 && s.lines() > 2*mostLines:
		return fault.At("--plot", "three or more varied keys can be drawn as at most %d lines, and this has %d; use --csv", 2*mostLines, s.lines())
	case overlays && len(s.Points) > mostOverlaid:
		return fault.At("--plot", "the time series of at most %d points can be overlaid, and this has %d", mostOverlaid, len(s.Points))
	case o.Framing.Log && s.isHeatMap() && !overlays:
		return fault.At("--plot-log", "this sweep is drawn as a heat map, which has no logarithmic scale")
	}
	return o.Framing.Check(s.Plans()...)
}

// Figure draws the shown measure: as a line, a family of lines, or for two long axes a heat map. It overlays the time
// series if the outputs ask for that.
func (r *Result) Figure(o *report.Outputs) chart.Figure {
	s := r.sweep
	title, extent := r.heading()
	if r.Best != nil {
		extent += "; least " + r.Minimize + " at " + s.Label(r.Best.index)
	}
	f := chart.Figure{Title: title, Subtitle: extent}
	switch {
	case o.Framing.Only != nil:
	case s.isHeatMap():
		f.Panels = append(f.Panels, r.heatMap())
	case o.Framing.Log:
		f.Panels = append(f.Panels, r.linePanel().Logarithmic())
	default:
		f.Panels = append(f.Panels, r.linePanel())
	}
	if Overlays(o) {
		f.Panels = append(f.Panels, r.overlays(o.Framing)...)
	}
	return f
}

func (r *Result) label() string { return strings.ReplaceAll(r.sweep.qualified(r.shown), "_", " ") }

// linePanel draws the mean against the horizontal axis, with a line for each combination of the other axes. Behind
// a single line over numbers, a band shows the spread of the runs.
func (r *Result) linePanel() chart.Panel {
	s := r.sweep
	horizontal := s.horizontalAxis()
	axis := s.Axes[horizontal]
	panel := chart.Panel{X: chart.Axis{Label: axis.Name}, Y: chart.Axis{Label: r.label()}}
	if r.hasInterval() {
		panel.Title = "Bars: " + report.Percent(r.ran[0].Confidence) + " confidence in the mean, not the range of outcomes"
	}
	numbers := axis.numbers()
	style := chart.Marked
	if numbers == nil {
		panel.X.Names = axis.Values
		style = chart.Dots
	} else if strings.HasSuffix(axis.Values[0], "%") {
		panel.X.Label += ", %"
	}
	x := func(p Point) float64 {
		place := s.Position(p.index)[horizontal]
		if numbers == nil {
			return float64(place)
		}
		return numbers[place]
	}
	points := slices.Clone(r.ran)
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(x(a), x(b)) })

	band := chart.Band{Name: "95% of runs", Color: palette.Tint(palette.Line(0), 16)}
	for _, p := range points {
		name := s.lineName(p.index, horizontal)
		at := slices.IndexFunc(panel.Lines, func(l chart.Line) bool { return l.Name == name })
		if at < 0 {
			at = len(panel.Lines)
			panel.Lines = append(panel.Lines, chart.Line{Name: name, Color: palette.Line(at), Style: style})
		}
		o := p.measure(r.shown)
		line := &panel.Lines[at]
		line.X = append(line.X, x(p))
		line.Y = append(line.Y, o.Mean)
		line.Margins = append(line.Margins, o.CI[1]-o.Mean)

		if o.Quantiles == nil {
			continue
		}
		low, high := report.CentralRange(o)
		band.X = append(band.X, x(p))
		band.Low = append(band.Low, low)
		band.High = append(band.High, high)
	}
	if len(panel.Lines) == 1 && numbers != nil && r.hasRange() {
		panel.Bands = []chart.Band{band}
	}
	return panel
}

// lineName names the line that a point lies on, by its values on all axes but the horizontal one.
func (s *Sweep) lineName(point, horizontal int) string {
	var parts []string
	for a, value := range s.Values(point) {
		if a == horizontal {
			continue
		}
		if name := s.Axes[a].Name; name != variantAxis {
			value = name + "=" + value
		}
		parts = append(parts, value)
	}
	return cmp.Or(strings.Join(parts, ", "), "mean")
}

// heatMap draws the mean over the first axis and the second, and marks the best point.
func (r *Result) heatMap() chart.Panel {
	columns, rows := r.sweep.Axes[0], r.sweep.Axes[1]
	heat := &chart.Heat{Label: r.label()}
	for range rows.Values {
		heat.Values = append(heat.Values, slices.Repeat([]float64{math.NaN()}, len(columns.Values)))
	}
	for _, p := range r.Points {
		at := r.sweep.Position(p.index)
		heat.Values[at[1]][at[0]] = p.measure(r.shown).Mean
	}
	if r.Best != nil {
		heat.Marked = (*[2]int)(r.sweep.Position(r.Best.index))
	}
	return chart.Panel{X: chart.Axis{Label: columns.Name, Names: columns.Values}, Y: chart.Axis{Label: rows.Name, Names: rows.Values}, Heat: heat}
}

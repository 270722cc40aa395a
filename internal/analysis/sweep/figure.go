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

const mostLines = 9

// across returns the axis that runs across the figure: of numbers if any is, and then the longest.
func (s *Sweep) across() int {
	rank := func(a Axis) int { return min(len(a.numbers()), 2)*MaxPoints + len(a.Values) }
	best := 0
	for i, a := range s.Axes {
		if rank(a) > rank(s.Axes[best]) {
			best = i
		}
	}
	return best
}

func (s *Sweep) lines() int { return len(s.Points) / len(s.Axes[s.across()].Values) }

// CheckFigure refuses a sweep that cannot be drawn.
func (s *Sweep) CheckFigure() error {
	if len(s.Axes) > 2 && s.lines() > 2*mostLines {
		return fault.At("--plot", "three or more varied keys can be drawn as at most %d lines, and this has %d; use --csv", 2*mostLines, s.lines())
	}
	return nil
}

// Figure draws the shown outcome: as a line, a family of lines, or for two long axes a heat map.
func (r *Result) Figure() chart.Figure {
	s := r.sweep
	title, extent := r.heading()
	if r.Best != nil {
		extent += "; least " + r.Minimize + " at " + s.Label(r.Best.index)
	}
	panel := r.family
	if len(s.Axes) == 2 && s.lines() > mostLines {
		panel = r.heatMap
	}
	return chart.Figure{Title: title, Subtitle: extent, Panels: []chart.Panel{panel()}}
}

func (r *Result) label() string { return "mean " + strings.ReplaceAll(r.shown, "_", " ") }

func (r *Result) family() chart.Panel {
	s, across := r.sweep, r.sweep.across()
	axis := s.Axes[across]
	panel := chart.Panel{X: chart.Axis{Label: axis.Name}, Y: chart.Axis{Label: r.label()}}
	if r.Points[0].Runs > 1 {
		panel.Title = "Bars show how well the mean is known (" + report.Percent(r.Points[0].Confidence) + " confidence), not the range of outcomes"
	}
	numbers, style := axis.numbers(), chart.Marked
	if numbers == nil {
		panel.X.Names, style = axis.Values, chart.Dots
	} else if strings.HasSuffix(axis.Values[0], "%") {
		panel.X.Label += ", %"
	}
	x := func(p Point) float64 {
		if numbers == nil {
			return float64(s.Position(p.index)[across])
		}
		return numbers[s.Position(p.index)[across]]
	}
	range95 := chart.Band{Name: "95% of runs", Color: palette.Tint(palette.Line(0), 16)}
	for _, p := range slices.SortedStableFunc(slices.Values(r.Points), func(a, b Point) int { return cmp.Compare(x(a), x(b)) }) {
		var parts []string
		for a, value := range s.Values(p.index) {
			if a != across {
				parts = append(parts, strings.TrimPrefix(s.Axes[a].Name+"=", variantAxis+"=")+value)
			}
		}
		name := cmp.Or(strings.Join(parts, ", "), "mean")
		at := slices.IndexFunc(panel.Lines, func(l chart.Line) bool { return l.Name == name })
		if at < 0 {
			at = len(panel.Lines)
			panel.Lines = append(panel.Lines, chart.Line{Name: name, Color: palette.Line(at), Style: style})
		}
		line, o := &panel.Lines[at], p.outcome(r.shown)
		line.X = append(line.X, x(p))
		line.Y = append(line.Y, o.Mean)
		line.Margins = append(line.Margins, o.CI[1]-o.Mean)
		range95.X = line.X
		range95.Low = append(range95.Low, o.Quantiles["0.025"])
		range95.High = append(range95.High, o.Quantiles["0.975"])
	}
	if len(panel.Lines) == 1 && numbers != nil && r.Points[0].Runs > 1 {
		panel.Bands = []chart.Band{range95}
	}
	return panel
}

func (r *Result) heatMap() chart.Panel {
	columns, rows := r.sweep.Axes[0], r.sweep.Axes[1]
	heat := &chart.Heat{Label: r.label()}
	for range rows.Values {
		heat.Values = append(heat.Values, slices.Repeat([]float64{math.NaN()}, len(columns.Values)))
	}
	for _, p := range r.Points {
		at := r.sweep.Position(p.index)
		heat.Values[at[1]][at[0]] = p.outcome(r.shown).Mean
	}
	if r.Best != nil {
		heat.Marked = (*[2]int)(r.sweep.Position(r.Best.index))
	}
	return chart.Panel{X: chart.Axis{Label: columns.Name, Names: columns.Values}, Y: chart.Axis{Label: rows.Name, Names: rows.Values}, Heat: heat}
}

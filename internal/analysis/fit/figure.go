package fit

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/format/observed"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// Figure draws the data with the fitted curves, and beside them the residuals.
func (r *Result) Figure(framing report.Framing) chart.Figure {
	curves := chart.Panel{X: chart.Axis{Label: r.Data.Axis()}, Y: chart.Axis{Label: r.countLabel()}}
	residualPanel := chart.Panel{Title: "data less model", X: curves.X, Y: curves.Y}
	for _, name := range r.problem.Free {
		curves.Title += fmt.Sprintf("%s %.4g   ", name, r.Parameters[name].Value)
	}
	var names []string
	for _, s := range r.problem.series {
		names = append(names, s.Quantity)
	}
	for i, color := range palette.Compartments(names) {
		s := r.problem.series[i]
		data := chart.Line{Name: s.Source, Y: s.values(), Color: color, Style: chart.Dots}
		for _, p := range s.points {
			data.X = append(data.X, p.Time)
		}
		line := chart.Line{Name: s.Quantity + ", fitted", Color: color}
		line.X, line.Y = r.fittedCurve(s)
		curves.Lines = append(curves.Lines, data, line)

		residuals := data
		residuals.Y = floats.SubTo(make([]float64, len(data.Y)), data.Y, s.fitted(r.rows))
		residualPanel.Lines = append(residualPanel.Lines, residuals)
	}
	curves = framing.Frame(curves)
	framing.Log = false // Residuals have both signs.
	return chart.Figure{Title: r.title(), Subtitle: r.verdict(), Panels: []chart.Panel{curves, framing.Frame(residualPanel)}}
}

// countLabel names the vertical axis. New cases mean nothing without their interval.
func (r *Result) countLabel() string {
	interval := r.Data.Series[0].Interval
	differs := func(s observed.SeriesSummary) bool { return s.Interval != interval }
	if interval == 0 || slices.ContainsFunc(r.Data.Series, differs) {
		return "people"
	}
	return "new cases per report (usual interval " + r.Data.Length(interval) + ")"
}

// fittedCurve returns the model's line for a series. Incidence has a value only for each report's own interval.
func (r *Result) fittedCurve(s series) (x, y []float64) {
	if s.Measure != observed.Incidence {
		for _, row := range r.curveRows {
			y = append(y, s.sum(row))
		}
		return r.curveTimes, y
	}
	points := slices.Clone(s.points)
	for i, value := range s.fitted(r.rows) {
		points[i].Value = value
	}
	slices.SortFunc(points, observed.ByTime)
	for _, p := range points {
		x = append(x, p.Time)
		y = append(y, p.Value)
	}
	return x, y
}

package sweep

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// mostOverlaid is the limit on the time series in one panel.
const mostOverlaid = 1000

// Overlays reports whether some outputs ask for a figure of the points' time series.
func Overlays(o *report.Outputs) bool {
	f := o.Framing
	return o.Draws() && (o.Wants("--series") || f.Only != nil || f.Shares || f.HasStretch())
}

// overlays draws a panel for each column, with a line for each point. By default those are the compartment of the first
// cases, and the columns of the key also.
func (r *Result) overlays(framing report.Framing) []chart.Panel {
	names := framing.Only
	if names == nil {
		for _, p := range r.sweep.Plans() {
			names = report.AppendNew(names, p.Compartments[p.FirstCase])
			names = report.AppendNew(names, p.Scenario.Also...)
		}
	}
	panels := make([]chart.Panel, len(names))
	scale, values := r.sweep.colorScale()
	for i, point := range r.ran {
		p, series := point.session.Plan, point.session.Series()
		line := chart.Line{Name: r.sweep.lineName(point.index, -1), X: series.Times, Color: palette.Line(i)}
		if scale != nil {
			line.Name = ""
			line.Color = scale.Color(values[r.sweep.Position(point.index)[r.sweep.horizontalAxis()]])
		}
		for c, name := range names {
			column := series.Column(name)
			if column == nil {
				continue
			}
			line.Y = floats.ScaleTo(make([]float64, len(column.Mean)), 1/framing.Divisor(p, name), column.Mean)
			panel := &panels[c]
			panel.Title, panel.X, panel.Y, panel.Scale = report.ColumnTitle(p, name), report.TimeAxis(p), framing.Axis(p, name), scale
			if point.Runs > 1 {
				panel.Title += ", mean of the runs"
			}
			panel.Lines = append(panel.Lines, line)
		}
	}
	for c := range panels {
		panels[c] = framing.Frame(panels[c])
	}
	return panels
}

// colorScale returns one over the values of the horizontal axis, if those are numbers and there are too many points for
// a legend.
func (s *Sweep) colorScale() (scale *chart.ColorScale, values []float64) {
	axis := s.Axes[s.horizontalAxis()]
	values = axis.numbers()
	if len(s.Points) <= mostLines || len(values) < 2 || slices.Min(values) == slices.Max(values) {
		return nil, nil
	}
	return &chart.ColorScale{Label: axis.Name, Low: slices.Min(values), High: slices.Max(values)}, values
}

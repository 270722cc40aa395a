package report

import (
	"image/color"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// Figure draws a single run as its counts over time, and an ensemble as fans and a histogram.
func Figure(s *run.Session) chart.Figure {
	p := s.Plan
	f := chart.Figure{Title: p.Title(), Subtitle: extent(p, s.Result()), Panels: Panels(s)}
	if tree := p.EffectiveTree(); tree != nil {
		f.Panels = append(f.Panels, ArrivalsPanel(tree, p.Arrivals(s.Totals)))
	}
	return f
}

// Panels returns the panels of a figure that every model has.
func Panels(s *run.Session) (panels []chart.Panel) {
	p := s.Plan
	series := s.Series()
	colors := palette.Compartments(s.Plan.Columns)
	if s.Totals.Single {
		panels = []chart.Panel{Curves(p, series)}
		for c := 0; s.Against != nil && c < len(p.Compartments); c++ {
			panels[0].Lines = append(panels[0].Lines, chart.Line{Name: p.Columns[c] + ", ode", X: s.Against.Times, Y: s.Against.Column(p, c), Color: colors[c], Style: chart.Dashed})
		}
	}
	for _, c := range featured(p) {
		if s.Totals.Single {
			break
		}
		if p.Columns[c] == plan.CasesColumn {
			colors[c] = palette.Line(0)
		}
		fan := Fan(p, series, c, colors[c])
		if column := s.Against.Column(p, c); column != nil {
			fan.Lines = append(fan.Lines, chart.Line{Name: "ode", X: s.Against.Times, Y: column, Color: palette.Accent})
		}
		panels = append(panels, fan)
	}
	if p.HasFinalSize() && !s.Totals.Single || s.Exact != nil {
		panels = append(panels, FinalSizes(s))
	}
	if p.MeanField {
		panels = append(panels, Portrait(OtherStarts(p, series.Times[len(series.Times)-1]), series.Columns[p.Susceptible].Mean, series.Columns[p.FirstCase].Mean))
	}
	return panels
}

func timeAxis(p *plan.Plan) chart.Axis {
	if !p.Stepped {
		return chart.Axis{Label: "time"}
	}
	return chart.Axis{Label: "step"}
}

// Curves draws the count of each compartment, or its mean.
func Curves(p *plan.Plan, series *run.Series) chart.Panel {
	panel := chart.Panel{X: timeAxis(p), Y: chart.Axis{Label: "people"}}
	for c, color := range palette.Compartments(p.Columns)[:len(series.Columns)] {
		if column := series.Columns[c]; column.Name != plan.CasesColumn {
			panel.Lines = append(panel.Lines, chart.Line{Name: column.Name, X: series.Times, Y: column.Mean, Color: color})
		}
	}
	return panel
}

// featured returns the columns that get a fan: the susceptible, the first cases' compartment, and those that are not
// compartments. A model with no final size shows all its compartments instead.
func featured(p *plan.Plan) []int {
	columns := []int{p.Susceptible, p.FirstCase}
	for c := range p.Columns {
		isCompartment := c < len(p.Compartments)
		if !isCompartment || !p.HasFinalSize() && !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// Fan draws the spread of one column over the runs. It leaves out the confidence interval for the mean,
// which would be taken for one more range of outcomes.
func Fan(p *plan.Plan, series *run.Series, c int, color color.RGBA) chart.Panel {
	column, times := series.Columns[c], series.Times
	quantile := func(thousandths int64) []float64 { return column.Quantiles[slices.Index(run.Quantiles, thousandths)] }
	panel := chart.Panel{Title: column.Name, X: timeAxis(p), Y: chart.Axis{Label: "people"}, Bands: []chart.Band{
		{Name: "95% of runs", X: times, Low: quantile(25), High: quantile(975), Color: palette.Tint(color, 16)},
		{Name: "50%", X: times, Low: quantile(250), High: quantile(750), Color: palette.Tint(color, 38)},
	}}
	if column.Name == plan.CasesColumn {
		panel.Title = "cumulative cases"
	}
	for i, path := range column.Paths {
		line := chart.Line{X: times, Y: path, Color: color, Style: chart.Faint}
		if i == 0 {
			line.Name = text.Count(len(column.Paths), "run")
		}
		panel.Lines = append(panel.Lines, line)
	}
	panel.Lines = append(panel.Lines,
		chart.Line{Name: "median", X: times, Y: quantile(500), Color: color},
		chart.Line{Name: "mean", X: times, Y: column.Mean, Color: palette.Ink, Style: chart.Dashed})
	return panel
}

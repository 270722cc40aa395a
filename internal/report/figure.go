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

// Figure draws a single run as its counts over time, and an ensemble as fan charts and a histogram.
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
	if s.Totals.Single {
		panels = append(panels, singleRunPanel(s, series))
	} else {
		panels = append(panels, ensemblePanels(s, series)...)
	}
	hasSizes := p.HasFinalSize() && !s.Totals.Single
	if hasSizes || s.Exact != nil {
		panels = append(panels, FinalSizes(s))
	}
	if p.MeanField {
		end := series.Times[len(series.Times)-1]
		susceptible := series.Columns[p.Susceptible].Mean
		infected := series.Columns[p.FirstCase].Mean
		panels = append(panels, Portrait(OtherStarts(p, end), susceptible, infected))
	}
	return panels
}

// singleRunPanel draws the curves of a run, and with dashes those of the matching equations, if the session has them.
func singleRunPanel(s *run.Session, series *run.Series) chart.Panel {
	p := s.Plan
	panel := Curves(p, series)
	if s.Against == nil {
		return panel
	}
	colors := palette.Compartments(p.Columns)
	for c, name := range p.Compartments {
		line := chart.Line{Name: name + ", ode", X: s.Against.Times, Y: s.Against.Column(p, c), Color: colors[c], Style: chart.Dashed}
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}

// ensemblePanels draws the fan charts of an ensemble, each with the matching equations if the session has them.
func ensemblePanels(s *run.Session, series *run.Series) (panels []chart.Panel) {
	p := s.Plan
	colors := palette.Compartments(p.Columns)
	for _, c := range fanColumns(p) {
		if p.Columns[c] == plan.CasesColumn {
			colors[c] = palette.Line(0)
		}
		fan := Fan(p, series, c, colors[c])
		if column := s.Against.Column(p, c); column != nil {
			fan.Lines = append(fan.Lines, chart.Line{Name: "ode", X: s.Against.Times, Y: column, Color: palette.Accent})
		}
		panels = append(panels, fan)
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
		column := series.Columns[c]
		if column.Name != plan.CasesColumn {
			panel.Lines = append(panel.Lines, chart.Line{Name: column.Name, X: series.Times, Y: column.Mean, Color: color})
		}
	}
	return panel
}

// fanColumns returns the columns that get a fan chart: the susceptible compartment, that of the initial cases, and
// the columns that are not compartments. A model with no final size shows all its compartments.
func fanColumns(p *plan.Plan) []int {
	columns := []int{p.Susceptible, p.FirstCase}
	for c := range p.Columns {
		isCompartment := c < len(p.Compartments)
		if !isCompartment || !p.HasFinalSize() && !slices.Contains(columns, c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// Fan draws the fan chart of one column: bands between quantiles of the runs. It leaves out the confidence interval
// for the mean, which would be taken for one more range of outcomes.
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

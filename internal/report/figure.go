package report

import (
	"image/color"
	"slices"

	"github.com/epigpu/epigpu/internal/chart"
	"github.com/epigpu/epigpu/internal/palette"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/text"
)

// Figure draws a single run as its counts over time, and an ensemble as fans and a histogram.
func Figure(s *run.Session) chart.Figure {
	p, series := s.Plan, s.Series()
	f := chart.Figure{Title: p.Title(), Subtitle: extent(p, s.Result())}
	if s.Totals.Single {
		if f.Panels = []chart.Panel{Curves(p, series)}; s.Exact != nil {
			f.Panels = append(f.Panels, FinalSizes(s))
		}
		return f
	}
	colors := palette.Compartments(p.Columns)
	for _, c := range featured(p) {
		f.Panels = append(f.Panels, Fan(p, series, c, colors[c]))
	}
	if p.HasFinalSize() {
		f.Panels = append(f.Panels, FinalSizes(s))
	}
	return f
}

func timeAxis(p *plan.Plan) chart.Axis {
	if p.Continuous != nil {
		return chart.Axis{Label: "time"}
	}
	return chart.Axis{Label: "step"}
}

// Curves draws the count of each compartment, or its mean.
func Curves(p *plan.Plan, series *run.Series) chart.Panel {
	panel := chart.Panel{X: timeAxis(p), Y: chart.Axis{Label: "people"}}
	for c, color := range palette.Compartments(p.Columns)[:len(series.Columns)] {
		if column := series.Columns[c]; column.Name != "cases" {
			panel.Lines = append(panel.Lines, chart.Line{Name: column.Name, X: series.Times, Y: column.Mean, Color: color})
		}
	}
	return panel
}

// featured returns the columns that get a fan: S, I, and those that are not compartments.
func featured(p *plan.Plan) []int {
	columns := []int{0, 1}
	if p.Disease != nil {
		columns = []int{p.Disease.Susceptible, p.Disease.FirstCase}
	}
	if !p.HasFinalSize() {
		columns = append(columns, 2)
	}
	for c := len(p.Compartments); c < len(p.Columns); c++ {
		columns = append(columns, c)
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
	if column.Name == "cases" {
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

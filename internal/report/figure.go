package report

import (
	"image/color"
	"slices"

	"github.com/epigpu/epigpu/internal/chart"
	"github.com/epigpu/epigpu/internal/ensemble"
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
		f.Panels = []chart.Panel{Curves(p, series)}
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

func timeAxis(*plan.Plan) chart.Axis { return chart.Axis{Label: "step"} }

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

// FinalSizes draws the histogram of the final size.
func FinalSizes(s *run.Session) chart.Panel {
	const mostBars = 125
	bins := slices.Collect(s.Totals.Outcome[0].Bins())
	low, high := bins[0].Low, bins[len(bins)-1].High
	width := max((high-low)/mostBars+1, 4*(high-bins[len(bins)-1].Low))
	edges, shares := make([]float64, (high-low)/width+2), make([]float64, (high-low)/width+1)
	for i := range edges {
		edges[i] = float64(low+int64(i)*width) - 0.5
	}
	for _, bin := range bins {
		spread(shares, bin, low, width, 100/float64(s.Totals.Runs))
	}
	r := s.Result()
	mean, o := r.Outcomes["final_size"].Mean, r.Outbreaks
	return chart.Panel{
		Title: "final size: " + Percent(o.Minor.Share) + " minor outbreaks, " + Percent(o.Major.Share) + " major",
		X:     chart.Axis{Label: "cases, in bars of " + text.Grouped(width)}, Y: chart.Axis{Label: "% of runs"},
		Lines: []chart.Line{
			{Name: "simulated", X: edges, Y: shares, Color: palette.Tint(palette.Line(0), 60), Style: chart.Bars},
			{Name: "mean", X: []float64{mean, mean}, Y: []float64{0, slices.Max(shares)}, Color: palette.Ink, Style: chart.Dashed},
		},
	}
}

// spread shares a bin out among the bars that it overlaps.
func spread(bars []float64, bin ensemble.Bin, low, width int64, weight float64) {
	for bar := (bin.Low - low) / width; bar <= (bin.High-low)/width; bar++ {
		overlap := min(bin.High, low+(bar+1)*width-1) - max(bin.Low, low+bar*width) + 1
		bars[bar] += weight * float64(bin.Count) * float64(overlap) / float64(bin.High-bin.Low+1)
	}
}

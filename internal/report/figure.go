package report

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// Figure draws a single run as its counts over time, and an ensemble as fan charts and a histogram.
func Figure(s *run.Session, framing Framing) chart.Figure {
	p, r := s.Plan, s.Result()
	f := chart.Figure{Title: p.Title(), Subtitle: extent(p, r), Panels: Panels(s, framing)}
	if framing.Only != nil {
		return f
	}
	if tree := p.EffectiveTree(); tree != nil {
		f.Panels = append(f.Panels, ArrivalsPanel(tree, p.Arrivals(s.Totals)))
	}
	if riskMap, exists := mapPanel(p, r); exists {
		f.Wide = &riskMap
	}
	return f
}

// Panels returns the panels of a figure that every model has.
func Panels(s *run.Session, framing Framing) (panels []chart.Panel) {
	p := s.Plan
	series := s.Series()
	d := drawing{Session: s, series: series, Framing: framing}
	if s.Totals.Single {
		panels = d.singleRunPanels()
	} else {
		panels = d.ensemblePanels()
	}
	if framing.Only != nil {
		return panels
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

// A drawing is what the panels over time are made from.
type drawing struct {
	*run.Session
	series *run.Series
	Framing
}

// singleRunPanels draws the counts of a run together. New cases and the reproduction number have other units, and
// so each has a panel of its own.
func (d drawing) singleRunPanels() (panels []chart.Panel) {
	p := d.Plan
	names := d.Only
	if names == nil {
		names = AppendNew(CurveNames(p), p.Scenario.Also...)
	}
	standsAlone := func(name string) bool { return isRt(p, name) || isNewCases(p, name) }
	if counts := slices.DeleteFunc(slices.Clone(names), standsAlone); len(counts) > 0 {
		panels = append(panels, d.finish(Curves(p, d.series, counts), counts...))
	}
	for _, name := range names {
		if standsAlone(name) {
			panels = append(panels, d.finish(d.lonePanel(name), name))
		}
	}
	return panels
}

// lonePanel draws the one line of a column.
func (d drawing) lonePanel(name string) chart.Panel {
	panel := Curves(d.Plan, d.series, []string{name})
	panel.Title = ColumnTitle(d.Plan, name)
	panel.Lines[0].Name = ""
	return panel
}

// ensemblePanels draws a fan chart for each column.
func (d drawing) ensemblePanels() (panels []chart.Panel) {
	names := d.Only
	if names == nil {
		names = fanNames(d.Plan)
	}
	for _, name := range names {
		if d.series.Column(name).Quantiles != nil {
			panels = append(panels, d.finish(Fan(d.Plan, d.series, name), name))
			continue
		}
		panel := d.lonePanel(name)
		panel.Title += ", for the mean counts"
		panels = append(panels, d.finish(panel, name))
	}
	return panels
}

// finish adds the matching equations to the panel of some columns, if the session has them, and frames it.
func (d drawing) finish(panel chart.Panel, names ...string) chart.Panel {
	p := d.Plan
	for _, name := range names {
		line := chart.Line{Name: "ode", Y: d.Against.Column(p, slices.Index(p.Columns, name)), Color: palette.Accent}
		if line.Y == nil {
			continue
		}
		line.X = d.Against.Times
		if d.Totals.Single {
			line.Name, line.Color, line.Style = name+", ode", columnColor(p, name), chart.Dashed
		}
		panel.Lines = append(panel.Lines, line)
	}
	if isRt(p, names[0]) {
		end := d.series.Times[len(d.series.Times)-1]
		panel.Lines = append(panel.Lines, chart.Line{X: []float64{0, end}, Y: []float64{1, 1}, Color: palette.Ink, Style: chart.Faint})
	}
	panel.Y = d.Axis(p, names[0])
	return d.Frame(panel.Scaled(1 / d.Divisor(p, names[0])))
}

// TimeAxis returns the axis of a plan's time.
func TimeAxis(p *plan.Plan) chart.Axis {
	if !p.Stepped {
		return chart.Axis{Label: "time"}
	}
	return chart.Axis{Label: "step"}
}

// ColumnTitle words the name of a column.
func ColumnTitle(p *plan.Plan, name string) string {
	switch {
	case name == plan.CasesColumn:
		return "cumulative cases"
	case isNewCases(p, name):
		return "new cases"
	case isRt(p, name):
		return "Rt"
	}
	return name
}

func columnColor(p *plan.Plan, name string) color.RGBA {
	switch {
	case isRt(p, name):
		return palette.Accent
	case isNewCases(p, name):
		return palette.Line(1)
	}
	return palette.Compartments(p.Columns)[slices.Index(p.Columns, name)]
}

// CurveNames returns the columns that count people at one time.
func CurveNames(p *plan.Plan) []string {
	return slices.DeleteFunc(slices.Clone(p.Columns), func(name string) bool { return name == plan.CasesColumn })
}

// Curves draws some columns, or their means. It passes over those that the series lacks.
func Curves(p *plan.Plan, series *run.Series, names []string) chart.Panel {
	panel := chart.Panel{X: TimeAxis(p), Y: chart.Axis{Label: "people"}}
	for _, name := range names {
		if column := series.Column(name); column != nil {
			isInfected := slices.Contains(p.Infected, slices.Index(p.Columns, name))
			panel.Lines = append(panel.Lines, chart.Line{Name: name, X: series.Times, Y: column.Mean, Color: columnColor(p, name), Vital: isInfected})
		}
	}
	return panel
}

// fanNames returns the columns that get a fan chart: the susceptible compartment, that of the initial cases, and
// the columns that are not compartments. A model with no final size shows all its compartments.
func fanNames(p *plan.Plan) []string {
	names := []string{p.Compartments[p.Susceptible], p.Compartments[p.FirstCase]}
	if !p.HasFinalSize() {
		names = AppendNew(names, p.Compartments...)
	}
	return AppendNew(names, slices.Concat(p.Columns[len(p.Compartments):], p.Scenario.Also)...)
}

// Fan draws the fan chart of one column: bands between quantiles of the runs. It leaves out the confidence interval
// for the mean, which would be taken for one more range of outcomes.
func Fan(p *plan.Plan, series *run.Series, name string) chart.Panel {
	column, times := series.Column(name), series.Times
	color := columnColor(p, name)
	if name == plan.CasesColumn {
		color = palette.Line(0)
	}
	quantile := func(probability float64) []float64 {
		return column.Quantiles[slices.Index(series.Levels, ensemble.LevelOf(probability))]
	}
	panel := chart.Panel{Title: ColumnTitle(p, name), X: TimeAxis(p), Bands: []chart.Band{
		{Name: "95% of runs", X: times, Low: quantile(0.025), High: quantile(0.975), Color: palette.Tint(color, 16)},
		{Name: "50%", X: times, Low: quantile(0.25), High: quantile(0.75), Color: palette.Tint(color, 38)},
	}}
	if asked := p.Scenario.Quantiles; len(asked) > 1 {
		low, high := slices.Min(asked), slices.Max(asked)
		label := fmt.Sprintf("quantiles %v and %v", ensemble.LevelOf(low), ensemble.LevelOf(high))
		panel.Lines = []chart.Line{
			{Name: label, X: times, Y: quantile(low), Color: color, Style: chart.Dashed},
			{X: times, Y: quantile(high), Color: color, Style: chart.Dashed},
		}
	}
	for i, path := range column.Paths {
		line := chart.Line{X: times, Y: path, Color: color, Style: chart.Faint}
		if i == 0 {
			line.Name = text.Count(len(column.Paths), "run")
		}
		panel.Lines = append(panel.Lines, line)
	}
	panel.Lines = append(panel.Lines,
		chart.Line{Name: "median", X: times, Y: quantile(0.5), Color: color},
		chart.Line{Name: "mean", X: times, Y: column.Mean, Color: palette.Ink, Style: chart.Dashed})
	return panel
}

package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// citiesTable writes a row for each city. The effective distance is from the sources, if any were chosen.
func citiesTable(w io.Writer, s *run.Session) error {
	table := output.NewTable(w, s.Partial(), "node", "label", "population", "effective_distance", "reached", "arrival_time", "risk", "at_risk")
	tree, arrivals := s.Plan.EffectiveTree(), s.Plan.Arrivals(s.Totals)
	for v, city := range s.Result().Cities {
		distance := math.NaN()
		if tree != nil && !math.IsInf(tree.Distances[v], 0) {
			distance = tree.Distances[v]
		}
		table.Text(city.Node, city.Label)
		table.Numbers(float64(city.Population), distance, city.Reached, arrivals[v], city.Risk)
		table.Text(strconv.FormatBool(city.AtRisk))
		table.EndRow()
	}
	return table.Flush()
}

func listCities(out io.Writer, r *model.Result) {
	const most = 10
	reached := slices.DeleteFunc(slices.Clone(r.Cities), func(c model.City) bool { return c.ArrivalTime == nil })
	slices.SortStableFunc(reached, func(a, b model.City) int {
		return cmp.Or(cmp.Compare(math.Floor(5*b.Risk), math.Floor(5*a.Risk)), cmp.Compare(*a.ArrivalTime, *b.ArrivalTime))
	})
	atRisk := len(slices.DeleteFunc(slices.Clone(r.Cities), func(c model.City) bool { return !c.AtRisk }))
	fmt.Fprintf(out, "\nCities: %d, with %d reached and %d at risk; --nodes FILE lists them all.\ncity\tarrival time\trisk of an outbreak\n", len(r.Cities), len(reached), atRisk)
	for _, city := range reached[:min(len(reached), most)] {
		fmt.Fprintf(out, "%s\t%s\t%s\n", city.Label, text.Rounded(*city.ArrivalTime), Percent(city.Risk))
	}
	fmt.Fprintln(out)
	if r.Arrivals != nil {
		fmt.Fprintf(out, "arrivals\t%s\n", describeFit(r.Arrivals))
	}
}

func describeFit(fit *network.ArrivalFit) string {
	return fmt.Sprintf("time = %.4g + %.4g x effective distance, R^2 %.3f", fit.Intercept, fit.Slope, fit.R2)
}

// ArrivalsPanel draws arrival time against effective distance, with its line.
func ArrivalsPanel(tree *network.Tree, arrivals []float64) chart.Panel {
	panel := chart.Panel{
		Title: "arrivals", X: chart.Axis{Label: "effective distance"}, Y: chart.Axis{Label: "arrival time"},
		Lines: []chart.Line{{Name: "cities", X: tree.Distances, Y: arrivals, Color: palette.Line(0), Style: chart.Dots}},
	}
	if fit := tree.Fit(arrivals); fit != nil {
		line := chart.Line{Name: fmt.Sprintf("line, R^2 = %.3f", fit.R2), Color: palette.Line(1)}
		for _, v := range tree.Order {
			if !math.IsNaN(arrivals[v]) {
				line.X = append(line.X, tree.Distances[v])
				line.Y = append(line.Y, fit.Intercept+fit.Slope*tree.Distances[v])
			}
		}
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}

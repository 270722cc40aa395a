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
	tree := s.Plan.EffectiveTree()
	arrivals := s.Plan.Arrivals(s.Totals)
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

// writeCities counts the cities that were reached, and lists the first few. They come in bands of risk that are 20%
// wide, the highest first, and within a band in order of arrival.
func writeCities(out io.Writer, r *model.Result) {
	const mostListed, riskBands = 10, 5
	var reached []model.City
	atRisk := 0
	for _, city := range r.Cities {
		if city.ArrivalTime != nil {
			reached = append(reached, city)
		}
		if city.AtRisk {
			atRisk++
		}
	}
	band := func(city model.City) float64 { return math.Floor(riskBands * city.Risk) }
	slices.SortStableFunc(reached, func(a, b model.City) int {
		return cmp.Or(cmp.Compare(band(b), band(a)), cmp.Compare(*a.ArrivalTime, *b.ArrivalTime))
	})
	fmt.Fprintf(out, "\nCities: %d, with %d reached and %d at risk; --nodes FILE lists them all.\n", len(r.Cities), len(reached), atRisk)
	fmt.Fprint(out, "city\tarrival time\trisk of an outbreak\n")
	for _, city := range reached[:min(len(reached), mostListed)] {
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

// ArrivalsPanel draws arrival time against effective distance, with the regression line.
func ArrivalsPanel(tree *network.Tree, arrivals []float64) chart.Panel {
	panel := chart.Panel{
		Title: "arrivals",
		X:     chart.Axis{Label: "effective distance"},
		Y:     chart.Axis{Label: "arrival time"},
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

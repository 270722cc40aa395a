package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// places returns the groups of a result's cities, or else the cities.
func places(r *model.Result) []model.City {
	if r.CityGroups != nil {
		return r.CityGroups
	}
	return r.Cities
}

// orNaN returns a number that may be missing as a table takes it.
func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

// citiesTable writes a row for each place. The effective distance is from the sources, if any were chosen, to the
// nearest city of the place.
func citiesTable(w io.Writer, s *run.Session) error {
	p := s.Plan
	table := output.NewTable(w, s.Partial(),
		"node", "label", "population", "effective_distance", "reached", "arrival_time", "risk", "at_risk", "cases")
	distances := slices.Repeat([]float64{math.Inf(1)}, p.Cities.Places())
	if tree := p.EffectiveTree(); tree != nil {
		for city, distance := range tree.Distances {
			place := p.Cities.PlaceOf(city)
			distances[place] = min(distances[place], distance)
		}
	}
	for i, place := range places(s.Result()) {
		if math.IsInf(distances[i], 1) {
			distances[i] = math.NaN()
		}
		table.Text(place.Node, place.Label)
		table.Numbers(float64(place.Population), distances[i], place.Reached, orNaN(place.ArrivalTime), place.Risk)
		table.Text(strconv.FormatBool(place.AtRisk))
		table.Numbers(orNaN(place.Cases))
		table.EndRow()
	}
	return table.Flush()
}

// checkPlaceSeries refuses a table that cannot be written for a plan, and returns the width of its samples.
func checkPlaceSeries(p *plan.Plan) (width int, err error) {
	hasCities := func(t plan.Traits) bool { return t.Structure == plan.Metapopulation }
	switch {
	case !hasCities(p.Traits):
		return 0, fault.At("--place-series", "only %s has cities", p.ModelsWith(hasCities))
	case slices.Contains(p.Compartments, "node") || slices.Contains(p.Compartments, "label"):
		return 0, fault.At("--place-series", "a compartment is named node or label, like a column of the table")
	}
	return p.PlaceColumns()
}

// placeSeriesTable writes a row for each time and place, with the counts or their means over the runs.
func placeSeriesTable(w io.Writer, s *run.Session) error {
	p := s.Plan
	table := output.NewTable(w, s.Partial(), slices.Concat([]string{"time", "node", "label"}, p.Columns, p.Scenario.Also)...)
	all := places(s.Result())
	width, cases := len(p.Columns), p.GrowthColumn()
	sums, runs := s.Totals.Places.Series, float64(s.Totals.Runs)
	reproducer, _ := p.Reproducer() // Cities always have matching equations.
	means := make([]float64, width)
	for sample, time := range s.Series().Times {
		for i, place := range all {
			at := (sample*len(all) + i) * width
			for c := range means {
				means[c] = sums[at+c] / runs
			}
			table.Numbers(time)
			table.Text(place.Node, place.Label)
			table.Numbers(means...)
			for _, name := range p.Scenario.Also {
				if name == model.Rt {
					table.Numbers(reproducer.Within(time, means))
				} else {
					before := (max(sample-1, 0)*len(all) + i) * width
					table.Numbers(max(sums[at+cases]-sums[before+cases], 0) / runs)
				}
			}
			table.EndRow()
		}
	}
	return table.Flush()
}

// writeCities counts the places that were reached, and lists the first few. They come in bands of risk that are 20%
// wide, the highest first, and within a band in order of arrival.
func writeCities(out io.Writer, r *model.Result) {
	const mostListed, riskBands = 10, 5
	var reached []model.City
	atRisk := 0
	for _, city := range places(r) {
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
	heading, column := "Cities", "city"
	if r.CityGroups != nil {
		heading, column = "Groups by "+r.Scenario.GroupBy, "group"
	}
	fmt.Fprintf(out, "\n%s: %d, with %d reached and %d at risk; --nodes FILE lists them all.\n", heading, len(places(r)), len(reached), atRisk)
	fmt.Fprintf(out, "%s\tarrival time\trisk of an outbreak\tcases\n", column)
	for _, city := range reached[:min(len(reached), mostListed)] {
		cases := "not stored"
		if city.Cases != nil {
			cases = text.Rounded(*city.Cases)
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%s\n", city.Label, text.Rounded(*city.ArrivalTime), Percent(city.Risk), cases)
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

package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/model"
)

// mapPanel draws the cities where they lie, as discs whose areas go by their populations. An ensemble colors them by their
// risk of an outbreak, and a single run by their cases. There is no map of cities that have no coordinates.
func mapPanel(p *plan.Plan, r *model.Result) (panel chart.Panel, exists bool) {
	const leastRadius, mostRadius = 1.6, 10
	if r.Cities == nil {
		return panel, false
	}
	x, y, err := p.Graph.Names.Coordinates(p.Scenario.Coordinates, p.Scenario.Decimal)
	if err != nil {
		return panel, false
	}
	var located []int
	for v := range x {
		if sum := x[v] + y[v]; !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			located = append(located, v)
		}
	}
	if len(located) == 0 {
		return panel, false
	}

	panel = mapAxes(p, located, y)
	values := colorValues(&panel, r)
	if missing := len(r.Cities) - len(located); missing > 0 {
		panel.Title += "; left out for want of coordinates: " + text.Grouped(int64(missing))
	}
	if panel.X.Label == longitude {
		joinAcrossDateLine(located, x)
	}
	// The highest values are drawn last, so that they are not hidden. Among equals the small cities are.
	people := p.Cities.People
	slices.SortStableFunc(located, func(a, b int) int {
		return cmp.Or(cmp.Compare(values[a], values[b]), cmp.Compare(people[b], people[a]))
	})
	largest := slices.Max(people)
	for _, v := range located {
		radius := max(mostRadius*math.Sqrt(people[v]/largest), leastRadius)
		panel.Discs = append(panel.Discs, chart.Disc{X: x[v], Y: y[v], Radius: radius, Color: panel.Scale.Color(values[v])})
	}
	return panel, true
}

const longitude = "longitude"

// joinAcrossDateLine moves the cities east of a gap of more than half the globe to the west, as for Guam among the
// airports of the United States.
func joinAcrossDateLine(located []int, x []float64) {
	slices.SortFunc(located, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	for i := 1; i < len(located); i++ {
		if x[located[i]]-x[located[i-1]] > 180 {
			for _, v := range located[i:] {
				x[v] -= 360
			}
			return
		}
	}
}

// mapAxes returns an empty map. A degree of longitude is as long as it is at the cities' mean latitude.
func mapAxes(p *plan.Plan, located []int, y []float64) chart.Panel {
	panel := chart.Panel{X: chart.Axis{Label: "x"}, Y: chart.Axis{Label: "y", Tight: true}, Aspect: 1}
	latitude := p.Graph.Names.Attribute("latitude", "lat", "position")
	if given := p.Scenario.Coordinates; given != nil {
		panel.X.Label, panel.Y.Label = given[0], given[1]
		if !strings.EqualFold(given[1], latitude) {
			return panel
		}
	} else if latitude == "" {
		return panel
	}
	sum := 0.0
	for _, v := range located {
		sum += y[v]
	}
	panel.X.Label, panel.Y.Label = longitude, "latitude"
	panel.Aspect = max(math.Cos(sum/float64(len(located))*math.Pi/180), 0.2)
	return panel
}

// colorValues returns the value that colors each city, and gives the map its title and scale.
func colorValues(panel *chart.Panel, r *model.Result) (values []float64) {
	byRisk := r.Runs > 1 || r.Cities[0].Cases == nil
	for _, city := range r.Cities {
		if byRisk {
			values = append(values, 100*city.Risk)
		} else {
			values = append(values, 100**city.Cases/float64(city.Population))
		}
	}
	panel.Title = "risk of an outbreak"
	panel.Scale = &chart.ColorScale{Label: "% of runs", High: 100, Alarming: true}
	if !byRisk {
		panel.Title = "cases by city"
		panel.Scale = &chart.ColorScale{Label: "cases per 100 people", High: cmp.Or(slices.Max(values), 1), Alarming: true}
	}
	return values
}

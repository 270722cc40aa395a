package report

import (
	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// OtherStarts draws the paths of ode, in the plane of S and I, from other starts and under the values at a time.
func OtherStarts(p *plan.Plan, time float64) chart.Panel {
	s := p.Susceptible
	i := p.FirstCase
	people := float64(p.Population)
	panel := chart.Panel{Title: "phase portrait", X: chart.Axis{Label: p.Compartments[s]}, Y: chart.Axis{Label: p.Compartments[i]}}
	steady := p.Frozen(time)
	for share := 0.1; share < 0.95; share += 0.2 {
		start := make([]float64, len(p.Compartments))
		start[s], start[i] = share*people, (1-share)*people
		line := chart.Line{Color: palette.Ink, Style: chart.Faint}
		// The solver's own steps are short where the path bends.
		for path := equations.New(steady, start, 1); len(line.X) < 3000 && path.Time < plan.MaxTime; {
			line.X = append(line.X, path.State[s])
			line.Y = append(line.Y, path.State[i])
			if path.Toward(plan.MaxTime) != nil {
				break
			}
		}
		panel.Lines = append(panel.Lines, line)
	}
	panel.Lines[0].Name = "other starts"
	return panel
}

// Portrait adds a run's own path to those from other starts, and marks its last point.
func Portrait(others chart.Panel, s, i []float64) chart.Panel {
	others.Lines = append(others.Lines[:len(others.Lines):len(others.Lines)],
		chart.Line{Name: "this run", X: s, Y: i, Color: palette.Line(1)},
		chart.Line{X: s[len(s)-1:], Y: i[len(i)-1:], Color: palette.Line(1), Style: chart.Dots})
	return others
}

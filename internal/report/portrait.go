package report

import (
	"slices"

	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// OtherStarts draws the background of a phase portrait: trajectories of the mean-field equations in the plane of S and I.
// They start with 10%, 30% and so on of the people susceptible and the rest infected, and keep the rates of one time.
func OtherStarts(p *plan.Plan, time float64) chart.Panel {
	panel := chart.Panel{
		Title: "phase portrait",
		X:     chart.Axis{Label: p.Compartments[p.Susceptible]},
		Y:     chart.Axis{Label: p.Compartments[p.FirstCase]},
	}
	frozen := p.Frozen(time)
	people := float64(p.Population)
	for share := 0.1; share < 0.95; share += 0.2 {
		start := make([]float64, len(p.Compartments))
		start[p.Susceptible] = share * people
		start[p.FirstCase] = (1 - share) * people
		panel.Lines = append(panel.Lines, trajectoryLine(frozen, start))
	}
	panel.Lines[0].Name = "other starts"
	return panel
}

// trajectoryLine has a point for each step of the solver, since those are short where the trajectory bends.
func trajectoryLine(p *plan.Plan, start []float64) chart.Line {
	const mostPoints = 3000
	line := chart.Line{Color: palette.Ink, Style: chart.Faint}
	trajectory := equations.New(p, start, 1)
	for len(line.X) < mostPoints && trajectory.Time < plan.MaxTime {
		line.X = append(line.X, trajectory.State[p.Susceptible])
		line.Y = append(line.Y, trajectory.State[p.FirstCase])
		if err := trajectory.Toward(plan.MaxTime); err != nil {
			break // what has been solved is still worth drawing
		}
	}
	return line
}

// Portrait adds a run's own trajectory to those from other starts, and marks its last point. It leaves the lines of
// others as they are, so that they can be used again.
func Portrait(others chart.Panel, susceptible, infected []float64) chart.Panel {
	last := len(susceptible) - 1
	others.Lines = append(slices.Clone(others.Lines),
		chart.Line{Name: "this run", X: susceptible, Y: infected, Color: palette.Line(1)},
		chart.Line{X: susceptible[last:], Y: infected[last:], Color: palette.Line(1), Style: chart.Dots})
	return others
}

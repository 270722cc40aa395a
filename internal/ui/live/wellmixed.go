package live

import (
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
)

// A wellMixedSource shows one well-mixed population: its counts over time, and its phase portrait.
type wellMixedSource struct {
	*singleRun
	// otherStarts has the portrait's trajectories from other starting points. They were solved under the parameters
	// of solvedFor, and are solved again when those change.
	otherStarts chart.Panel
	solvedFor   *plan.Phase
}

// fill moves the curves from the side panel to the main area.
func (s *wellMixedSource) fill(f *Frame) error {
	p := s.plan
	phase, _ := p.Disease.PhaseFrom(s.Time())
	if phase != s.solvedFor {
		s.otherStarts = report.OtherStarts(p, s.Time())
		s.solvedFor = phase
	}
	susceptible := f.Curves.Lines[p.Susceptible].Y
	infected := f.Curves.Lines[p.FirstCase].Y
	f.Charts = []chart.Panel{f.Curves, report.Portrait(s.otherStarts, susceptible, infected)}
	f.Curves = chart.Panel{}
	return nil
}

package live

import (
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
)

// curves is the source of one well-mixed population: its counts over time, and its phase portrait.
type curves struct {
	*single
	others chart.Panel
	phase  *plan.Phase // under which others were drawn
}

func (s *curves) show(f *Frame) error {
	p := s.plan
	if phase, _ := p.Disease.PhaseFrom(s.Time()); phase != s.phase {
		s.phase, s.others = phase, report.OtherStarts(p, s.Time())
	}
	f.Charts = []chart.Panel{f.Curves, report.Portrait(s.others, f.Curves.Lines[p.Susceptible].Y, f.Curves.Lines[p.FirstCase].Y)}
	f.Curves = chart.Panel{}
	return nil
}

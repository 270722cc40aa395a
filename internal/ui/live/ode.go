package live

import (
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
)

// curves is the source of one well-mixed population: its counts over time, and its phase portrait.
type curves struct {
	*process
	others chart.Panel
	phase  *plan.Phase // under which others were drawn
}

func (s *curves) show(f *Frame) error {
	p, d := s.plan, s.plan.Disease
	if phase, _ := d.PhaseFrom(s.Time()); phase != s.phase {
		s.phase, s.others = phase, report.OtherStarts(p, s.Time())
	}
	f.Charts = []chart.Panel{f.Curves, report.Portrait(s.others, f.Curves.Lines[d.Susceptible].Y, f.Curves.Lines[d.FirstCase].Y)}
	f.Curves = chart.Panel{}
	return nil
}

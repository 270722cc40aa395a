package report

import (
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/text"
)

// Progress says how far a session has got. The total is 0 for a single run of unknown length.
func Progress(s *run.Session) (what string, done, total float64) {
	p := s.Plan
	done, total, what = float64(s.Next), float64(p.Runs), s.Backend+": "+text.Count(s.Next, "run")
	if !p.UntilEnd && p.Cells != nil {
		done += float64(s.Step()) / float64(max(p.Steps, 1))
	} else if p.Runs == 1 {
		total = 0
	}
	if p.Runs == 1 && p.Cells != nil {
		what = s.Backend + ": " + text.Count(s.Step(), "step")
	}
	return what, done, total
}

// Reached says how much an interrupted session holds.
func Reached(s *run.Session) string {
	if s.Plan.Runs == 1 {
		return length(s.Plan, s.Result())
	}
	return text.Count(int(s.Totals.Runs), "run")
}

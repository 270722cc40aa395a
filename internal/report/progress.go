package report

import (
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/run"
)

// Progress says how far a session has got. The total is 0 for a single run of unknown length.
func Progress(s *run.Session) (what string, done, total float64) {
	p := s.Plan
	done = float64(s.Next - s.First)
	total = float64(s.End - s.First)
	what = s.Backend + ": " + RunsMade(done, total)
	if !p.UntilEnd && p.Length() > 0 {
		done += s.Time() / p.Length()
	} else if p.Runs == 1 {
		total = 0
	}
	if p.Runs == 1 {
		what = s.Backend + ": " + TimeAxis(p).Label + " " + text.Rounded(s.Time())
		if total != 0 {
			what += " of " + text.Rounded(p.Length())
		}
	}
	return what, done, total
}

// RunsMade says how many of some runs are made.
func RunsMade(done, total float64) string {
	return text.Grouped(int64(done)) + " of " + text.Count(int(total), "run")
}

// Reached says how much an interrupted session holds.
func Reached(s *run.Session) string {
	if s.Plan.Runs == 1 {
		return length(s.Plan, s.Result())
	}
	return text.Count(int(s.Totals.Runs), "run")
}

package live

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Lesson is what a frame says of its model, beyond the counts.
type Lesson struct {
	// Reproduction words R0 and the effective reproduction number, if the model has them.
	Reproduction string
	// Schedule has the changes that the scenario itself makes, in order of time.
	Schedule []ScheduledChange
	// Moved has, for each slider that such a change was the last to move, the words that say so.
	Moved map[string]string
	// Notice says the same of the latest change.
	Notice string
}

// A ScheduledChange is marked on the charts.
type ScheduledChange struct {
	Time  float64
	Label string
}

// lesson describes the present.
func (s *Simulation) lesson() Lesson {
	l := Lesson{Reproduction: s.describeReproduction(), Moved: map[string]string{}}
	now := s.time()
	for _, change := range s.scheduled {
		var values []string
		for _, name := range slices.Sorted(maps.Keys(change.Parameters)) {
			values = append(values, name+" "+text.Rounded(change.Parameters[name]))
		}
		label := strings.Join(values, ", ")
		if s.Plan.WatchedAsEnsemble || change.Time <= max(2*now, nearSteps*s.stepLength()) {
			l.Schedule = append(l.Schedule, ScheduledChange{Time: change.Time, Label: label})
		}
		if change.Time > now || s.Plan.WatchedAsEnsemble {
			continue
		}
		when := unitOf(s.Plan) + " " + text.Rounded(change.Time)
		l.Notice = "At " + when + " a scheduled change set " + label + "."
		for name := range change.Parameters {
			l.Moved[name] = "moved by a scheduled change at " + when
			if movedAt, wasMoved := s.movedAt[name]; wasMoved && movedAt >= change.Time {
				delete(l.Moved, name)
			}
		}
	}
	if len(l.Moved) == 0 {
		l.Notice = ""
	}
	return l
}

// nearSteps is how far ahead a change is marked from the start. One further off would squeeze the curves into a corner.
const nearSteps = 1000

// describeReproduction is empty for people who meet only their neighbors, since they have no one R0.
func (s *Simulation) describeReproduction() string {
	p := s.Plan
	hasR0 := p.MixesWell() && (!p.Mixing.Density || !p.OnGraph()) || p.Structure == plan.Field
	if !hasR0 {
		return ""
	}
	reproducer, err := p.Reproducer()
	if err != nil {
		return ""
	}
	number := func(v float64) string {
		if math.IsInf(v, 0) {
			return "infinite"
		}
		return strconv.FormatFloat(v, 'g', 3, 64)
	}
	if p.WatchedAsEnsemble {
		return "R0 = " + number(reproducer.Basic(0, p.Mixing.Start))
	}
	words := "R0 = " + number(reproducer.Basic(s.time(), s.history.counts[0]))
	if p.OnGraph() || p.Structure == plan.Field { // The susceptibles who are left differ from place to place.
		return words + " in each place"
	}
	return words + "; a case now infects " + number(reproducer.At(s.time(), s.counts()))
}

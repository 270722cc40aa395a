package run

import (
	"io"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
)

// ErrMisfit is the error for a snapshot whose parts do not belong together.
var ErrMisfit = codec.Invalid("its totals")

// Restore takes up the totals of a snapshot of the same plan.
func (s *Session) Restore(from *Snapshot) error {
	p, t := s.Plan, from.Totals
	switch {
	case !slices.IsSorted([]int{0, from.First, from.Next, from.End, p.Runs}) || from.Elapsed < 0:
		return codec.Invalid("its range of runs")
	case t == nil || !s.couldKeep(t.Schema) || !t.Valid(p.Deterministic):
		return ErrMisfit
	case t.Runs != int64(from.Next-from.First) || s.endTime(t) > p.Length()+1:
		return ErrMisfit
	}
	canBeUnderWay := from.Next < from.End && storesRunsUnderWay(p)
	if from.HasState() && !canBeUnderWay {
		return codec.Invalid("the kind of its run")
	}
	if t.Major != p.Major {
		s.Plan = p.WithMajor(t.Major)
	}
	s.First = from.First
	s.Next = from.Next
	s.End = from.End
	s.Totals = t
	s.Backend = from.Backend
	s.Device = from.Device
	s.Elapsed = from.Elapsed
	return nil
}

// couldKeep reports whether a schema is one of the plan, whichever outputs it was made for.
func (s *Session) couldKeep(kept ensemble.Schema) bool {
	p := s.Plan
	want := p.SummarySchema()
	want.Rows = kept.Rows
	want.Events = kept.Events && p.ListsInfections
	if want.Major != 0 && p.Scenario.Major == "" && kept.Major == p.UnraisedMajor() {
		want.Major = kept.Major
	}
	if kept.Columns != 0 {
		want.Columns = len(p.Columns)
		want.Paths = kept.Paths
	}
	if kept.Columns != 0 && kept.Growth != 0 {
		want.Growth = p.GrowthColumn()
	}
	want.Nodes = 0
	if kept.Nodes != 0 && p.OnGraph() {
		want.Nodes = p.Graph.Nodes()
	}
	if kept.Nodes == 0 || !kept.Cities {
		want.Cities, want.Groups = false, 0
	}
	if want.Cities && kept.Columns != 0 && kept.PlaceColumns != 0 {
		want.PlaceColumns = p.Cities.Places() * len(p.Columns)
	}
	return kept == want
}

// RestoreState opens the session, and takes up the run that was under way in a snapshot that Restore has accepted.
func (s *Session) RestoreState(b engine.Backend, from *Snapshot, state io.Reader) error {
	if err := s.openSingle(b); err != nil {
		return err
	}
	s.unfinished = ensemble.New(s.Totals.Schema)
	s.underWay = true
	return engine.Restore(s.single, s.Plan, s.Next, s.unfinished, from.Header, state)
}

// Absorb adds the later runs of the same plan, which may have been kept for other outputs, or by another release.
func (s *Session) Absorb(later *Session) {
	s.Totals.KeepCommon(later.Totals)
	// A default threshold that has been raised is above the first cases. The unraised one is not, so all runs reach it.
	major := min(s.Totals.Major, later.Totals.Major)
	for _, part := range []*Session{s, later} {
		if part.Totals.Major != major {
			part.Plan = part.Plan.WithMajor(major)
			part.Totals.Major = major
			part.Totals.Majors = part.Histogram(plan.FinalSize).Sum()
		}
	}
	s.Totals.Merge(later.Totals)
	s.Elapsed += later.Elapsed
}

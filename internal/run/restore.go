package run

import (
	"io"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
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
	want.Nodes = 0
	want.Events = kept.Events && p.ListsInfections
	if kept.Columns != 0 {
		want.Columns = len(p.Columns)
	}
	if kept.Nodes != 0 && p.OnGraph() {
		want.Nodes = p.Graph.Nodes()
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

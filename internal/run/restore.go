package run

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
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
	case t.Runs != int64(from.Next-from.First) || float64(t.End)/p.TimeUnits() > p.Length()+1:
		return ErrMisfit
	}
	if err := s.checkKind(from); err != nil {
		return err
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
	want, _ := p.Schema(false, kept.Rows) // only a time series can be refused
	want.Nodes, want.Events = 0, kept.Events && p.Contact != nil
	if kept.Columns != 0 {
		want.Columns = len(p.Columns)
	}
	if kept.Nodes != 0 && p.Graph != nil {
		want.Nodes = p.Graph.Nodes()
	}
	return kept == want
}

// checkKind refuses a run under way that is not of the plan's kind.
func (s *Session) checkKind(from *Snapshot) error {
	if !from.HasState() {
		return nil
	}
	p := s.Plan
	hasTrack := p.Cells != nil || p.Network != nil
	hasWave := p.Diffusion != nil
	isProcess := p.Cells == nil && !hasWave
	if (from.Track != nil) != hasTrack || (from.Wave != nil) != hasWave || from.Process != isProcess || isProcess && p.Runs > 1 || from.Next == from.End {
		return codec.Invalid("the kind of its run")
	}
	if hasTrack {
		return from.Track.Check(p, from.Next, engine.Keep{Samples: from.Totals.Columns != 0, Cycle: p.SearchesCycle()})
	}
	return nil
}

// RestoreState opens the session, and takes up the run that was under way in a snapshot that Restore has accepted.
func (s *Session) RestoreState(b engine.Backend, from *Snapshot, state io.Reader) (err error) {
	if s.Plan.Cells != nil {
		s.Backend, s.Device = b.Name(), b.Device()
		s.stepped, err = engine.NewRun(b, s.Plan)
	} else {
		err = s.Open(b)
	}
	if err != nil {
		return err
	}
	if err := s.checkLayout(from.Layout); err != nil {
		return err
	}
	s.underWay = true
	if s.stepped != nil {
		return s.stepped.RestoreStored(*from.Track, func(g *planes.Grid) error { return readAll(state, g.Words) })
	}
	s.unfinished = ensemble.New(s.Totals.Schema)
	if wave, is := s.process.(*engine.Wave); is {
		return wave.Restore(*from.Wave, s.Totals.Columns != 0, func(f *field.Field) error { return readAll(state, f.Shares) })
	}
	if err := s.process.Start(s.Next, s.unfinished); err != nil {
		return err
	}
	if lanes, is := s.process.(*engine.LaneRun); is {
		*lanes.Track() = *from.Track
	}
	return codec.Read(state, s.process.(engine.Saver).Save)
}

// checkLayout refuses a state that the open engine cannot read. One with no layout is from the first release,
// when each was at version 1.
func (s *Session) checkLayout(stored *codec.Layout) error {
	own := s.layout()
	if own != nil && stored == nil {
		stored = &codec.Layout{Name: own.Name, Version: 1}
	}
	switch {
	case own == nil || stored.Name != own.Name || stored.Version < 1:
		return codec.Invalid("the kind of its state")
	case stored.Version > own.Version:
		return fault.New("its state of %s has version %d, and this epigpu reads only up to %d; upgrade epigpu", own.Name, stored.Version, own.Version)
	}
	return nil
}

// readAll fills an array with all that a reader holds.
func readAll[T uint64 | float32](r io.Reader, into []T) error {
	for part := range slices.Chunk(into, 1<<16) {
		if binary.Read(r, binary.LittleEndian, part) != nil {
			return codec.Invalid("the length of its state")
		}
	}
	if _, err := io.ReadFull(r, make([]byte, 1)); !errors.Is(err, io.EOF) {
		return codec.Invalid("the length of its state")
	}
	return nil
}

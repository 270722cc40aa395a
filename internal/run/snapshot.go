package run

import (
	"encoding/binary"
	"io"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// A Snapshot is a session as a checkpoint holds it. A single run, or any on a lattice, is held wherever
// it stands if its engine allows; another that is under way is made again.
type Snapshot struct {
	Scenario *model.Scenario  `json:"scenario"`
	First    int              `json:"first"`
	Next     int              `json:"next"`
	End      int              `json:"end"`
	Elapsed  time.Duration    `json:"nanoseconds"`
	Backend  string           `json:"backend"`
	Device   string           `json:"device"`
	Totals   *ensemble.Totals `json:"totals"`
	// With one of these goes the state that WriteState writes.
	Track   *engine.Track     `json:"track,omitempty"`
	Wave    *engine.WaveTrack `json:"wave,omitempty"`
	Process bool              `json:"process,omitempty"`
	// Layout is the format of that state, and of the track that goes with it.
	Layout *codec.Layout `json:"layout,omitempty"`
}

// HasState reports whether a run is under way in it.
func (s *Snapshot) HasState() bool { return s.Track != nil || s.Wave != nil || s.Process }

// Bytes is about the most that the snapshot's JSON takes.
func (s *Snapshot) Bytes() int {
	const countBytes, shareBytes, historyBytes = 8, 24, 100
	bytes := s.Totals.Bytes()
	if s.Track != nil {
		bytes += countBytes*len(s.Track.Samples) + historyBytes*len(s.Track.Search.History)
	}
	if s.Wave != nil {
		bytes += shareBytes * len(s.Wave.Sampler.Rows)
	}
	return bytes
}

// Snapshot describes the session, until it next moves. A single run that is done is held as one that has
// just reached its end, since an output may want its cells.
func (s *Session) Snapshot() *Snapshot {
	snapshot := &Snapshot{
		Scenario: s.Plan.Scenario, First: s.First, Next: s.Next, End: s.End, Elapsed: s.Elapsed, Backend: s.Backend, Device: s.Device, Totals: s.Totals,
	}
	if !s.underWay && (s.Plan.Runs > 1 || s.Next == s.First) {
		return snapshot
	}
	if wave, is := s.process.(*engine.Wave); is {
		snapshot.Wave = &wave.WaveTrack
	} else if s.stepped != nil {
		snapshot.Track = &s.stepped.Track
	}
	_, snapshot.Process = s.process.(engine.Saver)
	if !s.underWay {
		snapshot.Process = false
	} else if lanes, is := s.process.(*engine.LaneRun); is {
		snapshot.Track = lanes.Track()
	}
	if !snapshot.HasState() {
		return snapshot
	}
	snapshot.Layout = s.layout()
	if !s.underWay {
		snapshot.Next = s.First
		snapshot.Totals = ensemble.New(s.Totals.Schema)
	}
	return snapshot
}

// layout returns the format of the open engine's state, or nil if that cannot be stored.
func (s *Session) layout() *codec.Layout {
	switch process := s.process.(type) {
	case engine.Saver:
		return new(process.Layout())
	case *engine.Wave:
		return &codec.Layout{Name: "shares", Version: 1}
	}
	if s.stepped != nil {
		return &codec.Layout{Name: "cells", Version: 1}
	}
	return nil
}

// WriteState writes the state of a snapshot that has one. Cells and shares are little-endian.
func (s *Session) WriteState(w io.Writer) error {
	if s.stepped != nil {
		return s.stepped.Bands(func(_ int, band *planes.Grid) error { return binary.Write(w, binary.LittleEndian, band.Words) })
	}
	if saver, is := s.process.(engine.Saver); is {
		return codec.Write(w, saver.Save)
	}
	f, err := s.Field()
	for y := 0; err == nil && y < f.Layers*f.Height; y++ {
		err = binary.Write(w, binary.LittleEndian, f.Row(0, y))
	}
	return err
}

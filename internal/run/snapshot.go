package run

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/codec"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/field"
	"github.com/epigpu/epigpu/internal/planes"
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
}

// HasState reports whether a run is under way in it.
func (s *Snapshot) HasState() bool { return s.Track != nil || s.Wave != nil || s.Process }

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
	if _, snapshot.Process = s.process.(engine.Saver); !s.underWay {
		snapshot.Process = false
	} else if lanes, is := s.process.(*engine.LaneRun); is {
		snapshot.Track = lanes.Track()
	}
	if snapshot.HasState() && !s.underWay {
		snapshot.Next, snapshot.Totals = s.First, ensemble.New(s.Totals.Schema)
	}
	return snapshot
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

// ErrMisfit is the error for a snapshot whose parts do not belong together.
var ErrMisfit = errors.New("the file is damaged: its totals do not fit its scenario")

// Restore takes up the totals of a snapshot of the same plan.
func (s *Session) Restore(from *Snapshot) error {
	p, t := s.Plan, from.Totals
	if t == nil || !t.Fits(len(p.Compartments), len(p.Outcomes), len(p.Columns), p.Major) || t.Nodes != 0 && (p.Graph == nil || t.Nodes != p.Graph.Nodes()) ||
		!slices.IsSorted([]int{0, from.First, from.Next, from.End, p.Runs}) || t.Runs != int64(from.Next-from.First) || t.Single != (p.Runs == 1) ||
		from.Track != nil && (p.Cells == nil && p.Network == nil || len(from.Track.Counts) != len(p.Compartments)) ||
		from.Wave != nil && (p.Diffusion == nil || len(from.Wave.Row) != len(p.Columns)) {
		return ErrMisfit
	}
	s.First, s.Next, s.End, s.Totals, s.Backend, s.Device = from.First, from.Next, from.End, t, from.Backend, from.Device
	s.Elapsed = from.Elapsed
	return nil
}

// RestoreState opens the session, and takes up the run that was under way in a snapshot.
func (s *Session) RestoreState(b engine.Backend, from *Snapshot, state io.Reader) (err error) {
	if from.Process {
		return s.restoreProcess(b, from, state)
	}
	if s.Backend, s.Device = b.Name(), b.Device(); from.Wave != nil {
		if err := s.Open(b); err != nil {
			return err
		}
		wave, f := s.process.(*engine.Wave), field.New(s.Plan.Diffusion.Shape())
		wave.WaveTrack, s.unfinished, s.underWay = *from.Wave, ensemble.New(s.Totals.Schema), true
		return errors.Join(readAll(state, f.Shares), wave.Write(0, f))
	}
	if s.stepped, err = engine.NewRun(b, s.Plan); err != nil {
		return err
	}
	s.underWay = true
	loading := s.stepped.Restore(*from.Track, func(g *planes.Grid) { err = readAll(state, g.Words) })
	return errors.Join(err, loading)
}

func (s *Session) restoreProcess(b engine.Backend, from *Snapshot, state io.Reader) error {
	if err := s.Open(b); err != nil {
		return err
	}
	saver, is := s.process.(engine.Saver)
	if !is {
		return ErrMisfit
	}
	s.unfinished, s.underWay = ensemble.New(s.Totals.Schema), true
	if err := s.process.Start(s.Next, s.unfinished); err != nil {
		return err
	}
	if lanes, is := s.process.(*engine.LaneRun); is && from.Track != nil {
		*lanes.Track() = *from.Track
	}
	return codec.Read(state, saver.Save)
}

func readAll[T uint64 | float32](r io.Reader, into []T) error {
	for part := range slices.Chunk(into, 1<<16) {
		if binary.Read(r, binary.LittleEndian, part) != nil {
			return ErrMisfit
		}
	}
	return nil
}

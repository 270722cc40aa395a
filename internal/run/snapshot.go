package run

import (
	"io"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Snapshot is a session as a checkpoint holds it. Its JSON is a stored format.
//
// A run that is under way is stored at its present time if it is a plan's only run, or one on a lattice, and its engine
// can be stored. Any other unfinished run is made again from its start.
type Snapshot struct {
	Scenario *model.Scenario  `json:"scenario"`
	First    int              `json:"first"`
	Next     int              `json:"next"`
	End      int              `json:"end"`
	Elapsed  time.Duration    `json:"nanoseconds"`
	Backend  string           `json:"backend"`
	Device   string           `json:"device"`
	Totals   *ensemble.Totals `json:"totals"`
	// Header is that of the run under way. If it HasState, what WriteState writes goes with it.
	engine.Header
}

// Bytes is about the most that the snapshot's JSON takes.
func (s *Snapshot) Bytes() int { return s.Totals.Bytes() + s.Header.Bytes() }

// storesRunsUnderWay reports whether a snapshot of a plan can hold an unfinished run. The layouts of engines that
// are not on a grid do not say which run they hold.
func storesRunsUnderWay(p *plan.Plan) bool { return !p.BatchOnly && (p.Runs == 1 || p.HasCells()) }

// Snapshot describes the session, until it next moves.
func (s *Session) Snapshot() *Snapshot {
	snapshot := &Snapshot{
		Scenario: s.Plan.Scenario,
		First:    s.First,
		Next:     s.Next,
		End:      s.End,
		Elapsed:  s.Elapsed,
		Backend:  s.Backend,
		Device:   s.Device,
		Totals:   s.Totals,
	}
	isDoneGrid := s.single != nil && s.Plan.HasCells() && s.Plan.Runs == 1 && s.Next > s.First
	switch {
	case s.underWay && storesRunsUnderWay(s.Plan):
		snapshot.Header = s.single.Header()
	case isDoneGrid:
		// An output may want its cells, so it is held as a run that has just reached its end.
		snapshot.Header = s.single.Header()
		snapshot.Next = s.First
		snapshot.Totals = ensemble.New(s.Totals.Schema)
	}
	return snapshot
}

// WriteState writes the state of a snapshot that has one.
func (s *Session) WriteState(w io.Writer) error { return codec.Write(w, s.single.Save) }

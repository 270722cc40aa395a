// Package run carries a plan out on a back end, from its first run to its result.
package run

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Session is a range of a plan's runs, and how far they have got.
type Session struct {
	Plan   *plan.Plan
	Totals *ensemble.Totals
	// The totals hold the runs from First to before Next. End is the one after the last to make.
	First, Next, End int
	// Elapsed is the time spent on steps, and Overhead that spent on setting runs up and on their digests.
	Elapsed, Overhead time.Duration
	// Backend and Device are the names of what last worked on it.
	Backend, Device string
	// Exact and Against, if set, go into the result.
	Exact   *model.Law
	Against *Match

	// Pause, if set, is called a few times a second, while the session is in a state to be read.
	Pause func() error
	// Emit, if set, is given the rows of each run, in order.
	Emit func(ensemble.Tables) error

	// Rewind, if set, is called when the back end has given up its GPU within a run. It may take that run up again from a
	// checkpoint, with RestoreState. Otherwise the run is made again from its start.
	Rewind func(engine.Backend) error

	// An open session has one of these two engines, which this back end has made.
	backend engine.Backend
	batch   engine.Batch
	single  engine.Run

	batchSize int
	// underWay says that single holds part of run Next.
	underWay bool
	// unfinished has the runs of a batch that was interrupted, or what the run under way has listed so far.
	unfinished *ensemble.Totals
}

// New returns a session that has made no runs.
func New(p *plan.Plan, schema ensemble.Schema) *Session {
	return &Session{Plan: p, Totals: ensemble.New(schema), End: p.Runs}
}

// Open makes the session's engine on a back end, unless it has one. An ensemble goes in batches if the back end has them.
func (s *Session) Open(b engine.Backend) error {
	if s.batch != nil || s.single != nil {
		return nil
	}
	if s.Plan.Runs == 1 && !s.Plan.BatchOnly {
		return s.openSingle(b)
	}
	batch, err := b.NewBatch(s.Plan, s.Totals.Schema)
	if err != nil {
		return err
	}
	if batch == nil {
		return s.openSingle(b)
	}
	s.batch = batch
	s.backend = b
	s.Backend, s.Device = b.Name(), b.Device()
	return nil
}

func (s *Session) openSingle(b engine.Backend) error {
	single, err := b.NewRun(s.Plan, s.Totals.Schema)
	if err != nil {
		return err
	}
	s.single = single
	s.backend = b
	s.Backend, s.Device = b.Name(), b.Device()
	return nil
}

// Grain returns the fewest runs that keep the open engine busy.
func (s *Session) Grain() int {
	if s.batch == nil {
		return 1
	}
	return s.batch.Grain()
}

// Close releases the engine, and drops any unfinished run. The session can be opened again.
func (s *Session) Close() {
	if s.batch != nil {
		s.batch.Close()
	}
	if s.single != nil {
		s.single.Close()
	}
	s.batch, s.single = nil, nil
	s.underWay = false
}

// Advance makes the runs before run end.
func (s *Session) Advance(ctx context.Context, end int) error {
	for s.Next < end {
		err := s.advanceOnce(ctx, end)
		if err != nil && engine.FallsBack(s.backend, err) {
			err = s.Reopen(s.backend)
			if err == nil {
				continue
			}
		}
		if err != nil {
			return err
		}
		if err := s.emit(); err != nil {
			return err
		}
		if err := s.pause(); err != nil {
			return err
		}
	}
	return nil
}

// Reopen replaces the engine, after a back end has given up its GPU. The runs that are complete have passed their checks, and
// stay.
func (s *Session) Reopen(b engine.Backend) error {
	s.Close()
	s.unfinished = nil
	s.batchSize = 0
	if s.Next == s.First {
		s.Totals = ensemble.New(s.Totals.Schema) // The first run may have failed as it was being added.
	}
	if s.Rewind != nil {
		if err := s.Rewind(b); err != nil {
			return err
		}
	}
	return s.Open(b)
}

// advanceOnce makes one batch, or one run. The first run is started even if the context has ended, so that there
// is something to report.
func (s *Session) advanceOnce(ctx context.Context, end int) error {
	if err := ctx.Err(); err != nil && (s.Totals.Runs > 0 || s.batch != nil) {
		return err
	}
	if s.batch != nil {
		return s.advanceBatch(ctx, end)
	}
	return s.advanceSingle(ctx)
}

// emit hands out the rows that have been listed, and forgets them.
func (s *Session) emit() error {
	tables := s.Totals.Tables
	s.Totals.Tables = ensemble.Tables{}
	if s.Emit == nil {
		return nil
	}
	return s.Emit(tables)
}

func (s *Session) pause() error {
	if s.Pause == nil {
		return nil
	}
	return s.Pause()
}

// KeepUnfinishedRuns makes an interrupted session worth reporting: if no run is complete, the unfinished ones count.
func (s *Session) KeepUnfinishedRuns() error {
	switch {
	case s.Totals.Runs > 0 || s.Next == s.End:
		return nil
	case s.underWay:
		if err := s.addSingle(); err != nil {
			return err
		}
	case s.unfinished != nil:
		s.Totals = s.unfinished
	}
	return s.emit()
}

// A Mark is where a session once stood.
type Mark struct {
	next   int
	totals *ensemble.Totals
}

// Mark notes where the session stands, between two runs.
func (s *Session) Mark() Mark {
	m := Mark{next: s.Next, totals: ensemble.New(s.Totals.Schema)}
	m.totals.Merge(s.Totals)
	return m
}

// Revert forgets the runs made since a mark.
func (s *Session) Revert(m Mark) { s.Next, s.Totals = m.next, m.totals }

// Complete opens the session, makes the runs before run end, and closes it.
func (s *Session) Complete(ctx context.Context, b engine.Backend, end int) error {
	if err := s.Open(b); err != nil {
		return err
	}
	defer s.Close()
	return s.Advance(ctx, end)
}

// Whole makes all of a plan's runs on a back end. The session that it returns is closed.
func Whole(ctx context.Context, b engine.Backend, p *plan.Plan, series bool) (*Session, error) {
	schema, err := p.Schema(series, false)
	if err != nil {
		return nil, err
	}
	s := New(p, schema)
	return s, s.Complete(ctx, b, p.Runs)
}

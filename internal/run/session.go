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
	Elapsed          time.Duration
	// Backend and Device are the names of what last worked on it.
	Backend, Device string

	// Exact and Against, if set, go into the result.
	Exact   *model.Law
	Against *Match

	// Pause, if set, is called a few times a second, while the session is in a state to be read.
	Pause func() error
	// Emit, if set, is given the rows of each run, in order.
	Emit func(ensemble.Tables) error

	batch     engine.Batch
	batchSize int
	stepped   *engine.Run
	process   engine.Process
	underWay  bool // one of those two holds part of run Next
	// unfinished has the runs of a batch that was interrupted, or what the process has listed so far.
	unfinished  *ensemble.Totals
	equilibrium *[]float64 // once it has been looked for
}

// batchTime is about how long a batch takes. It bounds the work that an interruption loses.
const batchTime = 200 * time.Millisecond

// New returns a session that has made no runs.
func New(p *plan.Plan, schema ensemble.Schema) *Session {
	return &Session{Plan: p, Totals: ensemble.New(schema), End: p.Runs}
}

// Open makes the session's engine on a back end, unless it has one.
func (s *Session) Open(b engine.Backend) (err error) {
	if s.batch != nil || s.stepped != nil || s.process != nil {
		return nil
	}
	s.Backend, s.Device = b.Name(), b.Device()
	if p := s.Plan; p.Runs == 1 && p.Cells == nil && p.ReedFrost == nil {
		if s.process, err = b.Process(p, s.Totals.Schema); err != nil {
			s.process = nil
		}
		return err
	}
	s.batch, err = b.Batch(s.Plan, s.Totals.Schema)
	if s.batch == nil && err == nil {
		s.stepped, err = engine.NewRun(b, s.Plan)
	}
	return err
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
	if s.stepped != nil {
		s.stepped.Close()
	}
	if s.process != nil {
		s.process.Close()
	}
	s.batch = nil
	s.stepped = nil
	s.process = nil
	s.underWay = false
}

// Advance makes the runs before run end.
func (s *Session) Advance(ctx context.Context, end int) error {
	for s.Next < end {
		advance := s.advanceStepped
		if s.batch != nil {
			advance = s.advanceBatch
		} else if s.process != nil {
			advance = s.advanceProcess
		}
		if err := ctx.Err(); err != nil && (s.Totals.Runs > 0 || s.batch != nil) {
			return err
		}
		if err := advance(ctx, end); err != nil {
			return err
		}
		if s.Emit != nil {
			if err := s.Emit(s.Totals.Tables); err != nil {
				return err
			}
		}
		s.Totals.Tables = (ensemble.Tables{})
		if s.Pause != nil {
			if err := s.Pause(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Session) advanceBatch(ctx context.Context, end int) error {
	const mostRuns, mostListed = 1 << 23, 1 << 18
	grain := s.batch.Grain()
	s.batchSize = max(s.batchSize, grain)
	to := min((s.Next+s.batchSize)/grain*grain, end)
	part, began := ensemble.New(s.Totals.Schema), time.Now()
	if err := s.batch.Run(ctx, s.Next, to, part); err != nil {
		if s.Totals.Runs == 0 {
			s.unfinished = part
			s.Elapsed += time.Since(began)
		}
		return err
	}
	s.Totals.Merge(part)
	spent := time.Since(began)
	s.Next, s.Elapsed = to, s.Elapsed+spent
	if spent < batchTime/2 && s.batchSize < mostRuns && len(part.Tables.Outcomes)+len(part.Tables.Events) < mostListed {
		s.batchSize *= 2
	}
	if part.Columns != 0 && s.Next < end {
		return s.Plan.CheckNextBatch(part)
	}
	return nil
}

// Salvage makes an interrupted session worth reporting: if no run is complete, the unfinished ones count.
func (s *Session) Salvage() error {
	switch {
	case s.Totals.Runs > 0 || s.Next == s.End:
		return nil
	case s.underWay && s.process != nil:
		s.Totals = s.unfinished
		if err := s.process.Finish(s.Totals); err != nil {
			return err
		}
	case s.underWay:
		if err := s.stepped.AddTo(s.Totals); err != nil {
			return err
		}
	case s.unfinished != nil:
		s.Totals = s.unfinished
	}
	if s.Emit != nil {
		return s.Emit(s.Totals.Tables)
	}
	return nil
}

// A Mark is where a session once stood.
type Mark struct {
	next   int
	totals *ensemble.Totals
}

// Mark notes where the session stands, between two runs.
func (s *Session) Mark() Mark {
	m := Mark{s.Next, ensemble.New(s.Totals.Schema)}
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

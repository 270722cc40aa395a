package run

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// These make one run at a time, and pause within it.

func (s *Session) advanceStepped(ctx context.Context, _ int) error {
	r := s.stepped
	if !s.underWay {
		keep := engine.Keep{Samples: s.Totals.Columns != 0, Cycle: s.Plan.SearchesCycle()}
		if err := r.Start(s.Next, keep); err != nil {
			return err
		}
		s.underWay = true
	}
	err := r.Finish(ctx, func() error {
		s.Elapsed, r.Busy = s.Elapsed+r.Busy, 0
		if s.Pause != nil && !r.Done() {
			return s.Pause()
		}
		return nil
	})
	if err != nil {
		return err
	}
	s.Next, s.underWay = s.Next+1, false
	return r.AddTo(s.Totals)
}

func (s *Session) advanceProcess(ctx context.Context, _ int) error {
	p, process := s.Plan, s.process
	if !s.underWay {
		s.unfinished = ensemble.New(s.Totals.Schema)
		if err := process.Start(s.Next, s.unfinished); err != nil {
			return err
		}
		s.underWay = true
	}
	for !engine.Done(process, p) {
		if err := ctx.Err(); err != nil {
			return err
		}
		began := time.Now()
		err := process.Advance(p.Length(), p.UntilEnd)
		s.Elapsed += time.Since(began)
		if err == nil && s.Pause != nil {
			err = s.Pause()
		}
		if err != nil {
			return err
		}
	}
	err := process.Finish(s.unfinished)
	s.Totals.Merge(s.unfinished)
	s.Next = s.Next + 1
	s.underWay = false
	s.unfinished = nil
	return err
}

// Time returns the time that the run under way has reached.
func (s *Session) Time() float64 {
	switch {
	case !s.underWay:
		return 0
	case s.process != nil:
		return s.process.Time()
	}
	return float64(s.stepped.Step)
}

// State returns a copy of the cells of a single run.
func (s *Session) State() (*planes.Grid, error) { return s.stepped.Grid() }

// Field returns a copy of the shares of diffusion.
func (s *Session) Field() (*field.Field, error) { return s.process.(*engine.Wave).Field() }

// UnderWay reports whether the session stands within a run.
func (s *Session) UnderWay() bool { return s.underWay }

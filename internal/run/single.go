package run

import (
	"context"
	"time"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

// advanceSingle makes the next run, or what is left of it, and pauses within it.
func (s *Session) advanceSingle(ctx context.Context) error {
	p := s.Plan
	if !s.underWay {
		if err := s.startSingle(); err != nil {
			return err
		}
	}
	for !engine.Done(s.single, p) {
		if err := ctx.Err(); err != nil {
			return err
		}
		began := time.Now()
		err := s.single.Advance(p.Length(), p.UntilEnd)
		s.Elapsed += time.Since(began)
		if err != nil {
			return err
		}
		// A lattice is slow to store, and the pause between runs is about to follow.
		if p.Structure == plan.Lattice && engine.Done(s.single, p) {
			break
		}
		if err := s.pause(); err != nil {
			return err
		}
	}
	if err := s.addSingle(); err != nil {
		return err
	}
	s.Next++
	s.underWay = false
	return nil
}

func (s *Session) startSingle() error {
	defer s.addOverhead(time.Now())
	s.unfinished = ensemble.New(s.Totals.Schema)
	if err := s.single.Start(s.Next, s.unfinished); err != nil {
		return err
	}
	s.underWay = true
	return nil
}

// addSingle adds the run, as if it ended now, to the totals, with what it has listed on the way.
func (s *Session) addSingle() error {
	defer s.addOverhead(time.Now())
	s.Totals.Merge(s.unfinished)
	s.unfinished = nil
	return s.single.Finish(s.Totals)
}

func (s *Session) addOverhead(since time.Time) { s.Overhead += time.Since(since) }

// UnderWay reports whether the session stands within a run.
func (s *Session) UnderWay() bool { return s.underWay }

// Time returns the time that the run under way has reached.
func (s *Session) Time() float64 {
	if !s.underWay {
		return 0
	}
	return s.single.Time()
}

// State returns a copy of the state of a plan's one run. The session must still be open.
func (s *Session) State() (*engine.State, error) {
	state := &engine.State{}
	return state, s.single.Read(state)
}

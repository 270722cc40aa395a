package run_test

import (
	"context"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestOpenChoosesTheEngine(t *testing.T) {
	for _, trial := range []struct {
		words          string
		offered, grain int
	}{
		{wellMixed + "runs=1", 8, 1},
		{wellMixed + "runs=2", 8, 8},
		{onLattice + "runs=2", 0, 1},
		{"reedfrost population=100 p=.1 runs=1", 8, 8},
	} {
		b := &fakeBackend{grain: trial.offered}
		s := newSession(t, trial.words)
		plantest.OK(t, s.Open(b))
		plantest.OK(t, s.Open(b))
		plantest.Equal(t, trial.words+": the grain", s.Grain(), trial.grain)
		plantest.Equal(t, "the names", []string{s.Backend, s.Device}, []string{"fake", "a script"})
		s.Close()
		s.Close()
		plantest.Equal(t, "the engines opened and closed", []int{b.opened, b.closed}, []int{1, 1})
	}
}

func TestRowsAreEmittedOnceAndInOrder(t *testing.T) {
	for _, grain := range []int{0, 2} {
		s := newSession(t, onLattice+"runs=3")
		var emitted ensemble.Tables
		s.Emit = func(rows ensemble.Tables) error {
			emitted.Append(rows)
			return nil
		}
		plantest.OK(t, s.Complete(t.Context(), &fakeBackend{grain: grain}, 3))
		// A row has the run, its final size, its peak, the time of that, and its duration.
		plantest.Equal(t, "the rows", emitted.Outcomes, []int64{0, 10, 10, 0, 1, 1, 20, 20, 0, 2, 2, 30, 30, 0, 3})
	}
}

func TestASingleRunKeepsWhatItListsOnTheWay(t *testing.T) {
	s := newSession(t, "contact graph=complete:n=100 beta=.1 gamma=.2")
	s.Totals.Events = true
	var emitted ensemble.Tables
	s.Emit = func(rows ensemble.Tables) error {
		emitted.Append(rows)
		return nil
	}
	plantest.OK(t, s.Complete(t.Context(), &fakeBackend{}, 1))
	plantest.Equal(t, "the infections", emitted.Events, []ensemble.Event{{By: -1}})
}

func TestASessionPausesWithinRunsAndBetweenThem(t *testing.T) {
	type place struct {
		next     int
		time     float64
		underWay bool
	}
	for words, want := range map[string][]place{
		onLattice + "runs=3": {{1, 0, false}, {1, 1, true}, {2, 0, false}, {2, 1, true}, {2, 2, true}, {3, 0, false}},
		// Any other run pauses at its end too.
		wellMixed: {{0, 1, true}, {1, 0, false}},
	} {
		s := newSession(t, words)
		var pauses []place
		s.Pause = func() error {
			pauses = append(pauses, place{s.Next, s.Time(), s.UnderWay()})
			return nil
		}
		plantest.OK(t, s.Complete(t.Context(), &fakeBackend{}, s.End))
		plantest.Equal(t, words, pauses, want)
	}
}

// In these tests the clock is a fake one, which moves only when the script sleeps.
func TestBatchesDoubleWhileTheyAreQuick(t *testing.T) {
	const mostListed = 1 << 18
	for name, trial := range map[string]struct {
		first, events int
		perRun        time.Duration
		ends          []int
	}{
		"quick":            {ends: []int{4, 12, 28, 30}},
		"off the grain":    {first: 3, ends: []int{4, 12, 28, 30}},
		"under 100 ms":     {perRun: 24 * time.Millisecond, ends: []int{4, 12, 20, 28, 30}},
		"100 ms":           {perRun: 25 * time.Millisecond, ends: []int{4, 8, 12, 16, 20, 24, 28, 30}},
		"listing too much": {events: mostListed - 8*5, ends: []int{4, 12, 20, 28, 30}}, // A run's row has 5 numbers.
	} {
		s := newSession(t, onLattice+"runs=40")
		s.Next = trial.first
		b := &fakeBackend{grain: 4, eventsPerBatch: trial.events}
		b.onAdvance = func(_, now int) {
			if now == 1 {
				time.Sleep(trial.perRun)
			}
		}
		synctest.Test(t, func(t *testing.T) { plantest.OK(t, s.Complete(t.Context(), b, 30)) })
		var want [][2]int
		from := trial.first
		for _, to := range trial.ends {
			want = append(want, [2]int{from, to})
			from = to
		}
		plantest.Equal(t, name, b.batches, want)
		plantest.Equal(t, name+": the runs", s.Totals.Runs, int64(30-trial.first))
		plantest.Equal(t, name+": the time", s.Elapsed, 30*trial.perRun)
	}
}

func TestBatchesStopGrowingAtEightMillionRuns(t *testing.T) {
	const grain = 1 << 22
	b := &fakeBackend{grain: grain, idle: true}
	s := newSession(t, onLattice+"runs=1e9")
	synctest.Test(t, func(t *testing.T) { plantest.OK(t, s.Complete(t.Context(), b, 7*grain)) })
	plantest.Equal(t, "the batches", b.batches, [][2]int{{0, grain}, {grain, 3 * grain}, {3 * grain, 5 * grain}, {5 * grain, 7 * grain}})
}

func TestAnEnsembleStopsBeforeItsSeriesOutgrowsTheMemory(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux says how much memory is free")
	}
	complete := func(keepsSeries bool, end int) error {
		s := newSession(t, onLattice+"runs=2e9")
		if !keepsSeries {
			s.Totals.DropSeries()
		}
		s.Plan.Planner.Threads = 2e9 // Each would keep totals of some kilobytes.
		return s.Complete(t.Context(), &fakeBackend{grain: 10}, end)
	}
	plantest.Fails(t, "with a batch to come", complete(true, 11), "no room to grow")
	plantest.OK(t, complete(true, 10))
	plantest.OK(t, complete(false, 11))
}

func TestOnlyTheEngineIsTimed(t *testing.T) {
	s := newSession(t, onLattice+"runs=3")
	s.Pause = func() error {
		time.Sleep(time.Hour)
		return nil
	}
	b := &fakeBackend{onAdvance: func(int, int) { time.Sleep(time.Second) }}
	synctest.Test(t, func(t *testing.T) { plantest.OK(t, s.Complete(t.Context(), b, 3)) })
	plantest.Equal(t, "the seconds", s.Result().Seconds, 1+2+3)

	// An interrupted batch is timed only if its runs will be reported.
	for made, want := range map[int]time.Duration{0: time.Second, 1: time.Second, 2: 3 * time.Second} {
		s = newSession(t, onLattice+"runs=9")
		b.grain = 1
		synctest.Test(t, func(t *testing.T) {
			plantest.OK(t, s.Complete(t.Context(), b, made))
			b.failing = "Advance"
			plantest.Equal(t, "the error", s.Complete(t.Context(), b, 9), errScripted)
			b.failing = ""
		})
		plantest.Equal(t, "the time", s.Elapsed, want)
	}
}

func TestAnInterruptedRunGoesOn(t *testing.T) {
	s := newSession(t, onLattice+"runs=4")
	interrupt(t, s, &fakeBackend{}, 3, 2)
	plantest.Equal(t, "the time", s.Time(), 2)
	state, err := s.State()
	plantest.OK(t, err)
	plantest.Equal(t, "the state", state.Counts, []float64{60, 40, 0, 40})

	steps := 0
	s.Pause = func() error {
		steps++
		return nil
	}
	plantest.OK(t, s.Advance(t.Context(), 4))
	plantest.Equal(t, "the steps that were left", steps, 2)
	plantest.Equal(t, "the outcomes", s.Result().Outcomes, whole(t, onLattice+"runs=4").Result().Outcomes)
}

func TestSalvageCountsUnfinishedRunsOnlyIfNoneIsComplete(t *testing.T) {
	for name, trial := range map[string]struct {
		grain, first int
		// The interruption comes at time 1 of run 2. These are the runs that are reported.
		runs, stillGoing int64
	}{
		"the first run":   {first: 2, runs: 1, stillGoing: 1},
		"a later run":     {runs: 2},
		"the first batch": {grain: 4, runs: 3, stillGoing: 1},
		"a later batch":   {grain: 2, runs: 2},
	} {
		s := newSession(t, onLattice+"runs=9")
		s.Next = trial.first
		rows := int64(0)
		s.Emit = func(tables ensemble.Tables) error {
			rows += int64(len(tables.Outcomes) / 5)
			return nil
		}
		interrupt(t, s, &fakeBackend{grain: trial.grain}, 2, 1)
		plantest.OK(t, s.KeepUnfinishedRuns())
		plantest.Equal(t, name, []int64{s.Totals.Runs, s.Totals.StillGoing, rows}, []int64{trial.runs, trial.stillGoing, trial.runs})
		plantest.Equal(t, name+" is partial", s.Result().Partial, true)
	}
}

func TestAfterTheContextHasEndedOnlyAFirstSingleRunStarts(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, trial := range map[string]struct {
		grain, made int
		starts      bool
	}{
		"the first run": {starts: true},
		"a later run":   {made: 1},
		"a batch":       {grain: 1},
	} {
		s := newSession(t, onLattice+"runs=3")
		b := &fakeBackend{grain: trial.grain}
		plantest.OK(t, s.Open(b))
		plantest.OK(t, s.Advance(t.Context(), trial.made))
		plantest.Equal(t, name, s.Advance(ended, 3), context.Canceled)
		plantest.Equal(t, name+" starts", s.UnderWay() || len(b.batches) > 0, trial.starts)
	}
}

func TestErrorsReachTheCaller(t *testing.T) {
	for _, method := range []string{"NewBatch", "NewRun", "Start", "Advance", "Finish"} {
		_, err := run.Whole(t.Context(), &fakeBackend{failing: method}, plantest.Plan(t, onLattice+"runs=2"), false)
		plantest.Equal(t, method, err, errScripted)
	}

	s := newSession(t, onLattice+"runs=3")
	b := &fakeBackend{}
	s.Emit = func(ensemble.Tables) error { return errScripted }
	plantest.Equal(t, "Emit", s.Complete(t.Context(), b, 3), errScripted)
	s.Emit = nil
	s.Pause = func() error { return errScripted }
	plantest.Equal(t, "Pause", s.Complete(t.Context(), b, 3), errScripted)
	plantest.Equal(t, "the runs made, and the engines closed", []int{s.Next, b.closed}, []int{1, 2})

	s = newSession(t, onLattice+"runs=3")
	s.Next = 2
	interrupt(t, s, &fakeBackend{failing: "Finish"}, 2, 1)
	plantest.Equal(t, "KeepUnfinishedRuns", s.KeepUnfinishedRuns(), errScripted)

	_, err := run.Whole(t.Context(), b, plantest.Plan(t, onLattice+"runs=2 steps=1e6"), true)
	plantest.Fails(t, "a long time series", err, "sample less often")
}

func TestRevertForgetsTheRunsSinceAMark(t *testing.T) {
	s := newSession(t, onLattice+"runs=5")
	b := &fakeBackend{grain: 1}
	plantest.OK(t, s.Complete(t.Context(), b, 2))
	mark := s.Mark()
	plantest.OK(t, s.Complete(t.Context(), b, 5))
	s.Revert(mark)
	plantest.Equal(t, "the next run", s.Next, 2)
	plantest.Equal(t, "the mean of the cases", slices.Max(s.Series().Columns[3].Mean), 15)
}

func TestTheSecondsAreThoseOfTheStepsAlone(t *testing.T) {
	for _, grain := range []int{0, 2} {
		synctest.Test(t, func(t *testing.T) {
			b := &fakeBackend{grain: grain, overhead: time.Minute, onAdvance: func(int, int) { time.Sleep(time.Second) }}
			s := newSession(t, onLattice+"runs=3")
			plantest.OK(t, s.Complete(t.Context(), b, 3))
			plantest.Equal(t, "the time of 1 + 2 + 3 steps", s.Elapsed, 6*time.Second)
			plantest.Equal(t, "the overhead", s.Overhead, 6*time.Minute)
		})
	}
}

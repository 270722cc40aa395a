package machine

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
)

func TestWorkersGrowWithTheWorkUpToTheThreads(t *testing.T) {
	for words, want := range map[int]int{0: 1, 4095: 1, 4096: 2, 6144: 3, 1 << 20: 4} {
		if got := (Machine{Threads: 4}).Workers(words); got != want {
			t.Errorf("%d words get %d workers, want %d", words, got, want)
		}
	}
}

func TestEveryJobRunsOnceInEachRound(t *testing.T) {
	const jobs, rounds = 7, 200
	for _, workers := range []int{1, 3, 9} {
		var calls [jobs]atomic.Int64
		var ended []int
		work := func(worker, job int) {
			if worker >= workers {
				t.Errorf("there is a worker %d among %d", worker, workers)
			}
			calls[job].Add(1)
		}
		ShareRounds(workers, jobs, rounds, work, func(round int) {
			ended = append(ended, round)
			for job := range calls {
				if got := calls[job].Load(); got != int64(round+1) {
					t.Errorf("after round %d on %d workers, job %d has run %d times", round, workers, job, got)
				}
			}
		})
		if len(ended) != rounds || !slices.IsSorted(ended) {
			t.Errorf("on %d workers the rounds ended as %v", workers, ended)
		}
	}
}

// newTestPool returns a pool for 1000 runs on three threads, with a grain of 8.
func newTestPool(t *testing.T, work Worker) engine.Batch {
	t.Helper()
	batch, err := NewPool(3, &plan.Plan{Runs: 1000}, 8, func() (Worker, error) { return work, nil })
	if err != nil {
		t.Fatal(err)
	}
	return batch
}

func TestAPoolListsEveryRunOnceAndInOrder(t *testing.T) {
	const first, end = 5, 990
	batch := newTestPool(t, func(_ context.Context, from, to int, into *ensemble.Totals) error {
		if from != first && from%8 != 0 {
			t.Errorf("a job starts at run %d, within a grain", from)
		}
		for run := from; run < to; run++ {
			into.Add(&ensemble.Record{Run: run, Outcomes: []int64{int64(2 * run)}})
		}
		return nil
	})
	totals := ensemble.New(ensemble.Schema{Outcomes: 1, Rows: true})
	if err := batch.Run(t.Context(), first, end, totals); err != nil {
		t.Fatal(err)
	}
	var want []int64
	for run := int64(first); run < end; run++ {
		want = append(want, run, 2*run)
	}
	if totals.Runs != end-first || !slices.Equal(totals.Tables.Outcomes, want) {
		t.Errorf("there are %d runs, with the rows %v", totals.Runs, totals.Tables.Outcomes)
	}
}

func TestAPoolHasNoIdleWorkers(t *testing.T) {
	for runs, workers := range map[int]int{1: 1, 8: 1, 9: 2, 1000: 3} {
		batch, err := NewPool(3, &plan.Plan{Runs: runs}, 8, func() (Worker, error) { return nil, nil })
		if err != nil || batch.Grain() != 8*workers {
			t.Errorf("%d runs should have %d workers: %+v, %v", runs, workers, batch, err)
		}
	}
}

func TestAPoolStopsAtTheFirstFailure(t *testing.T) {
	failure := errors.New("the worker failed")
	var jobs atomic.Int64
	batch := newTestPool(t, func(context.Context, int, int, *ensemble.Totals) error {
		jobs.Add(1)
		return failure
	})
	err := batch.Run(t.Context(), 0, 1000, ensemble.New(ensemble.Schema{}))
	if !errors.Is(err, failure) || jobs.Load() > 3 {
		t.Errorf("three workers began %d jobs, and the error is %v", jobs.Load(), err)
	}
}

func TestAPoolReportsThatItsContextEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	batch := newTestPool(t, func(context.Context, int, int, *ensemble.Totals) error {
		cancel()
		return nil
	})
	if err := batch.Run(ctx, 0, 1000, ensemble.New(ensemble.Schema{})); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

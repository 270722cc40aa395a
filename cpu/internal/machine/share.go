package machine

import (
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// Share is a parallel for loop with work stealing. It calls work once for each job, on at most so many workers, and
// returns when all are done. The calling goroutine is worker 0.
func Share(workers, jobs int, work func(worker, job int)) {
	ShareRounds(workers, jobs, 1, work, func(int) {})
}

// ShareRounds repeats Share for several rounds, with a barrier between them. Whichever worker finishes a round calls
// after, while no job is running. The others spin at the barrier, because waking a thread can take longer than a round.
//
// Each worker has a range of jobs of its own, and takes those of others only when it has finished that. So a job tends
// to stay with one worker from round to round, and its data in one core's cache.
func ShareRounds(workers, jobs, rounds int, work func(worker, job int), after func(round int)) {
	workers = min(workers, jobs)
	s := &sharing{queues: make([]queue, workers), jobs: jobs, rounds: rounds, work: work, after: after}
	for worker := range s.queues {
		q := &s.queues[worker]
		q.first = worker * jobs / workers
		q.length = (worker+1)*jobs/workers - q.first
	}
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { s.serve(worker) })
	}
	if workers > 0 {
		s.serve(0)
	}
	others.Wait()
}

// A queue is one worker's range of jobs.
type queue struct {
	first, length int
	// taken counts its jobs that have been started, in all rounds.
	taken atomic.Int64
	_     cpu.CacheLinePad
}

// take returns the next job of a round, if there is one left.
func (q *queue) take(round int) (job int, found bool) {
	for {
		taken := q.taken.Load()
		inRound := int(taken) - round*q.length
		if inRound >= q.length {
			return 0, false
		}
		if q.taken.CompareAndSwap(taken, taken+1) {
			return q.first + inRound, true
		}
	}
}

// A sharing is one call of ShareRounds.
type sharing struct {
	queues       []queue
	jobs, rounds int
	work         func(worker, job int)
	after        func(round int)

	jobsDone, roundsDone atomic.Int64
}

func (s *sharing) serve(worker int) {
	const spinsPerYield = 1 << 16
	for round := range s.rounds {
		for spins := 1; s.roundsDone.Load() < int64(round); spins++ {
			if spins%spinsPerYield == 0 {
				runtime.Gosched() // There may be more workers than cores.
			}
		}
		s.serveRound(worker, round)
	}
}

// serveRound returns when no job of a round is left to start.
func (s *sharing) serveRound(worker, round int) {
	for i := range s.queues {
		q := &s.queues[(worker+i)%len(s.queues)]
		for job, found := q.take(round); found; job, found = q.take(round) {
			s.work(worker, job)
			if int(s.jobsDone.Add(1)) == (round+1)*s.jobs {
				s.after(round)
				s.roundsDone.Add(1)
				return
			}
		}
	}
}

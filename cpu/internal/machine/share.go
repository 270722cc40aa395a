package machine

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Share is a parallel for loop with dynamic scheduling. It calls work once for each job, on at most so many workers,
// and returns when all are done. The calling goroutine is worker 0.
func Share(workers, jobs int, work func(worker, job int)) {
	ShareRounds(workers, jobs, 1, work, func(int) {})
}

// ShareRounds repeats Share for several rounds, with a barrier between them. Whichever worker finishes a round calls
// after, while no job is running. The others spin at the barrier, because waking a thread can take longer than a round.
func ShareRounds(workers, jobs, rounds int, work func(worker, job int), after func(round int)) {
	const spinsPerYield = 256
	// The jobs of all rounds are numbered in one series of tickets.
	var ticketsTaken, ticketsDone, roundsDone atomic.Int64
	serve := func(worker int) {
		for {
			ticket := int(ticketsTaken.Add(1)) - 1
			if ticket >= jobs*rounds {
				return
			}
			round := ticket / jobs
			for spins := 1; roundsDone.Load() < int64(round); spins++ {
				if spins%spinsPerYield == 0 {
					runtime.Gosched() // There may be more workers than cores.
				}
			}
			work(worker, ticket%jobs)
			done := int(ticketsDone.Add(1))
			if done == (round+1)*jobs {
				after(round)
				roundsDone.Add(1)
			}
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, jobs); worker++ {
		others.Go(func() { serve(worker) })
	}
	serve(0)
	others.Wait()
}

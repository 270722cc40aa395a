package machine

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Share calls work for each of so many jobs, on so many workers.
func Share(workers, jobs int, work func(worker, job int)) {
	ShareRounds(workers, jobs, 1, work, func(int) {})
}

// ShareRounds is Share for several rounds. It calls after at the end of each, while no job is running.
// Between rounds the workers stay awake, as waking a thread can take longer than a step.
func ShareRounds(workers, jobs, rounds int, work func(worker, job int), after func(round int)) {
	var taken, done, open atomic.Int64
	serve := func(worker int) {
		for ticket := int(taken.Add(1)) - 1; ticket < jobs*rounds; ticket = int(taken.Add(1)) - 1 {
			round := ticket / jobs
			for spins := 1; open.Load() < int64(round); spins++ {
				if spins%256 == 0 {
					runtime.Gosched()
				}
			}
			work(worker, ticket%jobs)
			if int(done.Add(1)) == (round+1)*jobs {
				after(round)
				open.Add(1)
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

// Package cores spreads plain loops over all the cores that the process may use.
package cores

import (
	"runtime"
	"sync"
)

// Shares returns the number of shares into which Split cuts n items, if fewer than grain are not worth a goroutine.
func Shares(n, grain int) int { return max(min(runtime.GOMAXPROCS(0), n/max(grain, 1)), 1) }

// Split calls work for each share of the items 0..n-1, concurrently, and waits for them all. The shares are in order.
func Split(n, grain int, work func(share, from, to int)) {
	shares := Shares(n, grain)
	var workers sync.WaitGroup
	for share := 1; share < shares; share++ {
		workers.Go(func() { work(share, share*n/shares, (share+1)*n/shares) })
	}
	work(0, 0, n/shares)
	workers.Wait()
}

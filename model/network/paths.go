package network

import (
	"context"
	"math/bits"
	"sync"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// components returns the nodes that are not removed, in breadth-first order component by component, and
// the size of each component.
func (a *Adjacency) components(removed []bool) (order []int32, sizes []int) {
	seen := make([]bool, a.Nodes())
	copy(seen, removed)
	for root := range seen {
		if seen[root] {
			continue
		}
		first := len(order)
		seen[root], order = true, append(order, int32(root))
		for at := first; at < len(order); at++ {
			for _, u := range a.Of(int(order[at])) {
				if !seen[u] {
					seen[u], order = true, append(order, u)
				}
			}
		}
		sizes = append(sizes, len(order)-first)
	}
	return order, sizes
}

// checkAllPairs refuses a graph on which a search from every node would take days.
func (a *Adjacency) checkAllPairs(what string) error {
	const limit = 1e13
	if float64(a.Nodes())*float64(len(a.Neighbors)/2) > limit {
		return fault.New("%s is limited to graphs whose nodes times edges is at most %g", what, limit)
	}
	return nil
}

// inWaves runs jobs, one on each thread at a time, and after each wave gathers its results in order of job.
// Sums of floats then come out the same on any number of threads.
func inWaves(ctx context.Context, m Measures, what string, jobs int, work func(thread, job int), gather func(thread int)) error {
	for first := 0; first < jobs; first += m.threads() {
		if err := ctx.Err(); err != nil {
			return err
		}
		var wave sync.WaitGroup
		n := min(m.threads(), jobs-first)
		for thread := range n {
			wave.Go(func() { work(thread, first+thread) })
		}
		wave.Wait()
		for thread := range n {
			gather(thread)
		}
		m.report(what, first+n, jobs)
	}
	return nil
}

// A search goes breadth first from 64 nodes at once, one to each bit of a word.
type search struct {
	seen, reached, arriving []uint64
	// pairs[d] counts the pairs found at distance d+1.
	pairs []int64
}

func (s *search) run(a *Adjacency, sources []int32, removed []bool) {
	if s.seen == nil {
		s.seen, s.reached, s.arriving = make([]uint64, a.Nodes()), make([]uint64, a.Nodes()), make([]uint64, a.Nodes())
	}
	clear(s.seen)
	for v, gone := range removed {
		if gone {
			s.seen[v] = ^uint64(0)
		}
	}
	front, next := append([]int32(nil), sources...), []int32(nil)
	for i, v := range sources {
		s.seen[v], s.reached[v] = 1<<i, 1<<i
	}
	for s.pairs = s.pairs[:0]; ; front, next = next, front[:0] {
		for _, v := range front {
			for _, u := range a.Of(int(v)) {
				if fresh := s.reached[v] &^ s.seen[u]; fresh != 0 {
					if s.arriving[u] == 0 {
						next = append(next, u)
					}
					s.arriving[u] |= fresh
				}
			}
		}
		if len(next) == 0 {
			return
		}
		var found int64
		for _, u := range next {
			found += int64(bits.OnesCount64(s.arriving[u]))
			s.seen[u], s.reached[u], s.arriving[u] = s.seen[u]|s.arriving[u], s.arriving[u], 0
		}
		s.pairs = append(s.pairs, found)
	}
}

// pathSums returns the number of some pairs, and the sums of their distances and of the inverses.
func pathSums(pairs []int64) (n, distances, inverses float64) {
	for d, count := range pairs {
		n = n + float64(count)
		distances = distances + float64(count)*float64(d+1)
		inverses = inverses + float64(count)/float64(d+1)
	}
	return n, distances, inverses
}

func (s *Stats) measurePaths(ctx context.Context, a *Adjacency, m Measures) error {
	if err := a.checkAllPairs("the mean path"); err != nil {
		return err
	}
	// Sources that are close together share most of their search.
	order, _ := a.components(nil)
	searches := make([]search, m.threads())
	var pairs []int64
	err := inWaves(ctx, m, "paths", (len(order)+63)/64,
		func(thread, job int) { searches[thread].run(a, order[64*job:min(64*job+64, len(order))], nil) },
		func(thread int) {
			pairs = append(pairs, make([]int64, max(len(searches[thread].pairs)-len(pairs), 0))...)
			for d, count := range searches[thread].pairs {
				pairs[d] += count
			}
		})
	n, distances, inverses := pathSums(pairs)
	s.MeanPath, s.HarmonicPath, s.Diameter = defined(distances/n), defined(float64(s.Nodes)*float64(s.Nodes-1)/inverses), new(len(pairs))
	return err
}

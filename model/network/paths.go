package network

import (
	"context"
	"math/bits"
	"slices"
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
		seen[root] = true
		order = append(order, int32(root))
		for at := first; at < len(order); at++ {
			for _, u := range a.Of(int(order[at])) {
				if !seen[u] {
					seen[u] = true
					order = append(order, u)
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

// pathSums takes the number of pairs at each distance from 1 on. It returns the number of all the pairs, the sum of
// their distances, and the sum of the inverses of their distances.
func pathSums(pairs []int64) (n, distances, inverses float64) {
	for d, count := range pairs {
		n += float64(count)
		distances += float64(count) * float64(d+1)
		inverses += float64(count) / float64(d+1)
	}
	return n, distances, inverses
}

// measurePaths finds the mean lengths of shortest paths, and the diameter, by a search from every node.
func (s *Stats) measurePaths(ctx context.Context, a *Adjacency, m Measures) error {
	if err := a.checkAllPairs("the mean path"); err != nil {
		return err
	}
	// Sources that are close together share most of their search.
	order, _ := a.components(nil)
	batches := slices.Collect(slices.Chunk(order, sourcesPerSearch))
	searches := make([]multiSourceBFS, m.threads())
	var pairs []int64
	work := func(thread, job int) { searches[thread].run(a, batches[job], nil) }
	gather := func(thread int) {
		for d, count := range searches[thread].pairs {
			if d == len(pairs) {
				pairs = append(pairs, 0)
			}
			pairs[d] += count
		}
	}
	err := inRounds(ctx, m, "paths", len(batches), work, gather)

	connectedPairs, distances, inverses := pathSums(pairs)
	allPairs := float64(s.Nodes) * float64(s.Nodes-1)
	s.MeanPath = defined(distances / connectedPairs)
	s.HarmonicPath = defined(allPairs / inverses)
	s.Diameter = new(len(pairs))
	return err
}

// inRounds runs jobs in rounds, one job on each thread, and after each round gathers the results in the order of
// the jobs. Sums of floats then come out the same on any number of threads.
func inRounds(ctx context.Context, m Measures, what string, jobs int, work func(thread, job int), gather func(thread int)) error {
	for first := 0; first < jobs; first += m.threads() {
		if err := ctx.Err(); err != nil {
			return err
		}
		var round sync.WaitGroup
		threads := min(m.threads(), jobs-first)
		for thread := range threads {
			round.Go(func() { work(thread, first+thread) })
		}
		round.Wait()
		for thread := range threads {
			gather(thread)
		}
		m.report(what, first+threads, jobs)
	}
	return nil
}

// sourcesPerSearch is the number of sources of a multiSourceBFS, which has one for each bit of a word.
const sourcesPerSearch = 64

// A multiSourceBFS is a bit-parallel breadth-first search from many sources at once.
type multiSourceBFS struct {
	// These hold a set of sources for each node: those that have reached it so far, those that did so in the
	// last step, and those that do so in this one.
	seen, reached, arriving []uint64
	// pairs[d] counts the pairs of a source and a node at distance d+1.
	pairs []int64
}

// run counts the pairs at each distance, in the graph without the removed nodes. removed may be nil.
func (s *multiSourceBFS) run(a *Adjacency, sources []int32, removed []bool) {
	if s.seen == nil {
		s.seen = make([]uint64, a.Nodes())
		s.reached = make([]uint64, a.Nodes())
		s.arriving = make([]uint64, a.Nodes())
	}
	clear(s.seen)
	for v, isRemoved := range removed {
		if isRemoved {
			s.seen[v] = ^uint64(0)
		}
	}
	for i, v := range sources {
		s.seen[v] = 1 << i
		s.reached[v] = 1 << i
	}
	s.pairs = s.pairs[:0]
	frontier := slices.Clone(sources)
	var next []int32
	for {
		for _, v := range frontier {
			for _, u := range a.Of(int(v)) {
				newSources := s.reached[v] &^ s.seen[u]
				if newSources == 0 {
					continue
				}
				if s.arriving[u] == 0 {
					next = append(next, u)
				}
				s.arriving[u] |= newSources
			}
		}
		if len(next) == 0 {
			return
		}
		var found int64
		for _, u := range next {
			arriving := s.arriving[u]
			found += int64(bits.OnesCount64(arriving))
			s.seen[u] |= arriving
			s.reached[u] = arriving
			s.arriving[u] = 0
		}
		s.pairs = append(s.pairs, found)
		frontier, next = next, frontier[:0]
	}
}

package network

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Betweenness returns the betweenness centrality of each node: the sum, over the pairs of other nodes, of the share
// of their shortest paths that pass through it. It uses Brandes's algorithm. Values are rounded to 12 digits, so
// that nodes that are alike tie exactly, and are the same on any machine and any number of threads.
func (a *Adjacency) Betweenness(ctx context.Context, m Measures) ([]float64, error) {
	const sourcesPerJob = 64
	if err := a.checkAllPairs("betweenness"); err != nil {
		return nil, err
	}
	// Numbering the nodes breadth first keeps each search's memory accesses close together.
	order, _ := a.components(nil)
	renumbered := a.renumbered(order)

	workers := make([]brandes, m.threads())
	sums := make([]float64, len(order))
	work := func(thread, job int) {
		first := job * sourcesPerJob
		end := min(first+sourcesPerJob, len(order))
		for source := first; source < end; source++ {
			workers[thread].addSource(renumbered, int32(source))
		}
	}
	gather := func(thread int) {
		for i, dependency := range workers[thread].dependencies {
			sums[order[i]] += dependency
		}
		clear(workers[thread].dependencies)
	}
	jobs := (len(order) + sourcesPerJob - 1) / sourcesPerJob
	err := inRounds(ctx, m, "betweenness", jobs, work, gather)

	for v, sum := range sums {
		if math.IsNaN(sum) && err == nil {
			err = fault.New("the graph has too many shortest paths to count")
		}
		sums[v] = roundTo12Digits(sum / 2) // Each pair was counted from both of its ends.
	}
	return sums, err
}

func roundTo12Digits(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 11, 64), 64) // What was just formatted parses.
	return rounded
}

// renumbered returns the graph, without its weights, with the node order[i] as node i.
func (a *Adjacency) renumbered(order []int32) *Adjacency {
	newNumber := make([]int32, len(order))
	for i, v := range order {
		newNumber[v] = int32(i)
	}
	result := &Adjacency{Starts: make([]uint32, 1, len(order)+1), Neighbors: make([]int32, 0, len(a.Neighbors))}
	for _, v := range order {
		for _, u := range a.Of(int(v)) {
			result.Neighbors = append(result.Neighbors, newNumber[u])
		}
		result.Starts = append(result.Starts, uint32(len(result.Neighbors)))
	}
	return result
}

// brandes holds one thread's state in Brandes's algorithm. From each source, a breadth-first search counts the
// shortest paths sigma(v) to every node. A pass in the opposite order then finds the source's dependency on each,
//
//	delta(v) = sigma(v) * sum over the successors w of v of (1 + delta(w)) / sigma(w),
//
// where a successor is a neighbor that lies one step further from the source.
type brandes struct {
	distance []int32
	// paths holds sigma. The backward pass replaces it by (1 + delta) / sigma.
	paths []float64
	// dependencies adds up delta over the sources.
	dependencies []float64
	queue        []int32
	// The successors of queue[i] are successors[ends[i]:ends[i+1]].
	successors []int32
	ends       []uint32
}

// unseen is the distance of a node that the search has not reached.
const unseen = math.MaxInt32

// newBrandes gives queue and successors a spare entry each, since addSource writes past their ends before it knows
// whether to keep what it wrote.
func newBrandes(a *Adjacency) brandes {
	n := a.Nodes()
	return brandes{
		distance:     slices.Repeat([]int32{unseen}, n),
		paths:        make([]float64, n),
		dependencies: make([]float64, n),
		queue:        make([]int32, n+1),
		successors:   make([]int32, len(a.Neighbors)/2+1),
		ends:         make([]uint32, n+1),
	}
}

// oneIfLess returns 1 if a < b and otherwise 0, without a branch. Neither may be negative.
func oneIfLess(a, b int32) uint32 { return uint32(a-b) >> 31 }

// addSource adds the dependencies of one source.
func (b *brandes) addSource(a *Adjacency, source int32) {
	if b.dependencies == nil {
		*b = newBrandes(a)
	}
	distance := b.distance
	paths := b.paths
	queue := b.queue
	successors := b.successors

	distance[source] = 0
	paths[source] = 1
	queue[0] = source
	queued := 1
	listed := uint32(0)
	for at := 0; at < queued; at++ {
		v := queue[at]
		first := listed
		here := distance[v]
		// No branch predictor can guess which neighbors are successors, or which of those are new. So each is
		// written to the end of its list, which then grows by 0 or 1.
		for _, u := range a.Of(int(v)) {
			successors[listed] = u
			listed += oneIfLess(here, distance[u])
		}
		for _, u := range successors[first:listed] {
			queue[queued] = u
			queued += int(oneIfLess(here+1, distance[u]))
			distance[u] = here + 1
			paths[u] += paths[v]
		}
		b.ends[at+1] = listed
	}

	for at := queued - 1; at > 0; at-- {
		v := queue[at]
		sum := 0.0
		for _, u := range successors[b.ends[at]:b.ends[at+1]] {
			sum += paths[u]
		}
		b.dependencies[v] += float64(paths[v] * sum) // The conversion forbids a fused multiply-add.
		paths[v] = 1/paths[v] + sum
	}

	for _, v := range queue[:queued] {
		distance[v] = unseen
		paths[v] = 0
	}
}

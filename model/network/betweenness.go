package network

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// Betweenness returns, for each node, the sum over pairs of others of the share of their shortest paths
// that pass through it. It uses Brandes's method. Values are rounded to 12 digits, so that nodes that are
// alike tie exactly, and are the same on any machine and any number of threads.
func (a *Adjacency) Betweenness(ctx context.Context, m Measures) ([]float64, error) {
	const sourcesPerJob = 64
	if err := a.checkAllPairs("betweenness"); err != nil {
		return nil, err
	}
	// Numbering the nodes breadth first keeps each search's memory accesses close together.
	order, _ := a.components(nil)
	number := make([]int32, len(order))
	for i, v := range order {
		number[v] = int32(i)
	}
	near := &Adjacency{Starts: make([]uint32, 1, len(order)+1), Neighbors: make([]int32, 0, len(a.Neighbors))}
	for _, v := range order {
		for _, u := range a.Of(int(v)) {
			near.Neighbors = append(near.Neighbors, number[u])
		}
		near.Starts = append(near.Starts, uint32(len(near.Neighbors)))
	}
	workers := make([]brandes, m.threads())
	sums := make([]float64, len(order))
	err := inWaves(ctx, m, "betweenness", (len(order)+sourcesPerJob-1)/sourcesPerJob, func(thread, job int) {
		for source := job * sourcesPerJob; source < min((job+1)*sourcesPerJob, len(order)); source++ {
			workers[thread].from(near, int32(source))
		}
	}, func(thread int) {
		for i, part := range workers[thread].sums {
			sums[order[i]] += part
		}
		clear(workers[thread].sums)
	})
	for v, sum := range sums {
		if math.IsNaN(sum) && err == nil {
			err = fault.New("the graph has too many shortest paths to count")
		}
		sums[v], _ = strconv.ParseFloat(strconv.FormatFloat(sum/2, 'e', 11, 64), 64)
	}
	return sums, err
}

type brandes struct {
	distance []int32
	// paths counts shortest paths from the source; on the way back it holds (1 + dependency) / paths.
	paths, sums []float64
	queue       []int32
	// The nodes one step further than queue[i] are onward[ends[i]:ends[i+1]].
	onward []int32
	ends   []uint32
}

func (b *brandes) from(a *Adjacency, source int32) {
	const unseen = math.MaxInt32
	n := a.Nodes()
	if b.sums == nil {
		*b = brandes{slices.Repeat([]int32{unseen}, n), make([]float64, n), make([]float64, n), make([]int32, n+1), make([]int32, len(a.Neighbors)/2+1), make([]uint32, n+1)}
	}
	distance := b.distance
	paths := b.paths
	queue := b.queue
	onward := b.onward
	distance[source] = 0
	paths[source] = 1
	queue[0] = source
	queued, listed := 1, uint32(0)
	for at := 0; at < queued; at++ {
		v, first := queue[at], listed
		further := distance[v] + 1
		// Without branches, as no predictor can guess which neighbors lie further on.
		for _, u := range a.Of(int(v)) {
			onward[listed] = u
			listed += uint32(further-1-distance[u]) >> 31
		}
		for _, u := range onward[first:listed] {
			queue[queued] = u
			queued += int(uint32(further-distance[u]) >> 31)
			distance[u] = further
			paths[u] += paths[v]
		}
		b.ends[at+1] = listed
	}
	for at := queued - 1; at > 0; at-- {
		v, sum := queue[at], 0.0
		for _, u := range onward[b.ends[at]:b.ends[at+1]] {
			sum += paths[u]
		}
		b.sums[v] += float64(paths[v] * sum)
		paths[v] = 1/paths[v] + sum
	}
	for _, v := range queue[:queued] {
		distance[v], paths[v] = unseen, 0
	}
}

package network

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/models/network"
)

// The set has stretches that are empty, sparse and dense, and it ends within a block.
func TestBatchesVisitEveryMemberOnceAndInOrder(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	densities := []float64{0.6, 0.6, 0, 0.9, 0.1, 1, 0.5, 0.9}
	set := newLineSet(len(densities)*batchNodes - 100)
	var members []int32
	for line := range set {
		if source.Float64() < densities[line/batchLines] {
			set[line] = uint8(1 + source.IntN(3))
			members = append(members, int32(line))
		}
	}
	var visited []int32
	contiguous := 0
	set.eachBatch(new(batch), func(b *batch) {
		if b.contiguous {
			contiguous++
		}
		for i, line := range b.lines {
			if b.contiguous && line != b.lines[0]+int32(i) {
				t.Errorf("the lines %v are said to be contiguous", b.lines)
			}
			if set[line] != 0 {
				visited = append(visited, line)
			} else if !b.contiguous {
				t.Errorf("line %d is gathered, but is no member", line)
			}
		}
	})
	if !slices.Equal(visited, members) || contiguous == 0 {
		t.Errorf("%d batches were contiguous, and the members visited are %v, want %v", contiguous, visited, members)
	}
}

func TestPullCountsSegmentsOfEveryLength(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	marked := make([]uint64, network.SegmentLength)
	for u := range marked {
		marked[u] = source.Uint64() | 1 // In lane 0 every neighbor counts.
	}
	var counts neighborCounts
	var segment []int32
	var want [lanes]int
	for i, u := range source.Perm(len(marked)) {
		segment = append(segment, int32(u))
		counts.pull(uint8(i), segment, marked)
		for lane := range want {
			want[lane] += int(marked[u] >> lane & 1)
			got := 0
			for digit := range counts {
				got += int(counts[digit][i]>>lane&1) << digit
			}
			if got != want[lane] {
				t.Fatalf("of %d neighbors, %d are counted in lane %d, want %d", len(segment), got, lane, want[lane])
			}
		}
	}
}

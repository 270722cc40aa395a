package plan

import (
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A batch of at most one in sparseRatio of the free cells is drawn cell by cell, with no Bernoulli trials. The results
// of seeds depend on this number.
const sparseRatio = 4096

// scatter moves a simple random sample of the free cells, which are those in the background state, to the state of a
// batch. The sample has exactly the size of the batch.
//
// A first pass makes a Bernoulli trial for each cell, which comes within about the square root of that size. A second
// pass adds or takes back the difference, in cells drawn one by one. Neither pass favors any cell.
func (st start) scatter(g *planes.Grid, stream random.Stream, free int, b batch) {
	taken := 0
	if b.count > free/sparseRatio {
		taken = st.bernoulliSample(g, stream, b.state, fraction(b.count, free))
	}
	draws := stream.Sequence(uint32(b.state), random.Adjust)
	if taken <= b.count {
		moveByRank(g, st.background, b.state, floydSample(&draws, b.count-taken, free-taken))
		return
	}
	// Sources in the batch's state must not be among the cells that go back, so they are hidden meanwhile.
	st.setSources(g, b.state, st.background)
	moveByRank(g, b.state, st.background, floydSample(&draws, taken-b.count, taken))
	st.setSources(g, b.state, b.state)
}

// fraction returns part/whole, rounded down. The dividend, part * 2^63, takes two words.
func fraction(part, whole int) fixed.Probability {
	quotient, _ := bits.Div64(uint64(part)>>1, uint64(part)<<63, uint64(whole))
	return fixed.Probability(quotient)
}

// bernoulliSample moves each free cell to a state with a probability, 32 cells at a time, and returns how many moved.
func (st start) bernoulliSample(g *planes.Grid, stream random.Stream, state uint8, probability fixed.Probability) int {
	taken := 0
	eachGroup(g, st.background, func(group group) {
		chosen := stream.BernoulliLanes(group.place, uint32(state), random.Scatter, group.cells, probability)
		group.paint(chosen, state)
		taken += bits.OnesCount32(chosen)
	})
	return taken
}

// setSources sets the cells of the sources that start in one state to another.
func (st start) setSources(g *planes.Grid, starting, to uint8) {
	for _, at := range st.sources {
		if at.state == starting {
			g.Set(at.x, at.y, to)
		}
	}
}

// floydSample draws k different numbers below n, by Floyd's sampling algorithm, and returns them in order.
func floydSample(draws *random.Sequence, k, n int) []int {
	ranks := make([]int, 0, k)
	drawn := make(map[int]struct{}, k)
	for top := n - k; top < n; top++ {
		rank := draws.Below(top + 1)
		if _, repeated := drawn[rank]; repeated {
			rank = top
		}
		drawn[rank] = struct{}{}
		ranks = append(ranks, rank)
	}
	slices.Sort(ranks)
	return ranks
}

// moveByRank numbers the cells in the state from, row by row and from 0, and moves those whose numbers are among
// some ranks. The ranks must be in order.
func moveByRank(g *planes.Grid, from, to uint8, ranks []int) {
	rank := 0 // This is the rank of the next cell.
	eachGroup(g, from, func(group group) {
		cells := group.cells
		end := rank + bits.OnesCount32(cells)
		for len(ranks) > 0 && ranks[0] < end {
			for ; rank < ranks[0]; rank++ {
				cells &= cells - 1 // This clears the lowest set bit.
			}
			lowest := cells & -cells
			group.paint(lowest, to)
			ranks = ranks[1:]
		}
		rank = end
	})
}

package plan

import (
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A sample of at most one in sparseRatio of the free cells is drawn cell by cell, with no Bernoulli trials. The results
// of seeds depend on this number.
const sparseRatio = 4096

// A Sample is a simple random sample of Count of the Free cells, which are those in the background state. They move to
// its State.
//
// A first pass makes a Bernoulli trial for each cell, which comes within about the square root of that size. A second
// pass adds or takes back the difference, in cells drawn one by one. Neither pass favors any cell.
type Sample struct {
	State       uint8
	Count, Free int
}

// Samples returns those that a run starts with, in the order in which they are drawn.
func (c *Cells) Samples() []Sample {
	var samples []Sample
	free := c.Width*c.Height - len(c.Start.Sources) - c.Start.Vacant
	for _, b := range c.Start.scattered {
		samples = append(samples, Sample{State: b.state, Count: b.count, Free: free})
		free -= b.count
	}
	return samples
}

// Probability returns that of the Bernoulli trials of the first pass. It is 0 for a sample that has no such pass.
func (s Sample) Probability() fixed.Probability {
	if s.Count <= s.Free/sparseRatio {
		return 0
	}
	return fraction(s.Count, s.Free)
}

// Adjust draws the second pass, after the first has taken so many cells. It returns the ranks, in order, of the free
// cells to add. If the first pass has taken too many, they are the ranks among those of the cells to take back.
func (s Sample) Adjust(stream random.Stream, taken int) (ranks []int, takesBack bool) {
	draws := stream.Sequence(uint32(s.State), random.Adjust)
	if taken <= s.Count {
		return floydSample(&draws, s.Count-taken, s.Free-taken), false
	}
	return floydSample(&draws, taken-s.Count, taken), true
}

// scatter draws a sample.
func (st Start) scatter(g *planes.Grid, stream random.Stream, s Sample) {
	taken := 0
	if probability := s.Probability(); probability > 0 {
		taken = st.bernoulliSample(g, stream, s.State, probability)
	}
	ranks, takesBack := s.Adjust(stream, taken)
	if !takesBack {
		moveByRank(g, st.Background, s.State, ranks)
		return
	}
	// Sources in the sample's state must not be among the cells that go back, so they are hidden meanwhile.
	st.setSources(g, s.State, st.Background)
	moveByRank(g, s.State, st.Background, ranks)
	st.setSources(g, s.State, s.State)
}

// fraction returns part/whole, rounded down. The dividend, part * 2^63, takes two words.
func fraction(part, whole int) fixed.Probability {
	quotient, _ := bits.Div64(uint64(part)>>1, uint64(part)<<63, uint64(whole))
	return fixed.Probability(quotient)
}

// bernoulliSample moves each free cell to a state with a probability, 32 cells at a time, and returns how many moved.
func (st Start) bernoulliSample(g *planes.Grid, stream random.Stream, state uint8, probability fixed.Probability) int {
	taken := 0
	eachGroup(g, st.Background, func(group group) {
		chosen := stream.BernoulliLanes(group.place, uint32(state), random.Scatter, group.cells, probability)
		group.paint(chosen, state)
		taken += bits.OnesCount32(chosen)
	})
	return taken
}

// setSources sets the cells of the sources that start in one state to another.
func (st Start) setSources(g *planes.Grid, starting, to uint8) {
	for _, at := range st.Sources {
		if at.State == starting {
			g.Set(at.X, at.Y, to)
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

package plan

import (
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Fill puts the starting states of a run in a grid.
func (c *Cells) Fill(g *planes.Grid, stream random.Stream) {
	st := c.start
	if st.loaded != nil {
		copy(g.Words, st.loaded.Words)
		return
	}
	clear(g.Words)
	if st.background != 0 {
		eachGroup(g, 0, func(group group) { group.paint(group.cells, st.background) })
	}
	if st.soup {
		spread(g, stream, random.UniformStart, 0, c.States())
		return
	}
	for _, at := range st.sources {
		g.Set(at.x, at.y, at.state)
	}
	for x := g.Width - st.vacant; x < g.Width; x++ {
		g.Set(x, g.Height-1, uint8(c.States()-1))
	}
	free := g.Width*g.Height - len(st.sources) - st.vacant
	for _, b := range st.scattered {
		st.scatter(g, stream, free, b)
		free -= b.count
	}
	if st.stages > 1 {
		spread(g, stream, random.Stage, 1, st.stages)
	}
}

// A group is some of the 32 cells at one place of the random stream.
type group struct {
	grid  *planes.Grid
	x, y  int // in groups and rows
	place uint32
	cells uint32
}

func (g group) paint(cells uint32, state uint8) {
	g.grid.Paint(g.x/2, g.y, uint64(cells)<<(g.x%2*32), state)
}

// eachGroup visits, in order, the groups that have cells in a state.
func eachGroup(g *planes.Grid, state uint8, visit func(group)) {
	eachGroupIn(g, 0, g.Height, state, visit)
}

// anyOrder is eachGroup for visits that touch only their own group.
func anyOrder(g *planes.Grid, state uint8, visit func(group)) {
	g.InBands(func(from, to int) { eachGroupIn(g, from, to, state, visit) })
}

func eachGroupIn(g *planes.Grid, from, to int, state uint8, visit func(group)) {
	groups := g.Groups()
	for y := from; y < to; y++ {
		for i := range g.Stride() {
			cells := g.CellsIn(i, y, state)
			for x := 2 * i; cells != 0; x, cells = x+1, cells>>32 {
				if uint32(cells) != 0 {
					visit(group{g, x, y, uint32(y*groups + x), uint32(cells)})
				}
			}
		}
	}
}

// spread gives each cell in the state first one of the n states from first on, all equally likely.
// It draws random planes, and draws again for the cells whose number is too large.
func spread(g *planes.Grid, stream random.Stream, purpose random.Purpose, first uint8, n int) {
	last := uint8(int(first) + n - 1)
	depth, stride := bits.Len8(last), g.Stride()
	anyOrder(g, first, func(group group) {
		row, shift := g.Row(group.y), group.x%2*32
		for left, draw := group.cells, purpose; left != 0; {
			var drawn [planes.MaxDepth]uint32
			for p := 0; p < depth; p, draw = p+4, draw+1 {
				drawn[p], drawn[p+1], drawn[p+2], drawn[p+3] = stream.Words(group.place, 0, draw)
			}
			var above, some uint32
			for p, plane := range drawn[:depth] {
				some |= plane
				if last>>p&1 != 0 {
					above &= plane
				} else {
					above |= plane
				}
			}
			taken := left &^ above
			if first != 0 {
				taken &= some
			}
			for p, plane := range drawn[:depth] {
				word := &row[p*stride+group.x/2]
				*word = *word&^(uint64(taken)<<shift) | uint64(plane&taken)<<shift
			}
			left &^= taken
		}
	})
}

// scatter moves exactly b.count of the free cells in the background state, all choices equally likely.
//
// Each cell is first taken with the right chance, 32 at a time, which comes within about the square root
// of the count. The difference is then made up by cells drawn one by one. Neither pass favors a cell.
func (st start) scatter(g *planes.Grid, stream random.Stream, free int, b batch) {
	background, taken := st.background, 0
	if b.count > free/4096 {
		quotient, _ := bits.Div64(uint64(b.count)>>1, uint64(b.count)<<63, uint64(free))
		eachGroup(g, background, func(group group) {
			chosen := stream.BernoulliLanes(group.place, uint32(b.state), random.Scatter, group.cells, fixed.Probability(quotient))
			group.paint(chosen, b.state)
			taken += bits.OnesCount32(chosen)
		})
	}
	draws := stream.Sequence(uint32(b.state), random.Adjust)
	if taken <= b.count {
		move(g, background, b.state, distinct(&draws, b.count-taken, free-taken))
		return
	}
	// Sources in the same state must not be among those that go back.
	for _, at := range st.sources {
		if at.state == b.state {
			g.Set(at.x, at.y, background)
			defer g.Set(at.x, at.y, b.state)
		}
	}
	move(g, b.state, background, distinct(&draws, taken-b.count, taken))
}

// distinct draws k different numbers below n, by Floyd's method, and returns them in order.
func distinct(draws *random.Sequence, k, n int) []int {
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

// move changes the cells that have the given ranks among those in the state from.
func move(g *planes.Grid, from, to uint8, ranks []int) {
	passed := 0
	eachGroup(g, from, func(group group) {
		end := passed + bits.OnesCount32(group.cells)
		for cells := group.cells; len(ranks) > 0 && ranks[0] < end; ranks = ranks[1:] {
			for ; passed < ranks[0]; passed++ {
				cells &= cells - 1
			}
			group.paint(cells&-cells, to)
		}
		passed = end
	})
}

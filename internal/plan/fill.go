package plan

import (
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Fill puts the starting states of a run in a grid.
func (c *Cells) Fill(g *planes.Grid, stream random.Stream) {
	st := c.Start
	if st.Loaded != nil {
		copy(g.Words, st.Loaded.Words)
		return
	}
	g.Fill(st.Background)
	lastState := uint8(c.States() - 1)
	if st.Soup {
		drawUniformStates(g, stream, random.UniformStart, 0, lastState, 0)
		return
	}
	for _, at := range c.Placed() {
		g.Set(at.X, at.Y, at.State)
	}
	for _, sample := range c.Samples() {
		st.scatter(g, stream, sample)
	}
	if st.Stages > 1 {
		drawUniformStates(g, stream, random.Stage, 1, uint8(st.Stages), uint8(st.StageOffset))
	}
}

// Placed returns the cells whose states are the same in every run, and not the background: the sources, and the vacant
// cells.
func (c *Cells) Placed() []planes.Cell {
	placed := slices.Clone(c.Start.Sources)
	for x := c.Width - c.Start.Vacant; x < c.Width; x++ {
		placed = append(placed, planes.Cell{X: x, Y: c.Height - 1, State: uint8(c.States() - 1)})
	}
	return placed
}

// A group is 32 cells in a row, which are half a word of each plane, and share one place of the random stream.
type group struct {
	grid *planes.Grid
	// The group is number x in row y.
	x, y  int
	place uint32
	// cells is the mask of those in the state that was asked for.
	cells uint32
}

// paint puts the cells of a mask in a state.
func (g group) paint(cells uint32, state uint8) {
	g.grid.Paint(g.x/2, g.y, uint64(cells)<<(g.x%2*32), state)
}

// eachGroup visits, in order, the groups that have cells in a state.
func eachGroup(g *planes.Grid, state uint8, visit func(group)) {
	eachGroupInRows(g, 0, g.Height, state, visit)
}

// eachGroupInParallel is eachGroup for visits that touch only their own group, and so can be made in any order.
func eachGroupInParallel(g *planes.Grid, state uint8, visit func(group)) {
	g.InBands(func(from, to int) { eachGroupInRows(g, from, to, state, visit) })
}

func eachGroupInRows(g *planes.Grid, from, to int, state uint8, visit func(group)) {
	groups := g.Groups()
	for y := from; y < to; y++ {
		for word := range g.Stride() {
			cells := g.CellsIn(word, y, state)
			for x := 2 * word; cells != 0; x++ {
				if half := uint32(cells); half != 0 {
					visit(group{grid: g, x: x, y: y, place: uint32(y*groups + x), cells: half})
				}
				cells >>= 32
			}
		}
	}
}

// drawUniformStates gives each cell in the state first, which is 0 or 1, a state from first to last, all equally likely.
// It then adds an offset to that state.
func drawUniformStates(g *planes.Grid, stream random.Stream, purpose random.Purpose, first, last, offset uint8) {
	stride := g.Stride()
	eachGroupInParallel(g, first, func(group group) {
		row := g.Row(group.y)
		shift := group.x % 2 * 32
		states := drawUniformLanes(stream, group.place, purpose, group.cells, first, last)
		addToLanes(&states, group.cells, offset)
		for p, plane := range states[:g.Depth] {
			word := &row[p*stride+group.x/2]
			*word = *word&^(uint64(group.cells)<<shift) | uint64(plane)<<shift
		}
	})
}

// addToLanes adds a number to the state in some lanes, by a ripple-carry adder.
func addToLanes(states *[planes.MaxDepth]uint32, lanes uint32, number uint8) {
	var carry uint32
	for p := 0; p < len(states) && number != 0; p++ {
		digit := lanes * uint32(number>>p&1)
		sum := states[p] ^ digit ^ carry
		carry = states[p]&digit | carry&(states[p]^digit)
		states[p] = sum
	}
}

// drawUniformLanes returns the planes of a state from first to last for some lanes of a place, and 0 for the others.
//
// It is rejection sampling, bit-sliced. A random word for each plane gives each lane a random number. The lanes whose
// number is in range keep it as their state, and the others draw again.
func drawUniformLanes(stream random.Stream, place uint32, draw random.Purpose, lanes uint32, first, last uint8) (states [planes.MaxDepth]uint32) {
	depth := bits.Len8(last)
	for pending := lanes; pending != 0; {
		var drawn [planes.MaxDepth]uint32
		for p := 0; p < depth; p += 4 {
			drawn[p], drawn[p+1], drawn[p+2], drawn[p+3] = stream.Words(place, 0, draw)
			draw++
		}
		accepted := pending & inRange(drawn[:depth], first, last)
		for p, plane := range drawn[:depth] {
			states[p] |= plane & accepted
		}
		pending &^= accepted
	}
	return states
}

// inRange returns the mask of the cells whose number is from first, which is 0 or 1, to last. Word p of numbers holds
// bit p of each. It compares from the lowest bit up, so that the highest bit that differs decides.
func inRange(numbers []uint32, first, last uint8) uint32 {
	var above, nonzero uint32
	for p, plane := range numbers {
		nonzero |= plane
		if last>>p&1 != 0 {
			above &= plane
		} else {
			above |= plane
		}
	}
	if first == 0 {
		return ^above
	}
	return nonzero &^ above
}

// Package tiles holds the lattice of the tuned engines, and steps only those parts of it in which something can happen.
//
// # Tiles
//
// The lattice is cut into tiles of 32 cells by 16 rows, or by 8 with AVX2, so that one bit plane of a tile is one
// vector. A tile is stepped in place. All that its neighbors need of it is which cells along its four edges are
// infectious, and only those edges are kept twice, for before and after a step.
//
// # The active set
//
// A cell can move if its state has a spontaneous exit, or if it is susceptible and has an infectious neighbor. A step
// visits the active tiles: those that had such a cell in the last step, and those whose border has just gained an
// infectious cell. No other tile can have one. Every random word has an address, so leaving tiles out changes no bit.
//
// # A step
//
// Even an active tile has few rows in which a cell can move. So simd.Gather copies only those groups of 32 cells into a
// batch, with their numbers of infectious neighbors. The model steps the batch, as plain arrays, and simd.Scatter puts
// it back and wakes the tiles for the next step.
package tiles

import (
	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Lattice holds the cells of one run. It has every method of cells.SparseKernel but Advance.
type Lattice struct {
	*plan.Cells
	kernels simd.Set
	tiling  simd.Tiling
	// across and down count the tiles, without the ghosts.
	across, down int

	// grid has the cells while inRows is set. It shares its memory with the tiles: a band of rows and a row of tiles take
	// the same room, so one can be turned into the other in place, through spareBand.
	grid      *planes.Grid
	inRows    bool
	spareBand *planes.Grid

	mobility cells.Mobility
	// infectious marks the states that are in any cause.
	infectious [planes.MaxStates]bool
	// If backgroundKnown is set, every tile that has not been visited since the load is wholly in the state background.
	background      uint8
	backgroundKnown bool

	active activeSet
	// crowded says that most tiles were busy in the last step.
	crowded bool
	workers []*worker
	stepper stepper
}

// New returns a lattice with every cell in state 0, given the groups of infectious states. It refuses one that would not
// fit in memory.
func New(m machine.Machine, c *plan.Cells, causes [][]int) (*Lattice, error) {
	rows := m.Kernels.TileRows
	l := &Lattice{Cells: c, kernels: m.Kernels, across: c.Groups(), down: (c.Height + rows - 1) / rows, backgroundKnown: true}
	padded := planes.Layout{Width: c.Width, Height: l.down * rows, Depth: c.Depth}
	numbered := (l.across + 1) * (l.down + 1)
	const edgeBytes, activeSetBytes = 24, 12
	if err := memory.CheckLattice(padded.Bytes()+numbered*(edgeBytes*len(causes)+activeSetBytes), c.Width, c.Height); err != nil {
		return nil, err
	}

	words := simd.Words(padded.Bytes() / 8)
	l.grid = &planes.Grid{Layout: padded, Words: words}
	padded.Height = rows
	l.spareBand = planes.New(padded)
	l.tiling = simd.Tiling{States: simd.HalfWords(words), Height: rows, Depth: c.Depth, Moore: c.Moore, After: 1}
	l.layOut()
	for _, states := range causes {
		edges := memory.Make[[2]simd.Edges](numbered)
		l.tiling.Causes = append(l.tiling.Causes, simd.Cause{States: setOf(states), Edges: edges})
		for _, state := range states {
			l.infectious[state] = true
		}
	}
	for range min(m.Threads, max(l.across*l.down/tilesPerWorker, 1)) {
		l.workers = append(l.workers, newWorker(l))
	}
	l.active = newActiveSet(l.across, l.down, mostSharesEach*len(l.workers))
	return l, nil
}

// layOut describes the rows and columns of tiles to the kernels.
func (l *Lattice) layOut() {
	t := &l.tiling
	pitch := l.across + 1
	t.Reciprocal = 1<<simd.ReciprocalShift/uint64(pitch) + 1
	for lane := range t.RowPlaces {
		t.RowPlaces[lane] = uint32(lane * l.Groups())
	}

	shapes := map[int]*simd.RowShape{}
	for y := range l.down {
		rows := min(t.Height, l.Height-y*t.Height)
		if shapes[rows] == nil {
			shapes[rows] = newRowShape(rows)
		}
		t.Rows = append(t.Rows, simd.TileRow{
			Shape:  shapes[rows],
			Above:  l.neighbor(y-1, l.down) * uint32(pitch),
			First:  uint32(y * pitch),
			Below:  l.neighbor(y+1, l.down) * uint32(pitch),
			Stored: uint32(y * 2 * l.Stride()),
			Place:  uint32(y * t.Height * l.Groups()),
			Last:   uint32(rows - 1),
		})
	}

	lastCell := func(x int) uint32 { return 1 << (min(simd.TileWidth, l.Width-x*simd.TileWidth) - 1) }
	for x := range l.across {
		t.Columns = append(t.Columns, simd.TileColumn{
			Left:     l.neighbor(x-1, l.across),
			Right:    l.neighbor(x+1, l.across),
			Cells:    2*lastCell(x) - 1,
			Last:     lastCell(x),
			LeftLast: lastCell((x + l.across - 1) % l.across),
		})
	}
}

// neighbor applies the boundary to a row or a column that may be just outside so many. Beyond a closed one are the ghosts.
func (l *Lattice) neighbor(i, n int) uint32 {
	if !l.Wrap && (i < 0 || i == n) {
		return uint32(n)
	}
	return uint32((i + n) % n)
}

func newRowShape(rows int) *simd.RowShape {
	shape := new(simd.RowShape)
	simd.Fill(shape.Present[:rows], ^uint32(0))
	shape.Last[rows-1] = ^uint32(0)
	return shape
}

// setOf returns some states in the form that the kernels match.
func setOf(states []int) (set simd.StateSet) {
	for _, block := range network.SetOf(states...) {
		set = append(set, simd.PatternOf(block.First, block.Digits))
	}
	return set
}

// Close implements cells.Kernel.
func (*Lattice) Close() {}

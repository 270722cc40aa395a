package grid

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Plain is the lattice of the reference engines. The state of the cell at x, y is byte y*Width+x.
type Plain struct {
	*plan.Cells
	Current, Next []uint8
	compartmentOf []int
}

// NewPlain returns a lattice with every cell in state 0. It refuses one that would not fit in memory.
func NewPlain(p *plan.Plan) (*Plain, error) {
	c := p.Cells
	n := c.Width * c.Height
	if err := memory.CheckLattice(2*n+c.Bytes(), c.Width, c.Height); err != nil {
		return nil, err
	}
	return &Plain{Cells: c, Current: make([]uint8, n), Next: make([]uint8, n), compartmentOf: p.CompartmentOf}, nil
}

// offsets lead from a cell to its neighbors. The first four are von Neumann's neighborhood, and all eight are Moore's.
var offsets = [8]struct{ x, y int }{{0, -1}, {-1, 0}, {1, 0}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}

// CountNeighbors counts the neighbors of a cell that are in a marked state. On a wrapped lattice that is 1 or 2 cells
// wide, a neighbor that is met twice counts twice.
func (c *Plain) CountNeighbors(x, y int, marked *[planes.MaxStates]bool) (n int) {
	for _, offset := range offsets[:c.Neighbors()] {
		nx := x + offset.x
		ny := y + offset.y
		if nx < 0 || ny < 0 || nx == c.Width || ny == c.Height {
			if !c.Wrap {
				continue
			}
			nx = (nx + c.Width) % c.Width
			ny = (ny + c.Height) % c.Height
		}
		if marked[c.Current[ny*c.Width+nx]] {
			n++
		}
	}
	return n
}

// Place returns where a cell's uniform numbers lie in the random stream. A place has 32 lanes, which go to 32 cells
// of one row.
func (c *Plain) Place(x, y int) (place uint32, lane int) { return uint32(y*c.Groups() + x/32), x % 32 }

// FinishStep makes the next states the current ones, and counts the people in each compartment.
func (c *Plain) FinishStep(tally *engine.Tally) {
	c.Current, c.Next = c.Next, c.Current
	clear(tally.Counts)
	for _, state := range c.Current {
		compartment := c.compartmentOf[state]
		if compartment != plan.Nobody {
			tally.Counts[compartment]++
		}
	}
}

// Load implements cells.Kernel.
func (c *Plain) Load(fill func(*planes.Grid)) error {
	g := planes.New(c.Layout)
	fill(g)
	return c.Write(0, g)
}

// Write implements cells.Kernel.
func (c *Plain) Write(y int, rows *planes.Grid) error {
	for row := range rows.Height {
		rows.Unpack(row, c.Current[(y+row)*c.Width:][:c.Width])
	}
	return nil
}

// Read implements cells.Kernel.
func (c *Plain) Read(y int, into *planes.Grid) error {
	for row := range into.Height {
		into.Pack(row, c.Current[(y+row)*c.Width:][:c.Width])
	}
	return nil
}

// Close implements cells.Kernel.
func (*Plain) Close() {}

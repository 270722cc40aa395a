package cpu

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// plainCells is the lattice of the reference engines: a byte for each cell.
type plainCells struct {
	*plan.Cells
	current, next []uint8
}

func newPlainCells(c *plan.Cells) (*plainCells, error) {
	n := c.Width * c.Height
	if err := memory.CheckLattice(2*n+c.Bytes(), c.Width, c.Height); err != nil {
		return nil, err
	}
	return &plainCells{c, make([]uint8, n), make([]uint8, n)}, nil
}

// The first four are von Neumann's neighbors, and all eight Moore's.
var offsets = [8]struct{ x, y int }{{0, -1}, {-1, 0}, {1, 0}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}

// neighbors counts the neighbors of a cell that are in a marked state. One met twice counts twice.
func (c *plainCells) neighbors(x, y int, marked *[planes.MaxStates]bool) (n int) {
	for _, offset := range offsets[:c.Neighbors()] {
		nx, ny := x+offset.x, y+offset.y
		if nx < 0 || ny < 0 || nx == c.Width || ny == c.Height {
			if !c.Wrap {
				continue
			}
			nx, ny = (nx+c.Width)%c.Width, (ny+c.Height)%c.Height
		}
		if marked[c.current[ny*c.Width+nx]] {
			n++
		}
	}
	return n
}

// finishStep makes the next states the current ones, and counts them.
func (c *plainCells) finishStep(tally *engine.Tally) {
	c.current, c.next = c.next, c.current
	clear(tally.Counts)
	for _, state := range c.current {
		if compartment := c.CompartmentOf[state]; compartment != plan.Nobody {
			tally.Counts[compartment]++
		}
	}
}

func (c *plainCells) Load(fill func(*planes.Grid)) error {
	g := planes.New(c.Layout)
	fill(g)
	return c.Write(0, g)
}

func (c *plainCells) Write(y int, rows *planes.Grid) error {
	for row := range rows.Height {
		rows.Unpack(row, c.current[(y+row)*c.Width:][:c.Width])
	}
	return nil
}

func (c *plainCells) Read(y int, into *planes.Grid) error {
	for row := range into.Height {
		into.Pack(row, c.current[(y+row)*c.Width:][:c.Width])
	}
	return nil
}

func (*plainCells) Close() {}

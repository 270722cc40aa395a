package cpu

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// packedCells is the lattice of the tuned engines: two grids of bit planes.
type packedCells struct {
	*plan.Cells
	current, next *planes.Grid
}

func newPackedCells(c *plan.Cells) (*packedCells, error) {
	if err := memory.CheckLattice(2*c.Bytes(), c.Width, c.Height); err != nil {
		return nil, err
	}
	return &packedCells{c, planes.New(c.Layout), planes.New(c.Layout)}, nil
}

func (c *packedCells) swap() { c.current, c.next = c.next, c.current }

// row returns any row of the current state, however far outside. Past a closed boundary it returns nil.
func (c *packedCells) row(y int) []uint64 {
	if y < 0 || y >= c.Height {
		if !c.Wrap {
			return nil
		}
		y = (y%c.Height + c.Height) % c.Height
	}
	return c.current.Row(y)
}

func (c *packedCells) Load(fill func(*planes.Grid)) error {
	fill(c.current)
	return nil
}

func (c *packedCells) Read(y int, into *planes.Grid) error {
	copy(into.Words, c.current.Rows(y, y+into.Height).Words)
	return nil
}

func (c *packedCells) Write(y int, rows *planes.Grid) error {
	copy(c.current.Rows(y, y+rows.Height).Words, rows.Words)
	return nil
}

func (*packedCells) Close() {}

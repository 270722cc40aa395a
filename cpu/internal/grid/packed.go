// Package grid holds the cells of a lattice, for the kernels of all the models that have one. Each type here gives
// a kernel all of cells.Kernel but Advance.
package grid

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Packed is the lattice of the tuned engines: two grids of bit planes.
type Packed struct {
	*plan.Cells
	Current, Next *planes.Grid
}

// NewPacked refuses a lattice that would not fit in memory.
func NewPacked(c *plan.Cells) (*Packed, error) {
	if err := memory.CheckLattice(2*c.Bytes(), c.Width, c.Height); err != nil {
		return nil, err
	}
	return &Packed{c, planes.New(c.Layout), planes.New(c.Layout)}, nil
}

// Swap makes the next states the current ones.
func (c *Packed) Swap() { c.Current, c.Next = c.Next, c.Current }

// Row returns any row of the current state, however far outside. Past a closed boundary it returns nil.
func (c *Packed) Row(y int) []uint64 {
	if y < 0 || y >= c.Height {
		if !c.Wrap {
			return nil
		}
		y = (y%c.Height + c.Height) % c.Height
	}
	return c.Current.Row(y)
}

// Load implements cells.Kernel.
func (c *Packed) Load(fill func(*planes.Grid)) error {
	fill(c.Current)
	return nil
}

// Read implements cells.Kernel.
func (c *Packed) Read(y int, into *planes.Grid) error {
	copy(into.Words, c.Current.Rows(y, y+into.Height).Words)
	return nil
}

// Write implements cells.Kernel.
func (c *Packed) Write(y int, rows *planes.Grid) error {
	copy(c.Current.Rows(y, y+rows.Height).Words, rows.Words)
	return nil
}

// Close implements cells.Kernel.
func (*Packed) Close() {}

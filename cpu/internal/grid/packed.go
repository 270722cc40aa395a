// Package grid stores the cells of a lattice for the engines that visit them all in every step, and decides how the runs
// on a lattice share the threads. An engine embeds Packed or Plain, which has every method of cells.Kernel but Advance.
// Both are double buffers: a step reads the current states and writes the next, so all cells are updated at once.
package grid

import (
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Packed is the lattice of a tuned engine, which holds the states as bit planes.
type Packed struct {
	*plan.Cells
	Current, Next *planes.Grid
}

// NewPacked returns a lattice with every cell in state 0. It refuses one that would not fit in memory.
func NewPacked(c *plan.Cells) (*Packed, error) {
	if err := memory.CheckLattice(2*c.Bytes(), c.Width, c.Height); err != nil {
		return nil, err
	}
	return &Packed{Cells: c, Current: planes.New(c.Layout), Next: planes.New(c.Layout)}, nil
}

// Swap makes the next states the current ones.
func (c *Packed) Swap() { c.Current, c.Next = c.Next, c.Current }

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

package planes

import (
	"cmp"
	"iter"
)

// A Cell is a place in a lattice, with its state.
type Cell struct {
	X, Y  int
	State uint8
}

// CompareCells orders cells row by row.
func CompareCells(a, b Cell) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) }

// A Sparse is a lattice in which nearly all cells are in one state. It takes no more room than the others.
type Sparse struct {
	Layout
	Background uint8
	// Cells lists those that are not in the Background, row by row, and each once.
	Cells []Cell
}

// A Group is 32 cells in a row. Bit i of Planes[p] is binary digit p of the state of the cell in column 32X+i of row Y.
type Group struct {
	X, Y   int
	Planes [MaxDepth]uint32
}

// UniformGroup returns group x of row y, with all its cells in one state. Its padding bits are 0.
func (l Layout) UniformGroup(x, y int, state uint8) Group {
	group := Group{X: x, Y: y}
	cells := uint32(l.CellMask(x/2) >> (x % 2 * 32))
	for p := range l.Depth {
		group.Planes[p] = cells & -uint32(state>>p&1)
	}
	return group
}

// ListedGroups yields, in order, each group that has one of the Cells.
func (s *Sparse) ListedGroups() iter.Seq[Group] {
	return func(yield func(Group) bool) {
		for cells := s.Cells; len(cells) > 0; {
			group := s.UniformGroup(cells[0].X/32, cells[0].Y, s.Background)
			for len(cells) > 0 && cells[0].Y == group.Y && cells[0].X/32 == group.X {
				flips := cells[0].State ^ s.Background
				for p := range s.Depth {
					group.Planes[p] ^= uint32(flips>>p&1) << (cells[0].X % 32)
				}
				cells = cells[1:]
			}
			if !yield(group) {
				return
			}
		}
	}
}

// Histogram is that of Grid.
func (s *Sparse) Histogram(states int) []int64 {
	counts := make([]int64, states)
	counts[s.Background] = int64(s.Width*s.Height - len(s.Cells))
	for _, cell := range s.Cells {
		counts[cell.State]++
	}
	return counts
}

// Fingerprint is that of Grid. Every group has a term in it, so it alone takes time in proportion to the lattice.
func (s *Sparse) Fingerprint() (sum Fingerprint) {
	groups := s.Groups()
	for x := range groups {
		background := s.UniformGroup(x, 0, s.Background)
		for y := range s.Height {
			sum = sum.Plus(GroupTerm(uint32(y*groups+x), background.Planes[:], s.Depth))
		}
	}
	for group := range s.ListedGroups() {
		place := uint32(group.Y*groups + group.X)
		background := s.UniformGroup(group.X, group.Y, s.Background)
		sum = sum.Minus(GroupTerm(place, background.Planes[:], s.Depth))
		sum = sum.Plus(GroupTerm(place, group.Planes[:], s.Depth))
	}
	return sum
}

// Fill writes all the cells to a grid of the same layout.
func (s *Sparse) Fill(g *Grid) {
	g.Fill(s.Background)
	for _, cell := range s.Cells {
		g.Set(cell.X, cell.Y, cell.State)
	}
}

package lattice

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/cpu/internal/tiles"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A lattice is flat if it has fewer than flatRows, and a row fills at least half a vector. Most lanes of its tiles are
// empty, so once many tiles are active it is quicker to step whole rows.
const flatRows = 8

func isFlat(l planes.Layout) bool { return l.Height < flatRows && l.Stride() >= simd.Vector/2 }

// A rowStepper hands the rows of a flat lattice to the transitions, a piece at a time, in place of the active tiles.
type rowStepper struct {
	cells  *plan.Cells
	causes [][]int
	// infectious has, for each cause, its cells before the step. There is a row above the lattice and one below, and
	// each row has a word before its cells and one after.
	infectious [][][]uint64
}

func newRowStepper(c *plan.Cells, causes [][]int) *rowStepper {
	s := &rowStepper{cells: c, causes: causes}
	for range causes {
		rows := make([][]uint64, c.Height+2)
		for y := range rows {
			rows[y] = make([]uint64, c.Stride()+2)
		}
		if c.Wrap {
			rows[0] = rows[c.Height]
			rows[c.Height+1] = rows[1]
		}
		s.infectious = append(s.infectious, rows)
	}
	return s
}

// step makes one step of a grid. It calls move each time that it has filled the groups.
func (s *rowStepper) step(g *planes.Grid, groups *tiles.Groups, move func()) {
	const pieceWords = simd.MaxGroups / 2
	for cause, states := range s.causes {
		for y := range g.Height {
			s.markInfectious(g, y, states, s.infectious[cause][y+1])
		}
	}
	stride := g.Stride()
	for y := range g.Height {
		row := g.Row(y)
		for first := 0; first < stride; first += pieceWords {
			words := min(pieceWords, stride-first)
			s.describePiece(groups, y, first, words)
			for p := range g.Depth {
				copy(groups.States.Words[p*groups.States.Span:], row[p*stride+first:][:words])
			}
			move()
			for p := range g.Depth {
				copy(row[p*stride+first:][:words], groups.States.Words[p*groups.States.Span:])
			}
		}
	}
}

// markInfectious marks the cells of row y that are in some states.
func (s *rowStepper) markInfectious(g *planes.Grid, y int, states []int, marks []uint64) {
	stride := g.Stride()
	row := g.Row(y)
	clear(marks)
	for _, state := range states {
		for i := range stride {
			cells := ^uint64(0)
			for digits, at := state, i; at < len(row); digits, at = digits>>1, at+stride {
				cells &= row[at] ^ (uint64(digits&1) - 1)
			}
			marks[1+i] |= cells
		}
	}
	marks[stride] &= g.CellMask(stride - 1)
	if s.cells.Wrap {
		simd.WrapRow(marks, g.Width)
	}
}

// describePiece gives the groups all but the states of so many words of row y, from one word on.
func (s *rowStepper) describePiece(groups *tiles.Groups, y, first, words int) {
	groups.Movable = groups.Movable[:simd.Pad(words)]
	simd.Fill(groups.Movable, ^uint64(0))
	groups.Movable[words-1] = s.cells.CellMask(first + words - 1)
	clear(groups.Movable[words:])
	firstPlace := uint32(y*s.cells.Groups() + 2*first)
	places := groups.Places[:2*words]
	for i := range places {
		places[i] = firstPlace + uint32(i)
	}
	for cause, rows := range s.infectious {
		simd.CountNeighbors(groups.Neighbors[cause], rows[y][first:], rows[y+1][first:], rows[y+2][first:], words)
	}
}

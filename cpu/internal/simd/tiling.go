package simd

import "github.com/epigpu/epigpu/internal/state/planes"

// A tile is 32 cells wide, and has as many rows as a vector register has 32-bit lanes. So one plane of a tile is one
// vector, and each of its lanes is a group of cells with one place in the random stream.
const (
	TileWidth   = 32
	MaxTileRows = 2 * Vector
)

// A Tiling is a lattice that is cut into tiles, as the kernels Gather and Scatter see it. Package tiles sets it up, and
// describes the method.
//
// The tiles are numbered row by row. Each row ends with a ghost tile, and a row of ghosts follows the last. Ghosts have
// no cells, and stand for all that lies beyond a closed boundary.
type Tiling struct {
	// States has the tiles one after another, and within a tile its planes one after another.
	States []uint32
	// Height is the number of rows in a tile, and Depth the number of its planes.
	Height, Depth int
	Moore         bool

	Rows    []TileRow
	Columns []TileColumn
	// Reciprocal turns the number of a tile into that of its row, by a multiplication and a shift by ReciprocalShift.
	Reciprocal uint64
	// RowPlaces has the place of each row of a tile, less that of the first.
	RowPlaces [MaxTileRows]uint32

	// Causes has one for each group of infectious states.
	Causes []Cause
	// Before and After are indices of a pair of Edges. Gather reads the first, and Scatter writes the second.
	Before, After int
	// A cell can move if it is in a Spontaneous state, or is Susceptible and has an infectious neighbor.
	Spontaneous, Susceptible StateSet
}

// ReciprocalShift leaves the quotient exact for up to 2^29 tiles, in rows of up to 2^14.
const ReciprocalShift = 44

// A TileRow describes a row of tiles.
type TileRow struct {
	Shape *RowShape
	// These are the numbers of the first tile in the row above, in this row, and in the row below.
	Above, First, Below uint32
	// Stored counts the tiles that States has before this row, and Place is that of the row's first group of cells.
	Stored, Place uint32
	// Last is the last lane that has cells.
	Last uint32
}

// A RowShape has all ones in those lanes of a tile that have cells, and in the last of them.
type RowShape struct{ Present, Last [MaxTileRows]uint32 }

// A TileColumn describes a column of tiles.
type TileColumn struct {
	// These are the numbers of the columns on either side.
	Left, Right uint32
	// Cells marks the bits of a lane that are cells, and Last the last of them. LeftLast is the Last of the left column.
	Cells, Last, LeftLast uint32
	_                     [3]uint32 // A size of 32 bytes makes an index a shift.
}

// A Cause is a group of infectious states, and where its cells touch the borders of each tile.
type Cause struct {
	States StateSet
	// Edges has a pair for each tile. A step reads one and writes the other, so that all tiles change at once.
	Edges [][2]Edges
}

// Edges marks cells in the first and last row and column of a tile. They are all that its neighbors need of it.
type Edges struct {
	Top, Bottom uint32
	Left, Right uint16
}

// A StateSet is a union of patterns.
type StateSet []StatePattern

// A StatePattern is the states that have some binary digits. Each array has a word for each plane, of all ones or all
// zeros. Invert has ones where the digit must be 0, and Ignore where it does not matter.
type StatePattern struct{ Invert, Ignore [planes.MaxDepth]uint32 }

// PatternOf returns that of the states that differ from one only in so many of their lowest digits.
func PatternOf(state, digits int) (pattern StatePattern) {
	for p := range planes.MaxDepth {
		pattern.Invert[p] = uint32(state>>p&1) - 1
		if p < digits {
			pattern.Ignore[p] = ^uint32(0)
		}
	}
	return pattern
}

// Locate returns the column and the row of a tile.
func (t *Tiling) Locate(tile uint32) (x, y uint32) {
	y = uint32(uint64(tile) * t.Reciprocal >> ReciprocalShift)
	return tile - t.Rows[y].First, y
}

// Planes returns the states of the tile in some column and row.
func (t *Tiling) Planes(x, y uint32) []uint32 {
	size := t.Depth * t.Height
	return t.States[int(t.Rows[y].Stored+x)*size:][:size]
}

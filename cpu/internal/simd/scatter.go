package simd

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

func scatter(b *Batch) {
	b.Wakes = 0
	groups := HalfWords(b.Groups.Words)
	taken := 0
	for _, visit := range b.Visits[:b.Visited] {
		states := tilePlanes(b.Planes(visit.X, visit.Y))
		for p := range states {
			expand(&states[p], visit.Lanes, (*[2 * BatchWords]uint32)(groups[p*2*BatchWords:]), taken)
		}
		taken += bits.OnesCount32(visit.Lanes)
		b.wake(visit, b.writeEdges(visit, states))
	}
}

// expand is the inverse of compress.
func expand(to *tilePlane, lanes uint32, groups *[2 * BatchWords]uint32, first int) {
	if lanes == allLanes && !cpu.IsBigEndian {
		*to = tilePlane(groups[first:])
		return
	}
	for ; lanes != 0; lanes &= lanes - 1 {
		to[bits.TrailingZeros32(lanes)%MaxTileRows] = groups[HalfIndex(first)]
		first++
	}
}

// writeEdges writes the Edges of a tile for every cause, and returns the cells that any of them has gained.
func (b *Batch) writeEdges(visit Visit, states []tilePlane) (gained Edges) {
	row, column := &b.Rows[visit.Y], &b.Columns[visit.X]
	cells := &b.work.cells
	for i := range b.Causes {
		cellsIn(cells, b.Causes[i].States, states, row, column)
		edges := Edges{Top: cells[0], Bottom: cells[row.Last]}
		edges.Left, edges.Right = outerColumns(cells, bits.TrailingZeros32(column.Last))
		pair := &b.Causes[i].Edges[row.First+visit.X]
		old := pair[b.Before&1]
		pair[b.After&1] = edges
		gained.Top |= edges.Top &^ old.Top
		gained.Bottom |= edges.Bottom &^ old.Bottom
		gained.Left |= edges.Left &^ old.Left
		gained.Right |= edges.Right &^ old.Right
	}
	return gained
}

// outerColumns returns a bit for each row of a plane, from its first column and from its last.
func outerColumns(cells *tilePlane, last int) (left, right uint16) {
	// Each turn takes two rows, one in each half of the words. The odd rows then join the even ones.
	const lowestBits = 1<<32 | 1
	var lefts, rights uint64
	for i := Vector - 1; i >= 0; i-- {
		rows := uint64(cells[2*i]) | uint64(cells[2*i+1])<<32
		lefts = lefts<<2 | rows&lowestBits
		rights = rights<<2 | rows>>(last&31)&lowestBits
	}
	return uint16(lefts | lefts>>31), uint16(rights | rights>>31)
}

// wake lists a tile if a cell of it could move, and each of its neighbors whose border has gained an infectious cell.
// Nothing else can give a tile a cell that can move.
func (b *Batch) wake(visit Visit, gained Edges) {
	row, column := &b.Rows[visit.Y], &b.Columns[visit.X]
	wakeIf := func(reason, tile uint32) {
		b.Woken[b.Wakes] = tile
		b.Wakes += int(min(reason, 1))
	}
	wakeIf(visit.Lanes, row.First+visit.X)
	wakeIf(gained.Top, row.Above+visit.X)
	wakeIf(gained.Bottom, row.Below+visit.X)
	wakeIf(uint32(gained.Left), row.First+column.Left)
	wakeIf(uint32(gained.Right), row.First+column.Right)
	if b.Moore {
		wakeIf(gained.Top&1, row.Above+column.Left)
		wakeIf(gained.Top&column.Last, row.Above+column.Right)
		wakeIf(gained.Bottom&1, row.Below+column.Left)
		wakeIf(gained.Bottom&column.Last, row.Below+column.Right)
	}
}

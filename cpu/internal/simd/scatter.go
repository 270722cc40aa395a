package simd

import "math/bits"

func scatter(b *Batch) {
	b.Wakes = 0
	groups := HalfWords(b.Groups.Words)
	span := 2 * b.Groups.Span
	taken := 0
	for _, visit := range b.Visits[:b.Visited] {
		states := b.Planes(visit.X, visit.Y)
		for left := visit.Lanes; left != 0; left &= left - 1 {
			from := HalfIndex(taken)
			for to := bits.TrailingZeros32(left); to < len(states); from, to = from+span, to+b.Height {
				states[to] = groups[from]
			}
			taken++
		}
		b.wake(visit, b.writeEdges(visit, states))
	}
}

// writeEdges writes the Edges of a tile for every cause, and returns the cells that any of them has gained.
func (b *Batch) writeEdges(visit Visit, states []uint32) (gained Edges) {
	row, column := &b.Rows[visit.Y], &b.Columns[visit.X]
	lastColumn := bits.TrailingZeros32(column.Last) & 31
	var cells tilePlane
	for i := range b.Causes {
		b.cellsIn(&cells, b.Causes[i].States, states, row, column)
		edges := Edges{Top: cells[0], Bottom: cells[row.Last]}
		for lane := int(row.Last); lane >= 0; lane-- {
			edges.Left = edges.Left<<1 | uint16(cells[lane]&1)
			edges.Right = edges.Right<<1 | uint16(cells[lane]>>lastColumn&1)
		}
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

package tiles

import "github.com/epigpu/epigpu/internal/engine/cells"

// eachListedSince visits the tiles that have been listed at some epoch or after it, row by row.
func (l *Lattice) eachListedSince(epoch uint32, fromRow, toRow int, visit func(x, y uint32)) {
	if l.active.allListed >= epoch {
		epoch = 0
	}
	for y := fromRow; y < toRow; y++ {
		for x, stamp := range l.active.stamps[l.tiling.Rows[y].First:][:l.across] {
			if stamp >= epoch {
				visit(uint32(x), uint32(y))
			}
		}
	}
}

// wakeAround lists a tile and its eight neighbors.
func (l *Lattice) wakeAround(x, y uint32) {
	row, column := &l.tiling.Rows[y], &l.tiling.Columns[x]
	for _, first := range [...]uint32{row.Above, row.First, row.Below} {
		l.active.wake(first+column.Left, first+x, first+column.Right)
	}
}

// Active returns the number of tiles that the next step will visit.
func (l *Lattice) Active() int {
	if l.active.all {
		return l.Tiles()
	}
	return l.active.listed()
}

// Tiles returns the number of tiles.
func (l *Lattice) Tiles() int { return l.across * l.down }

// SetMobility wakes the tiles in which a change of the rule may let cells move that could not before.
func (l *Lattice) SetMobility(m cells.Mobility) {
	if m.Equal(l.mobility) {
		return
	}
	l.mobility = m
	l.tiling.Spontaneous = setOf(m.Spontaneous)
	l.tiling.Susceptible = setOf(m.Susceptible)
	if l.backgroundMoves() {
		l.active.wakeAll()
		return
	}
	// A tile that borders an infectious cell was listed when it first did.
	l.eachListedSince(l.active.loaded, 0, l.down, func(x, y uint32) {
		l.active.wake(l.tiling.Rows[y].First + x)
	})
}

// backgroundMoves reports whether a tile that has never been visited may have a cell that can move.
func (l *Lattice) backgroundMoves() bool {
	return !l.backgroundKnown || !l.mobility.IsQuiet(int(l.background))
}

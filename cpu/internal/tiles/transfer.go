package tiles

import (
	"image"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Load implements cells.Kernel. It leaves the cells in rows.
func (l *Lattice) Load(fill func(*planes.Grid)) error {
	l.inRows = true
	fill(l.Rows())
	return nil
}

// LoadSparse implements cells.SparseKernel. After an earlier run on the same background, it clears only what that visited.
func (l *Lattice) LoadSparse(start *planes.Sparse) error {
	if l.infectious[start.Background] {
		return l.Load(start.Fill)
	}
	visitedSince := l.active.loaded
	if l.inRows || !l.backgroundKnown || l.background != start.Background {
		visitedSince = 0
	}
	l.inRows = false
	l.background = start.Background
	l.backgroundKnown = true
	l.eachListedSince(visitedSince, 0, l.down, l.clearTile)
	l.restart()
	l.active.shown = 0

	for group := range start.ListedGroups() {
		x, y := uint32(group.X), uint32(group.Y/l.tiling.Height)
		states := l.tiling.Planes(x, y)
		for p, plane := range group.Planes[:l.Depth] {
			states[p*l.tiling.Height+group.Y%l.tiling.Height] = plane
		}
		l.wakeAround(x, y)
	}
	l.writeEdges(l.workers[0], l.active.shares[0].list)
	if l.backgroundMoves() {
		l.active.wakeAll()
	}
	return nil
}

// restart empties the active set, and counts no tile as visited.
func (l *Lattice) restart() {
	l.active.startList()
	l.active.loaded = l.active.epoch
	l.crowded = false
}

// clearTile puts the cells of a tile in the background state.
func (l *Lattice) clearTile(x, y uint32) {
	row := &l.tiling.Rows[y]
	states := l.tiling.Planes(x, y)
	clear(states)
	for p := range l.Depth {
		if l.background>>p&1 != 0 {
			simd.Fill(states[p*l.tiling.Height:][:row.Last+1], l.tiling.Columns[x].Cells)
		}
	}
	for _, cause := range l.tiling.Causes {
		cause.Edges[row.First+x] = [2]simd.Edges{}
	}
}

// Rows returns the cells as a grid of rows, which the caller may change. It is valid until the next Step or load.
func (l *Lattice) Rows() *planes.Grid {
	if !l.inRows {
		l.inRows = true
		for y := range l.down {
			clear(l.spareBand.Words)
			for x := range l.across {
				l.copyOut(uint32(x), uint32(y), y*l.tiling.Height, l.spareBand)
			}
			copy(l.band(y).Words, l.spareBand.Words)
		}
	}
	return l.grid.Rows(0, l.Height)
}

// InRows reports whether Rows would have nothing to convert.
func (l *Lattice) InRows() bool { return l.inRows }

// OccupiesAtMost reports whether at most so many tiles have a cell that is not in state 0. The cells must be in rows.
func (l *Lattice) OccupiesAtMost(tiles int) bool {
	stride := l.Stride()
	union := l.spareBand.Words[:stride]
	for y := range l.down {
		clear(union)
		for plane := range slices.Chunk(l.grid.Rows(y*l.tiling.Height, min((y+1)*l.tiling.Height, l.Height)).Words, stride) {
			for i, word := range plane {
				union[i] |= word
			}
		}
		for _, group := range simd.HalfWords(union) {
			tiles -= int(min(group, 1))
		}
		if tiles < 0 {
			return false
		}
	}
	return true
}

// band returns the rows that take the same memory as a row of tiles.
func (l *Lattice) band(y int) *planes.Grid {
	return l.grid.Rows(y*l.tiling.Height, (y+1)*l.tiling.Height)
}

// UseTiles turns the rows into tiles, if the cells are in rows. Nothing is known of those, so all become active.
func (l *Lattice) UseTiles() {
	if !l.inRows {
		return
	}
	l.inRows = false
	l.backgroundKnown = false
	l.restart()
	l.active.wakeAll()
	bands := make([]*planes.Grid, len(l.workers))
	machine.Share(len(l.workers), l.down, func(worker, y int) {
		if bands[worker] == nil {
			bands[worker] = planes.New(l.spareBand.Layout)
		}
		rows := bands[worker].Rows(0, int(l.tiling.Rows[y].Last)+1)
		copy(rows.Words, l.band(y).Words)
		clear(l.band(y).Words)
		for x := range l.across {
			l.copyIn(uint32(x), uint32(y), y*l.tiling.Height, rows)
		}
		w := l.workers[worker]
		for from, to := y*l.across, (y+1)*l.across; from < to; {
			tiles := w.inOrder(l.across, from, to)
			l.writeEdges(w, tiles)
			from += len(tiles)
		}
	})
}

// overlap describes the lanes of a tile that some rows of the lattice, from row top on, have too. It returns those lanes
// of the tile's first plane, with the other planes after them, and the halves of the rows from the first such group on.
func (l *Lattice) overlap(x, y uint32, top int, rows *planes.Grid) (tile, halves []uint32, lanes int) {
	tileTop := int(y) * l.tiling.Height
	from := max(top, tileTop)
	to := min(top+rows.Height, tileTop+int(l.tiling.Rows[y].Last)+1)
	rowHalves := 2 * l.Stride() * l.Depth
	halves = simd.HalfWords(rows.Words)[(from-top)*rowHalves+simd.HalfIndex(int(x)):]
	return l.tiling.Planes(x, y)[from-tileTop:], halves, to - from
}

// copyOut copies a tile to some rows of the lattice, which start at row top, as far as they have it.
func (l *Lattice) copyOut(x, y uint32, top int, rows *planes.Grid) {
	tile, halves, lanes := l.overlap(x, y, top, rows)
	planeHalves := 2 * l.Stride()
	for p := range l.Depth {
		at := p * planeHalves
		for _, group := range tile[p*l.tiling.Height:][:lanes] {
			halves[at] = group
			at += l.Depth * planeHalves
		}
	}
}

// copyIn is the inverse of copyOut. It reports whether the tile has changed.
func (l *Lattice) copyIn(x, y uint32, top int, rows *planes.Grid) bool {
	tile, halves, lanes := l.overlap(x, y, top, rows)
	planeHalves := 2 * l.Stride()
	var changed uint32
	for p := range l.Depth {
		at := p * planeHalves
		groups := tile[p*l.tiling.Height:][:lanes]
		for lane, old := range groups {
			groups[lane] = halves[at]
			changed |= old ^ halves[at]
			at += l.Depth * planeHalves
		}
	}
	return changed != 0
}

// tileRows returns the range of rows of tiles that some rows of the lattice lie in.
func (l *Lattice) tileRows(top, rows int) (from, to int) {
	return top / l.tiling.Height, (top+rows-1)/l.tiling.Height + 1
}

// Read implements cells.Kernel. It does not touch the memory of a tile that has never been visited.
func (l *Lattice) Read(top int, into *planes.Grid) error {
	if l.inRows {
		copy(into.Words, l.grid.Rows(top, top+into.Height).Words)
		return nil
	}
	into.Fill(l.background)
	from, to := l.tileRows(top, into.Height)
	l.eachListedSince(l.active.loaded, from, to, func(x, y uint32) { l.copyOut(x, y, top, into) })
	return nil
}

// Write implements cells.Kernel. It wakes the tiles that it changes, and their neighbors.
func (l *Lattice) Write(top int, rows *planes.Grid) error {
	if l.inRows {
		copy(l.grid.Rows(top, top+rows.Height).Words, rows.Words)
		return nil
	}
	var changed []uint32
	from, to := l.tileRows(top, rows.Height)
	for y := uint32(from); y < uint32(to); y++ {
		for x := range uint32(l.across) {
			if l.copyIn(x, y, top, rows) {
				changed = append(changed, l.tiling.Rows[y].First+x)
				l.wakeAround(x, y)
			}
		}
	}
	l.writeEdges(l.workers[0], changed)
	return nil
}

// TakeChanges implements cells.SparseKernel. A tile that has changed has been listed, or is listed now.
func (l *Lattice) TakeChanges(changed *planes.Region, stale *planes.Grid) error {
	since := l.active.shown
	l.active.shown = l.active.epoch
	if l.inRows || since == 0 || l.active.allListed >= since {
		changed.AddAll()
		if stale == nil {
			return nil
		}
		return l.Read(0, stale)
	}
	size := image.Pt(simd.TileWidth, l.tiling.Height)
	l.eachListedSince(since, 0, l.down, func(x, y uint32) {
		corner := image.Pt(int(x)*size.X, int(y)*size.Y)
		changed.Add(image.Rectangle{Min: corner, Max: corner.Add(size)})
		if stale != nil {
			l.copyOut(x, y, 0, stale)
		}
	})
	return nil
}

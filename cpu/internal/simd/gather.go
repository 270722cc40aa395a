package simd

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A tilePlane has a bit for each cell of a tile, with a lane for each row. In plain Go, a tile has MaxTileRows.
type tilePlane [MaxTileRows]uint32

// allLanes is the bitmap of a tile in which every row can move.
const allLanes = 1<<MaxTileRows - 1

// pairs views a plane as words, for logic that treats all lanes alike and so can take two at once.
func (p *tilePlane) pairs() *[Vector]uint64 { return (*[Vector]uint64)(unsafe.Pointer(p)) }

// twice returns the word that has a value in both halves.
func twice(half uint32) uint64 { return uint64(half)<<32 | uint64(half) }

// tilePlanes views some lanes as whole planes.
func tilePlanes(lanes []uint32) []tilePlane {
	return unsafe.Slice((*tilePlane)(unsafe.Pointer(unsafe.SliceData(lanes))), len(lanes)/MaxTileRows)
}

// cellsIn sets out to the cells of a tile that are in a set of states. The eight words are written out, so that they
// stay in registers.
func cellsIn(out *tilePlane, set StateSet, states []tilePlane, row *TileRow, column *TileColumn) {
	*out = tilePlane{}
	union := out.pairs()
	for i := range set {
		cells := twice(column.Cells)
		w0, w1, w2, w3, w4, w5, w6, w7 := cells, cells, cells, cells, cells, cells, cells, cells
		for p := range states {
			if set[i].Ignore[p&7] != 0 {
				continue
			}
			plane := states[p].pairs()
			invert := twice(set[i].Invert[p&7])
			w0 &= plane[0] ^ invert
			w1 &= plane[1] ^ invert
			w2 &= plane[2] ^ invert
			w3 &= plane[3] ^ invert
			w4 &= plane[4] ^ invert
			w5 &= plane[5] ^ invert
			w6 &= plane[6] ^ invert
			w7 &= plane[7] ^ invert
		}
		union[0] |= w0
		union[1] |= w1
		union[2] |= w2
		union[3] |= w3
		union[4] |= w4
		union[5] |= w5
		union[6] |= w6
		union[7] |= w7
	}
	if row.Last < MaxTileRows-1 {
		clear(out[row.Last+1:])
	}
}

// A halo has the cells of one cause in a tile and around it. Each array has a lane for the row above the tile, one for
// each of its own rows, and one for the row below. The arrays left and right give each cell the bit of its neighbor on
// that side.
type halo struct{ middle, left, right [MaxTileRows + 2]uint32 }

// fill takes the tile's own cells from a plane, and the others from the edges of its neighbors.
func (h *halo) fill(t *Tiling, cause *Cause, own *tilePlane, x, y uint32) {
	row, column := &t.Rows[y], &t.Columns[x]
	edges := func(first, x uint32) *Edges { return &cause.Edges[first+x][t.Before&1] }
	below := row.Last + 2
	*(*tilePlane)(h.middle[1:]) = *own
	h.middle[0] = edges(row.Above, x).Bottom
	h.middle[below] = edges(row.Below, x).Top

	// These have a bit for each lane of the arrays: the cell just outside the tile.
	left := uint32(edges(row.First, column.Left).Right) << 1
	right := uint32(edges(row.First, column.Right).Left) << 1
	if t.Moore {
		left |= min(edges(row.Above, column.Left).Bottom&column.LeftLast, 1)
		left |= min(edges(row.Below, column.Left).Top&column.LeftLast, 1) << below
		right |= edges(row.Above, column.Right).Bottom & 1
		right |= edges(row.Below, column.Right).Top & 1 << below
	}
	last := column.Last
	for lane, cells := range &h.middle {
		h.left[lane] = cells<<1 | left&1
		h.right[lane] = cells>>1 | last&-(right&1)
		left >>= 1
		right >>= 1
	}
}

// pairAt returns two lanes of a halo's array as a word.
func pairAt(lanes *[MaxTileRows + 2]uint32, first int) uint64 {
	return binary.NativeEndian.Uint64((*[8]byte)(unsafe.Pointer(&lanes[first]))[:])
}

// count writes the binary digits of the numbers of neighbors, with a tree of full adders. There are four in Moore's
// neighborhood, and else three. It adds the cells that have any such neighbor to exposed.
func (h *halo) count(digits []tilePlane, exposed *tilePlane) {
	for i := range Vector {
		above, beside, below := 2*i, 2*i+1, 2*i+2
		ones, twos, fours := addFour(pairAt(&h.middle, above), pairAt(&h.middle, below), pairAt(&h.left, beside), pairAt(&h.right, beside))
		var eights uint64
		if len(digits) == 4 {
			ones, twos, fours, eights = addFourMore(ones, twos, fours,
				pairAt(&h.left, above), pairAt(&h.right, above), pairAt(&h.left, below), pairAt(&h.right, below))
			digits[3].pairs()[i] = eights
		}
		digits[2].pairs()[i] = fours
		digits[1].pairs()[i] = twos
		digits[0].pairs()[i] = ones
		exposed.pairs()[i] |= ones | twos | fours | eights
	}
}

func gather(b *Batch) {
	b.Visited = 0
	b.Gathered = 0
	for b.Visited < min(len(b.Tiles), MaxVisits) && b.Gathered < MaxGroups {
		x, y := b.Locate(b.Tiles[b.Visited])
		lanes := b.findMovable(x, y)
		b.takeGroups(x, y, lanes)
		b.Visits[b.Visited] = Visit{X: x, Y: y, Lanes: lanes}
		b.Visited++
	}
	movable := HalfWords(b.Groups.Words[(b.Groups.Depth-1)*b.Groups.Span:])
	for i := range MaxTileRows {
		movable[HalfIndex(b.Gathered+i)] = 0
	}
}

// findMovable writes a tile's numbers of neighbors to the Scratch, and then its cells that can move. It returns the
// lanes that have any.
func (b *Batch) findMovable(x, y uint32) (lanes uint32) {
	row, column := &b.Rows[y], &b.Columns[x]
	states := tilePlanes(b.Planes(x, y))
	cells, exposed := &b.work.cells, &b.work.exposed
	*exposed = tilePlane{}
	derived := tilePlanes(b.Scratch)
	for i := range b.Causes {
		cellsIn(cells, b.Causes[i].States, states, row, column)
		b.work.halo.fill(&b.Tiling, &b.Causes[i], cells, x, y)
		b.work.halo.count(derived[:b.CountDepth()], exposed)
		derived = derived[b.CountDepth():]
	}

	movable := &derived[0]
	cellsIn(movable, b.Spontaneous, states, row, column)
	cellsIn(cells, b.Susceptible, states, row, column)
	for i := range Vector {
		movable.pairs()[i] |= cells.pairs()[i] & exposed.pairs()[i]
	}
	for lane := MaxTileRows - 1; lane >= 0; lane-- {
		lanes = 2*lanes + uint32(Any(uint64(movable[lane])))
	}
	return lanes
}

// takeGroups adds some lanes of a tile, and of the Scratch, to the groups.
func (b *Batch) takeGroups(x, y, lanes uint32) {
	groups := HalfWords(b.Groups.Words)
	for _, source := range [2][]uint32{b.Planes(x, y), b.Scratch} {
		from := tilePlanes(source)
		for p := range from {
			compress((*[2 * BatchWords]uint32)(groups), b.Gathered, &from[p], lanes)
			groups = groups[2*BatchWords:]
		}
	}
	first := b.Rows[y].Place + x
	places := b.Places[b.Gathered:][:bits.OnesCount32(lanes)]
	for i := range places {
		places[i] = first + b.RowPlaces[bits.TrailingZeros32(lanes)%MaxTileRows]
		lanes &= lanes - 1
	}
	b.Gathered += len(places)
}

// compress copies some lanes of a plane to the groups from one on.
func compress(groups *[2 * BatchWords]uint32, first int, from *tilePlane, lanes uint32) {
	if lanes == allLanes && !cpu.IsBigEndian {
		*(*tilePlane)(groups[first:]) = *from
		return
	}
	for ; lanes != 0; lanes &= lanes - 1 {
		groups[HalfIndex(first)] = from[bits.TrailingZeros32(lanes)%MaxTileRows]
		first++
	}
}

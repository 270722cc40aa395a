package simd

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A Batch holds the arguments of Gather and Scatter.
//
// Gather goes through some tiles, and copies out the groups of 32 cells in which a cell can move. It lays them end to
// end, which is known as stream compaction, so that the kernels that then step them waste no lanes. Scatter copies the
// groups back, writes the Edges of their tiles, and lists the tiles in which a cell may be able to move in the next step.
type Batch struct {
	Tiling
	// Tiles lists those to visit, and must not be empty. Gather takes as many as there is room for, and at least one.
	Tiles []uint32
	// Visits has an element for each of the first so many Visited.
	Visits  [MaxVisits]Visit
	Visited int

	// Groups has two groups in a word. Its planes are first those of the states, then CountDepth planes for each cause
	// with the numbers of infectious neighbors, and last the mask of the cells that can move. That mask is 0 from the end
	// of the groups to the end of a vector.
	Groups Planes
	// Places has the place of each group, and Gathered is their number.
	Places   []uint32
	Gathered int
	// Scratch is room for the planes of one tile that follow its states in Groups.
	Scratch []uint32

	// Woken receives the tiles that Scatter lists, and Wakes their number. Some come twice, and some are ghosts.
	Woken [9 * MaxVisits]uint32
	Wakes int
}

// A batch has at most MaxVisits tiles, and is full once it has MaxGroups groups. Its planes then fit the first-level cache.
const (
	MaxVisits = 96
	MaxGroups = 20 * MaxTileRows
	// BatchWords has room for a tile that fills the batch, and for a vector after that.
	BatchWords = MaxGroups/2 + 2*Vector
)

// A Visit says where a tile lies, and which of its lanes Gather took.
type Visit struct{ X, Y, Lanes, _ uint32 }

// NewBatch makes room for the groups of a tiling.
func NewBatch(t Tiling) *Batch {
	derived := len(t.Causes)*t.CountDepth() + 1
	return &Batch{
		Tiling:  t,
		Groups:  NewPlanes(BatchWords, t.Depth+derived),
		Places:  HalfWords(Words(BatchWords)),
		Scratch: HalfWords(Words(Vector * derived)),
	}
}

// CountDepth returns the number of binary digits in a number of neighbors.
func (t *Tiling) CountDepth() int {
	if t.Moore {
		return 4
	}
	return 3
}

// HalfWords views words as twice as many halves. Half i, counted from the low half of the first word, is at HalfIndex(i).
func HalfWords(words []uint64) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(words))), 2*len(words))
}

// HalfIndex returns where HalfWords has half i.
func HalfIndex(i int) int {
	if cpu.IsBigEndian {
		return i ^ 1
	}
	return i
}

// A tilePlane is a mask of the cells of one tile, with a lane for each row.
type tilePlane [MaxTileRows]uint32

// cellsIn sets out to the cells of a tile that are in a set of states.
func (t *Tiling) cellsIn(out *tilePlane, set StateSet, states []uint32, row *TileRow, column *TileColumn) {
	*out = tilePlane{}
	rows := out[:row.Last+1]
	for i := range set {
		pattern := &set[i]
		for lane := range rows {
			cells := column.Cells
			for p, at := 0, lane; at < len(states); p, at = p+1, at+t.Height {
				cells &= states[at] ^ pattern.Invert[p&7] | pattern.Ignore[p&7]
			}
			rows[lane] |= cells
		}
	}
}

// A halo has the cells of one cause in a tile and around it. Its rows start with the one above the tile. Bit 0 of a row
// is the cell to the left of the tile, and the cell to the right follows the tile's own.
type halo [MaxTileRows + 2]uint64

// fill takes the tile's own cells from a plane, and the others from the edges of its neighbors.
func (h *halo) fill(t *Tiling, cause *Cause, own *tilePlane, x, y uint32) {
	row, column := &t.Rows[y], &t.Columns[x]
	edges := func(first, x uint32) *Edges { return &cause.Edges[first+x][t.Before&1] }
	beyond := uint64(column.Last) << 2
	left := edges(row.First, column.Left).Right
	right := edges(row.First, column.Right).Left
	for lane, cells := range own[:row.Last+1] {
		h[lane+1] = uint64(left>>lane&1) | uint64(cells)<<1 | beyond*uint64(right>>lane&1)
	}
	join := func(left, middle, right uint32) uint64 {
		return uint64(min(left&column.LeftLast, 1)) | uint64(middle)<<1 | beyond*uint64(right&1)
	}
	h[0] = join(edges(row.Above, column.Left).Bottom, edges(row.Above, x).Bottom, edges(row.Above, column.Right).Bottom)
	h[row.Last+2] = join(edges(row.Below, column.Left).Top, edges(row.Below, x).Top, edges(row.Below, column.Right).Top)
}

// count returns the binary digits of the numbers of neighbors in one row of the tile. It is a tree of full adders.
func (h *halo) count(lane int, moore bool) (ones, twos, fours, eights uint64) {
	above, beside, below := h[lane], h[lane+1], h[lane+2]
	ones, twos = FullAdder(above>>1, below>>1, beside)
	ones, carry := FullAdder(ones, beside>>2, 0)
	twos, fours = FullAdder(twos, carry, 0)
	if moore {
		var secondCarry uint64
		ones, carry = FullAdder(ones, above, above>>2)
		ones, secondCarry = FullAdder(ones, below, below>>2)
		twos, carry = FullAdder(twos, carry, secondCarry)
		fours, eights = FullAdder(fours, carry, 0)
	}
	return ones, twos, fours, eights
}

func gather(b *Batch) {
	b.Visited = 0
	b.Gathered = 0
	for b.Visited < min(len(b.Tiles), MaxVisits) && b.Gathered < MaxGroups {
		x, y := b.Locate(b.Tiles[b.Visited])
		b.Visits[b.Visited] = Visit{X: x, Y: y, Lanes: b.gatherTile(x, y)}
		b.Visited++
	}
	movable := HalfWords(b.Groups.Words[(b.Groups.Depth-1)*b.Groups.Span:])
	for i := range MaxTileRows {
		movable[HalfIndex(b.Gathered+i)] = 0
	}
}

// gatherTile adds the groups of one tile to the batch, and returns their lanes.
func (b *Batch) gatherTile(x, y uint32) (lanes uint32) {
	row, column := &b.Rows[y], &b.Columns[x]
	states := b.Planes(x, y)
	rows := int(row.Last) + 1
	var cells, exposed tilePlane
	var around halo
	counts := b.Scratch
	for i := range b.Causes {
		b.cellsIn(&cells, b.Causes[i].States, states, row, column)
		around.fill(&b.Tiling, &b.Causes[i], &cells, x, y)
		for lane := range rows {
			ones, twos, fours, eights := around.count(lane, b.Moore)
			counts[lane] = uint32(ones)
			counts[MaxTileRows+lane] = uint32(twos)
			counts[2*MaxTileRows+lane] = uint32(fours)
			counts[3*MaxTileRows+lane] = uint32(eights) // If there are three digits, the next plane replaces this.
			exposed[lane] |= uint32(ones | twos | fours | eights)
		}
		counts = counts[b.CountDepth()*MaxTileRows:]
	}

	movable := (*tilePlane)(counts)
	b.cellsIn(movable, b.Spontaneous, states, row, column)
	b.cellsIn(&cells, b.Susceptible, states, row, column)
	for lane := range rows {
		movable[lane] |= cells[lane] & exposed[lane]
		lanes |= min(movable[lane], 1) << lane
	}

	groups := HalfWords(b.Groups.Words)
	span := 2 * b.Groups.Span
	for left := lanes; left != 0; left &= left - 1 {
		lane := bits.TrailingZeros32(left)
		to := HalfIndex(b.Gathered)
		for from := lane; from < len(states); from, to = from+b.Height, to+span {
			groups[to] = states[from]
		}
		for from := lane; to < len(groups); from, to = from+MaxTileRows, to+span {
			groups[to] = b.Scratch[from]
		}
		b.Places[b.Gathered] = row.Place + x + b.RowPlaces[lane]
		b.Gathered++
	}
	return lanes
}

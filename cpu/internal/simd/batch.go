package simd

import (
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

	// work is for the kernels in plain Go.
	work struct {
		_              [0]uint64 // The planes are also read as words.
		cells, exposed tilePlane
		halo           halo
	}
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

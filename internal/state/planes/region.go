package planes

import (
	"image"
	"iter"
	"math/bits"
)

// RegionBlock is the side of the blocks that a Region is made of, in cells. It is a whole number of words.
const RegionBlock = 64

// A Region is a part of a lattice, rounded out to whole blocks. It says what has changed, and so what must be copied or
// drawn again.
type Region struct {
	bounds image.Rectangle
	// blocks has a cell for each block, which is 1 for a member.
	blocks *Grid
}

// NewRegion returns an empty region of a lattice.
func NewRegion(l Layout) *Region {
	across := (l.Width + RegionBlock - 1) / RegionBlock
	down := (l.Height + RegionBlock - 1) / RegionBlock
	return &Region{bounds: image.Rect(0, 0, l.Width, l.Height), blocks: New(LayoutFor(across, down, 2))}
}

// Add adds the cells of a rectangle, as far as they are on the lattice.
func (r *Region) Add(cells image.Rectangle) {
	cells = cells.Intersect(r.bounds)
	if cells.Empty() {
		return
	}
	for y := cells.Min.Y / RegionBlock; y*RegionBlock < cells.Max.Y; y++ {
		row := r.blocks.Row(y)
		for x := cells.Min.X / RegionBlock; x*RegionBlock < cells.Max.X; x++ {
			row[x/64] |= 1 << (x % 64)
		}
	}
}

// AddAll adds the whole lattice.
func (r *Region) AddAll() { r.blocks.Fill(1) }

// AddRegion adds another region of the same lattice.
func (r *Region) AddRegion(other *Region) {
	for i, members := range other.blocks.Words {
		r.blocks.Words[i] |= members
	}
}

// Clear makes the region empty.
func (r *Region) Clear() { r.blocks.Fill(0) }

// IsAll reports whether the region is the whole lattice.
func (r *Region) IsAll() bool {
	for y := range r.blocks.Height {
		for i, members := range r.blocks.Row(y) {
			if members != r.blocks.CellMask(i) {
				return false
			}
		}
	}
	return true
}

// Rectangles yields rectangles of cells that cover the region and do not overlap. Each is a run of blocks side by side.
func (r *Region) Rectangles() iter.Seq[image.Rectangle] {
	return func(yield func(image.Rectangle) bool) {
		for y := range r.blocks.Height {
			for first, end := range r.blocks.Runs(y) {
				run := image.Rect(first*RegionBlock, y*RegionBlock, end*RegionBlock, (y+1)*RegionBlock)
				if !yield(run.Intersect(r.bounds)) {
					return
				}
			}
		}
	}
}

// Runs yields the columns first..end-1 of each run of cells in state 1, in row y of a grid of one plane.
func (g *Grid) Runs(y int) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		first := 0
		var carry uint64 // This is the last cell of the word before.
		for i, word := range g.Row(y) {
			// A run starts or ends at each cell that differs from the one to its left.
			for edges := word ^ (word<<1 | carry); edges != 0; edges &= edges - 1 {
				bit := bits.TrailingZeros64(edges)
				if word>>bit&1 == 1 {
					first = 64*i + bit
				} else if !yield(first, 64*i+bit) {
					return
				}
			}
			carry = word >> 63
		}
		if carry == 1 {
			yield(first, g.Width)
		}
	}
}

package planes

import (
	"image"
	"iter"
	"slices"
)

// RegionBlock is the side of the blocks that a Region is made of, in cells. It is a whole number of words.
const RegionBlock = 128

// A Region is a part of a lattice, rounded out to whole blocks. It says what has changed, and so what must be copied or
// drawn again.
type Region struct {
	bounds image.Rectangle
	across int
	// blocks marks the members, row by row.
	blocks []bool
}

// NewRegion returns an empty region of a lattice.
func NewRegion(l Layout) *Region {
	across := (l.Width + RegionBlock - 1) / RegionBlock
	down := (l.Height + RegionBlock - 1) / RegionBlock
	return &Region{bounds: image.Rect(0, 0, l.Width, l.Height), across: across, blocks: make([]bool, across*down)}
}

// Add adds the cells of a rectangle, as far as they are on the lattice.
func (r *Region) Add(cells image.Rectangle) {
	cells = cells.Intersect(r.bounds)
	if cells.Empty() {
		return
	}
	for y := cells.Min.Y / RegionBlock; y*RegionBlock < cells.Max.Y; y++ {
		for x := cells.Min.X / RegionBlock; x*RegionBlock < cells.Max.X; x++ {
			r.blocks[y*r.across+x] = true
		}
	}
}

// AddAll adds the whole lattice.
func (r *Region) AddAll() { r.Add(r.bounds) }

// AddRegion adds another region of the same lattice.
func (r *Region) AddRegion(other *Region) {
	for i, member := range other.blocks {
		r.blocks[i] = r.blocks[i] || member
	}
}

// Clear makes the region empty.
func (r *Region) Clear() { clear(r.blocks) }

// IsAll reports whether the region is the whole lattice.
func (r *Region) IsAll() bool { return !slices.Contains(r.blocks, false) }

// Rectangles yields rectangles of cells that cover the region and do not overlap. Each is a run of blocks side by side.
func (r *Region) Rectangles() iter.Seq[image.Rectangle] {
	return func(yield func(image.Rectangle) bool) {
		for y := range len(r.blocks) / r.across {
			row := r.blocks[y*r.across:][:r.across]
			for x := 0; x < len(row); x++ {
				if !row[x] {
					continue
				}
				first := x
				for x < len(row) && row[x] {
					x++
				}
				run := image.Rect(first*RegionBlock, y*RegionBlock, x*RegionBlock, (y+1)*RegionBlock)
				if !yield(run.Intersect(r.bounds)) {
					return
				}
			}
		}
	}
}

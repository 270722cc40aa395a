package live

import (
	"image"
	"image/color"
	"math/bits"

	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A latticeDifference keeps the cells in which the pictures of two lattices differ, from frame to frame.
type latticeDifference struct {
	// marks has a 1 in each of those cells, and sites is their number.
	marks *planes.Grid
	sites int
	// compared has the versions of the two pictures that the marks are for.
	compared [2]Version
	changes  *changeLog
}

func newLatticeDifference(width, height int) *latticeDifference {
	layout := planes.LayoutFor(width, height, 2)
	return &latticeDifference{marks: planes.New(layout), changes: newChangeLog(layout)}
}

// update compares two pictures where either has changed. It returns the picture of the marks, and their number.
func (d *latticeDifference) update(a, b Picture) (marked Picture, sites int) {
	version, changed := d.changes.nextFrame()
	changed.AddRegion(a.ChangedSince(d.compared[0]))
	changed.AddRegion(b.ChangedSince(d.compared[1]))
	d.compared = [2]Version{a.Version, b.Version}
	if a.Shares {
		d.markUnequalShares(a.Field, b.Field)
	} else {
		for cells := range changed.Rectangles() {
			d.markUnequalCells(cells, a.Grid, b.Grid)
		}
	}
	return Picture{
		Layout:  d.marks.Texture(planes.MaxTextureSide),
		Grid:    d.marks,
		Version: version,
		Colors:  []color.RGBA{equalColor, unequalColor},
	}, d.sites
}

// markUnequalCells marks, in the words of a rectangle, the cells in which any plane of two grids differs.
func (d *latticeDifference) markUnequalCells(cells image.Rectangle, a, b *planes.Grid) {
	for y := cells.Min.Y; y < cells.Max.Y; y++ {
		row, rowA, rowB := d.marks.Row(y), a.Row(y), b.Row(y)
		for i := cells.Min.X / 64; 64*i < cells.Max.X; i++ {
			var unequal uint64
			for word := i; word < len(rowA); word += len(row) {
				unequal |= rowA[word] ^ rowB[word]
			}
			d.sites += bits.OnesCount64(unequal) - bits.OnesCount64(row[i])
			row[i] = unequal
		}
	}
}

// markUnequalShares marks the cells in which any share differs by more than rounding can explain.
func (d *latticeDifference) markUnequalShares(a, b *field.Field) {
	clear(d.marks.Words)
	for layer := range a.Layers {
		for y := range a.Height {
			rowB := b.Row(layer, y)
			for x, share := range a.Row(layer, y) {
				if max(share-rowB[x], rowB[x]-share) > field.Tolerance {
					d.marks.Set(x, y, 1)
				}
			}
		}
	}
	d.sites = 0
	for _, word := range d.marks.Words {
		d.sites += bits.OnesCount64(word)
	}
}

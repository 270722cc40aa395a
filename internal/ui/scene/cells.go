package scene

import (
	"image/color"
	"math"

	"github.com/epigpu/epigpu/internal/ui/live"
)

// A cellSpan is the cells, along one axis, that a pixel shows.
type cellSpan struct {
	first, count int
	// gridLine marks the first pixel of a cell that is large enough to get an outline.
	gridLine bool
}

// cellSpans returns the span of each pixel from..to-1, on an axis of so many cells, which starts at the pixel corner.
// A pixel off the lattice has a count of 0.
func cellSpans(from, to int, corner, cellsPerPixel float64, cells int) []cellSpan {
	const gridLinesFrom = 12 // pixels in a cell
	spans := make([]cellSpan, to-from)
	halfWidth := max(cellsPerPixel-1, 0) / 2
	for i := range spans {
		center := (float64(from+i) + 0.5 - corner) * cellsPerPixel
		onLattice := center >= 0 && center < float64(cells)
		if !onLattice {
			continue
		}
		first := int(max(center-halfWidth, 0))
		last := min(int(center+halfWidth), cells-1)
		startsCell := center-math.Floor(center) < cellsPerPixel
		spans[i] = cellSpan{first: first, count: last - first + 1, gridLine: startsCell && cellsPerPixel < 1.0/gridLinesFrom}
	}
	return spans
}

// A colorSum adds up red, green and blue.
type colorSum struct{ r, g, b float32 }

func (s *colorSum) add(c color.RGBA, weight float32) {
	s.r += weight * float32(c.R)
	s.g += weight * float32(c.G)
	s.b += weight * float32(c.B)
}

// mean returns the color of a pixel whose sum has so many cells. A grid line is darker.
func (s *colorSum) mean(cells int, gridLine bool) color.RGBA {
	weight := 1 / float32(cells)
	if gridLine {
		weight *= 0.7
	}
	level := func(sum float32) uint8 { return uint8(min(sum*weight+0.5, 255)) }
	return color.RGBA{R: level(s.r), G: level(s.g), B: level(s.b), A: 0xFF}
}

// cells colors each pixel by the cells under it. It does on the CPU what shaders/cells.frag does in the window.
func (c canvas) cells(picture live.Picture, corner Point, cellsPerPixel float64) {
	g := picture.Grid
	columns := cellSpans(c.Rect.Min.X, c.Rect.Max.X, corner.X, cellsPerPixel, g.Width)
	rows := cellSpans(c.Rect.Min.Y, c.Rect.Max.Y, corner.Y, cellsPerPixel, g.Height)
	filter := newCellFilter(picture, columns)
	pixelsOf := func(y int) []uint8 { return c.Pix[c.PixOffset(c.Rect.Min.X, c.Rect.Min.Y+y):][:4*len(columns)] }
	for y, row := range rows {
		pixels := pixelsOf(y)
		switch {
		case row.count == 0:
			continue
		case y > 0 && row == rows[y-1]: // This is one more row of pixels in a large cell.
			copy(pixels, pixelsOf(y-1))
			continue
		}
		filter.look(row)
		for x, column := range columns {
			if column.count > 0 {
				shade := filter.pixel(row, column)
				*(*[4]uint8)(pixels[4*x:]) = [4]uint8{shade.R, shade.G, shade.B, 0xFF}
			}
		}
	}
}

// shares gives each pixel the mean color of cells that hold shares, as shaders/shares.frag does. Of the many rows under a pixel of a
// large lattice, it takes only a few.
func (c canvas) shares(picture live.Picture, corner Point, cellsPerPixel float64) {
	const maxRowsSampled = 4
	f := picture.Field
	columns := cellSpans(c.Rect.Min.X, c.Rect.Max.X, corner.X, cellsPerPixel, f.Width)
	rows := cellSpans(c.Rect.Min.Y, c.Rect.Max.Y, corner.Y, cellsPerPixel, f.Height)
	sums := make([]colorSum, len(columns))
	for y, row := range rows {
		clear(sums)
		sampled := row
		sampled.count = min(row.count, maxRowsSampled)
		for i := range sampled.count {
			for layer := range f.Layers {
				shares := f.Row(layer, row.first+i*row.count/sampled.count)
				for x, column := range columns {
					var total float32
					for _, share := range shares[column.first : column.first+column.count] {
						total += share
					}
					sums[x].add(picture.Colors[layer], total)
				}
			}
		}
		setMeans(c, y, sums, sampled, columns)
	}
}

// setMeans sets the pixels of a canvas's y-th row that are on the lattice, from the sums of their cells.
func setMeans(c canvas, y int, sums []colorSum, row cellSpan, columns []cellSpan) {
	for x, column := range columns {
		if cells := row.count * column.count; cells > 0 {
			c.SetRGBA(c.Rect.Min.X+x, c.Rect.Min.Y+y, sums[x].mean(cells, row.gridLine || column.gridLine))
		}
	}
}

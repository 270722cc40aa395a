package scene

import (
	"image/color"
	"math"

	"github.com/epigpu/epigpu/internal/live"
)

// A reach is the cells, along one axis, that a pixel shows.
type reach struct {
	first, count int
	gridLine     bool
}

// reaches returns the reach of each pixel from..to-1. A pixel off the lattice has a count of 0.
func reaches(from, to int, corner, cellsPerPixel float64, size int) []reach {
	all, spread := make([]reach, to-from), max(cellsPerPixel-1, 0)/2
	for i := range all {
		if at := (float64(from+i) + 0.5 - corner) * cellsPerPixel; at >= 0 && at < float64(size) {
			first := int(max(at-spread, 0))
			all[i] = reach{first, min(int(at+spread), size-1) - first + 1, cellsPerPixel < 1.0/12 && at-math.Floor(at) < cellsPerPixel}
		}
	}
	return all
}

// cells gives each pixel the mean color of the cells under it. It is the plain twin of shaders/cells.frag.
func (c canvas) cells(picture live.Picture, corner Point, cellsPerPixel float64) {
	g := picture.Grid
	columns := reaches(c.Rect.Min.X, c.Rect.Max.X, corner.X, cellsPerPixel, g.Width)
	states, sums := make([]uint8, g.Width), make([][3]int, len(columns))
	for i, row := range reaches(c.Rect.Min.Y, c.Rect.Max.Y, corner.Y, cellsPerPixel, g.Height) {
		clear(sums)
		for y := row.first; y < row.first+row.count; y++ {
			g.Unpack(y, states)
			for x, column := range columns {
				for _, state := range states[column.first:][:column.count] {
					shade := picture.Colors[state]
					sums[x] = [3]int{sums[x][0] + int(shade.R), sums[x][1] + int(shade.G), sums[x][2] + int(shade.B)}
				}
			}
		}
		for x, column := range columns {
			if n := row.count * column.count; n > 0 {
				weight := 1 / float64(n)
				if row.gridLine || column.gridLine {
					weight *= 0.7
				}
				level := func(channel int) uint8 { return uint8(float64(sums[x][channel])*weight + 0.5) }
				c.SetRGBA(c.Rect.Min.X+x, c.Rect.Min.Y+i, color.RGBA{level(0), level(1), level(2), 0xFF})
			}
		}
	}
}

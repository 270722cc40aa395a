package scene

import (
	"image/color"
	"math"

	"github.com/epigpu/epigpu/internal/ui/live"
)

// A reach is the cells, along one axis, that a pixel shows.
type reach struct {
	first, count int
	gridLine     bool
}

// reaches returns the reach of each pixel from..to-1. A pixel off the lattice has a count of 0.
func reaches(from, to int, corner, cellsPerPixel float64, size int) []reach {
	all := make([]reach, to-from)
	spread := max(cellsPerPixel-1, 0) / 2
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
	states := make([]uint8, g.Width)
	sums := make([][3]int, len(columns))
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
			c.setMean(x, i, [3]float32{float32(sums[x][0]), float32(sums[x][1]), float32(sums[x][2])}, row.count*column.count, row.gridLine || column.gridLine)
		}
	}
}

// shares is the plain twin of shaders/shares.frag.
func (c canvas) shares(picture live.Picture, corner Point, cellsPerPixel float64) {
	f := picture.Field
	columns := reaches(c.Rect.Min.X, c.Rect.Max.X, corner.X, cellsPerPixel, f.Width)
	sums := make([][3]float32, len(columns))
	for i, row := range reaches(c.Rect.Min.Y, c.Rect.Max.Y, corner.Y, cellsPerPixel, f.Height) {
		clear(sums)
		rows := min(row.count, 4)
		for sample := range rows * f.Layers {
			shares := f.Row(sample%f.Layers, row.first+sample/f.Layers*row.count/rows)
			shade := picture.Colors[sample%f.Layers]
			for x, column := range columns {
				var share float32
				for _, each := range shares[column.first:][:column.count] {
					share += each
				}
				sums[x] = [3]float32{sums[x][0] + share*float32(shade.R), sums[x][1] + share*float32(shade.G), sums[x][2] + share*float32(shade.B)}
			}
		}
		for x, column := range columns {
			c.setMean(x, i, sums[x], rows*column.count, row.gridLine || column.gridLine)
		}
	}
}

// setMean gives a pixel, counted from the canvas's corner, the mean of n colors, if there are any.
func (c canvas) setMean(x, y int, sum [3]float32, n int, gridLine bool) {
	if n == 0 {
		return
	}
	weight := 1 / float32(n)
	if gridLine {
		weight *= 0.7
	}
	level := func(channel int) uint8 { return uint8(min(sum[channel]*weight+0.5, 255)) }
	c.SetRGBA(c.Rect.Min.X+x, c.Rect.Min.Y+y, color.RGBA{level(0), level(1), level(2), 0xFF})
}

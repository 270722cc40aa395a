package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/epigpu/epigpu/internal/state/palette"
)

func (h *Heat) span() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, row := range h.Values {
		for _, v := range row {
			if !math.IsNaN(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if high <= low {
		high = low + 1
	}
	return low, high
}

func corners(left, bottom, right, top vg.Length) []vg.Point {
	return []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}, {X: left, Y: bottom}}
}

// add adds the cells to a plot and draws their scale. It returns the area that is left.
func (h *Heat) add(p *plot.Plot, area draw.Canvas) draw.Canvas {
	const shades, scaleWidth = 64, 72
	p.Add(h)
	low, high := h.span()
	left := area.Max.X - scaleWidth + 8
	bottom := area.Min.Y + 34
	height := area.Size().Y - 38
	for i := range shades {
		y := bottom + height*vg.Length(i)/shades
		area.FillPolygon(palette.Scale((float64(i)+0.5)/shades), corners(left, y, left+12, min(y+height/shades+0.5, bottom+height)))
	}
	style := lettering(9, ink)
	for _, v := range Ticks(low, high, 7) {
		area.FillText(style, vg.Point{X: left + 15, Y: bottom + height*vg.Length((v-low)/(high-low)) - 3}, Number(v))
	}
	style.Rotation, style.XAlign = math.Pi/2, draw.XCenter
	area.FillText(style, vg.Point{X: area.Max.X - 2, Y: bottom + height/2}, printable(h.Label))
	area.Max.X -= scaleWidth
	return area
}

// Plot implements plot.Plotter.
func (h *Heat) Plot(area draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&area)
	cell := func(column, row int) []vg.Point {
		return corners(x(float64(column)-0.5), y(float64(row)-0.5), x(float64(column)+0.5)+0.3, y(float64(row)+0.5)+0.3)
	}
	low, high := h.span()
	for row, values := range h.Values {
		for column, v := range values {
			if !math.IsNaN(v) {
				area.FillPolygon(palette.Scale((v-low)/(high-low)), cell(column, row))
			}
		}
	}
	if h.Marked != nil {
		area.StrokeLines(draw.LineStyle{Color: color.White, Width: 3}, cell(h.Marked[0], h.Marked[1]))
		area.StrokeLines(draw.LineStyle{Color: palette.Line(1), Width: 1.5}, cell(h.Marked[0], h.Marked[1]))
	}
}

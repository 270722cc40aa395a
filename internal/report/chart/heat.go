package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/epigpu/epigpu/internal/state/palette"
)

// scale returns the one that spans the values.
func (h *Heat) scale() *ColorScale {
	low, high := math.Inf(1), math.Inf(-1)
	for _, row := range h.Values {
		for _, v := range row {
			if !math.IsNaN(v) {
				low = min(low, v)
				high = max(high, v)
			}
		}
	}
	if low > high { // There are no values.
		low = 0
	}
	if high <= low {
		high = low + 1
	}
	return &ColorScale{Label: h.Label, Low: low, High: high}
}

// Color returns that of a value.
func (s *ColorScale) Color(v float64) color.RGBA {
	along := (v - s.Low) / (s.High - s.Low)
	if s.Alarming {
		return palette.Alarm(along)
	}
	return palette.Scale(along)
}

// rectangle returns a closed outline.
func rectangle(left, bottom, right, top vg.Length) []vg.Point {
	return []vg.Point{
		{X: left, Y: bottom},
		{X: right, Y: bottom},
		{X: right, Y: top},
		{X: left, Y: top},
		{X: left, Y: bottom},
	}
}

// drawColorBar draws the color scale along the right side of an area, and returns the width that it takes.
func (s *ColorScale) drawColorBar(area draw.Canvas) vg.Length {
	const (
		width    = 72
		barWidth = 12
		shades   = 64
		overlap  = 0.5 // Shades overlap, so that antialiasing leaves no seam between them.
	)
	left := area.Max.X - width + 8
	bottom := area.Min.Y + 34 // The bar starts above the labels of the X axis.
	height := area.Size().Y - 38
	for i := range shades {
		shade := s.Color(s.Low + (s.High-s.Low)*(float64(i)+0.5)/shades)
		from := bottom + height*vg.Length(i)/shades
		to := min(from+height/shades+overlap, bottom+height)
		area.FillPolygon(shade, rectangle(left, from, left+barWidth, to))
	}

	style := textStyle(9, ink)
	low, high := s.Low, s.High
	for _, v := range Ticks(low, high, maxTicks) {
		y := bottom + height*vg.Length((v-low)/(high-low))
		area.FillText(style, vg.Point{X: left + 15, Y: y - 3}, Number(v))
	}
	style.Rotation = math.Pi / 2
	style.XAlign = draw.XCenter
	area.FillText(style, vg.Point{X: area.Max.X - 2, Y: bottom + height/2}, printable(s.Label))
	return width
}

// Plot draws the cells. It implements plot.Plotter.
func (h *Heat) Plot(area draw.Canvas, p *plot.Plot) {
	const overlap = 0.3 // Cells overlap, so that antialiasing leaves no seam between them.
	toX, toY := p.Transforms(&area)
	cell := func(column, row int) []vg.Point {
		x, y := float64(column), float64(row)
		return rectangle(toX(x-0.5), toY(y-0.5), toX(x+0.5)+overlap, toY(y+0.5)+overlap)
	}
	scale := h.scale()
	for row, values := range h.Values {
		for column, v := range values {
			if !math.IsNaN(v) {
				area.FillPolygon(scale.Color(v), cell(column, row))
			}
		}
	}
	if h.Marked != nil {
		// A white edge sets the outline off from cells of any color.
		outline := cell(h.Marked[0], h.Marked[1])
		area.StrokeLines(draw.LineStyle{Color: color.White, Width: 3}, outline)
		area.StrokeLines(draw.LineStyle{Color: palette.Line(1), Width: 1.5}, outline)
	}
}

package scene

import (
	"image"
	"image/color"
	"math"

	"github.com/epigpu/epigpu/internal/report/chart"
)

// axes map a panel's values to the pixels of a box.
type axes struct {
	box       image.Rectangle
	low, high Point
}

// at returns the pixel of a pair of values.
func (a axes) at(x, y float64) Point {
	return Point{
		float64(a.box.Min.X) + (x-a.low.X)/(a.high.X-a.low.X)*float64(a.box.Dx()),
		float64(a.box.Max.Y) - (y-a.low.Y)/(a.high.Y-a.low.Y)*float64(a.box.Dy()),
	}
}

// fitAxes returns the ranges that hold all of a panel, with y from 0. Neither range is empty.
func fitAxes(panel chart.Panel) axes {
	a := axes{low: Point{math.Inf(1), 0}, high: Point{math.Inf(-1), 0}}
	cover := func(xs, ys []float64) {
		for _, x := range xs {
			a.low.X = min(a.low.X, x)
			a.high.X = max(a.high.X, x)
		}
		for _, y := range ys {
			a.high.Y = max(a.high.Y, y)
		}
	}
	for _, line := range panel.Lines {
		cover(line.X, line.Y)
	}
	for _, band := range panel.Bands {
		cover(band.X, band.High)
	}
	if a.low.X > a.high.X { // There are no points.
		a.low.X, a.high.X = 0, 0
	}
	if a.high.X == a.low.X {
		a.high.X++
	}
	a.high.Y *= 1.03
	if a.high.Y == 0 {
		a.high.Y = 1
	}
	return a
}

// plot draws a panel with linear axes over the whole canvas.
func (c canvas) plot(panel chart.Panel, withLegend bool) {
	top := c.Rect.Min.Y + c.units(6)
	if panel.Title != "" {
		title := shorten(c.fonts.body, panel.Title, c.Rect.Dx()-c.units(4))
		c.text(c.fonts.body, c.Rect.Min.X+c.units(2), top+c.units(4), alignLeft, ink, title)
		top += c.units(18)
	}
	if withLegend {
		top = c.legend(panel, top)
	}
	a := fitAxes(panel)
	a.box = image.Rectangle{
		Min: image.Pt(c.Rect.Min.X+c.units(40), top),
		Max: c.Rect.Max.Sub(image.Pt(c.units(12), c.units(30))),
	}
	if a.box.Dx() < c.units(20) || a.box.Dy() < c.units(20) {
		return
	}
	c.drawAxes(a, panel.Y.Label+" against "+panel.X.Label)
	inside := c.within(a.box.Inset(-c.units(3)))
	for _, band := range panel.Bands {
		inside.band(a, band)
	}
	for _, line := range panel.Lines {
		inside.series(a, line)
	}
}

// drawAxes draws the background of a plot, with a grid line and a number at each tick, and a label below.
func (c canvas) drawAxes(a axes, label string) {
	small := c.fonts.small
	thin := max(c.units(1)/2, 1)
	c.fill(a.box, paper)
	for _, v := range chart.Ticks(0, a.high.Y, max(a.box.Dy()/c.units(30), 2)) {
		y := int(a.at(0, v).Y)
		c.fill(image.Rect(a.box.Min.X, y, a.box.Max.X, y+thin), gridColor)
		c.text(small, a.box.Min.X-c.units(4), y, alignRight, paleInk, chart.Number(v))
	}
	for _, v := range chart.Ticks(a.low.X, a.high.X, max(a.box.Dx()/c.units(46), 2)) {
		x := int(a.at(v, 0).X)
		c.fill(image.Rect(x, a.box.Min.Y, x+thin, a.box.Max.Y+c.units(2)), gridColor)
		c.text(small, x, a.box.Max.Y+c.units(10), alignCenter, paleInk, chart.Number(v))
	}
	c.text(small, middleX(a.box), a.box.Max.Y+c.units(23), alignCenter, paleInk, shorten(small, label, a.box.Dx()))
}

// legend lists the named bands and lines from a height on, and returns the height after them.
func (c canvas) legend(panel chart.Panel, top int) int {
	var entries []chart.Line
	for _, band := range panel.Bands {
		entries = append(entries, chart.Line{Name: band.Name, Color: band.Color, Style: chart.Bars})
	}
	x := c.Rect.Min.X + c.units(2)
	for _, entry := range append(entries, panel.Lines...) {
		if entry.Name == "" {
			continue
		}
		length := c.units(28) + textWidth(c.fonts.small, entry.Name)
		if x+length-c.units(10) > c.Rect.Max.X {
			x = c.Rect.Min.X + c.units(2)
			top += c.units(14)
		}
		// The sample of the entry's style is a tiny plot of a level line, or of one bar.
		sample := axes{box: image.Rect(x, top, x+c.units(14), top+c.units(8)), high: Point{1, 1}}
		entry.X = []float64{0, 1}
		entry.Y = []float64{0.5, 0.5}
		if entry.Style == chart.Bars {
			entry.Y = []float64{1}
		}
		c.series(sample, entry)
		c.text(c.fonts.small, x+c.units(18), top+c.units(4), alignLeft, ink, entry.Name)
		x += length
	}
	return top + c.units(18)
}

// band fills the area between two lines, one column of pixels at a time.
func (c canvas) band(a axes, b chart.Band) {
	for i := 1; i < len(b.X); i++ {
		low0 := a.at(b.X[i-1], b.Low[i-1])
		high0 := a.at(b.X[i-1], b.High[i-1])
		low1 := a.at(b.X[i], b.Low[i])
		high1 := a.at(b.X[i], b.High[i])
		for x := math.Ceil(low0.X); x < low1.X; x++ {
			t := (x - low0.X) / (low1.X - low0.X)
			top := high0.Y + t*(high1.Y-high0.Y)
			bottom := low0.Y + t*(low1.Y-low0.Y)
			c.fill(image.Rect(int(x), int(top), int(x)+1, int(bottom)), b.Color)
		}
	}
}

// series draws the points of a line in its style.
func (c canvas) series(a axes, l chart.Line) {
	thickness := 1.7 * c.scale
	strength := 1.0
	if l.Style == chart.Faint {
		thickness, strength = 0.8*c.scale, 0.45
	}
	var last Point
	var lengthDrawn float64
	for i := range min(len(l.X), len(l.Y)) {
		at := a.at(l.X[i], l.Y[i])
		switch {
		case l.Style == chart.Bars:
			end := a.at(l.X[i+1], 0)
			c.fill(image.Rect(int(at.X), int(at.Y), max(int(end.X), int(at.X)+1), int(end.Y)), l.Color)
		case l.Style == chart.Dots || len(l.Y) == 1:
			c.disc(at, 3*c.scale, l.Color)
		case i == 0: // The first point only starts the line.
		case l.Style == chart.Dashed:
			lengthDrawn = c.dashes(last, at, lengthDrawn, l.Color)
		case math.Hypot(at.X-last.X, at.Y-last.Y) < 1.5 && i < len(l.Y)-1:
			continue // A piece as short as a pixel would come out pale, so it is joined to the next.
		default:
			c.line(last, at, thickness, l.Color, strength)
		}
		last = at
	}
}

// dashes draws one more piece of a dashed line. It is given the length so far, which sets the phase of the dashes,
// and returns the new length.
func (c canvas) dashes(a, b Point, drawn float64, with color.RGBA) float64 {
	length := math.Hypot(b.X-a.X, b.Y-a.Y)
	period := 9 * c.scale
	along := func(d float64) Point {
		t := clamp(d/length, 0, 1)
		return Point{a.X + t*(b.X-a.X), a.Y + t*(b.Y-a.Y)}
	}
	for d := -math.Mod(drawn, period); d < length; d += period {
		c.line(along(d), along(d+0.6*period), 1.5*c.scale, with, 1)
	}
	return drawn + length
}

// charts tiles the canvas with panels.
func (c canvas) charts(panels []chart.Panel) {
	c.fill(c.Rect, paper)
	for i, tile := range tiles(c.Rect.Inset(c.units(8)), len(panels), 1.4) {
		c.within(tile.Inset(c.units(6))).plot(panels[i], true)
	}
}

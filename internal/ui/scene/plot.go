package scene

import (
	"image"
	"math"

	"github.com/epigpu/epigpu/internal/report/chart"
)

// axes map a panel's values to the pixels of a box.
type axes struct {
	box       image.Rectangle
	low, high Point
}

func (a axes) at(x, y float64) Point {
	return Point{
		float64(a.box.Min.X) + (x-a.low.X)/(a.high.X-a.low.X)*float64(a.box.Dx()),
		float64(a.box.Max.Y) - (y-a.low.Y)/(a.high.Y-a.low.Y)*float64(a.box.Dy()),
	}
}

func fitAxes(panel chart.Panel) axes {
	a := axes{low: Point{math.Inf(1), 0}, high: Point{math.Inf(-1), 0}}
	cover := func(xs, ys []float64) {
		for _, x := range xs {
			a.low.X, a.high.X = min(a.low.X, x), max(a.high.X, x)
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
	if a.low.X > a.high.X {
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
func (c canvas) plot(panel chart.Panel, legend bool) {
	small, top := c.fonts.small, c.Rect.Min.Y+c.units(6)
	if panel.Title != "" {
		c.text(c.fonts.body, c.Rect.Min.X+c.units(2), top+c.units(4), rightOf, ink, shorten(c.fonts.body, panel.Title, c.Rect.Dx()-c.units(4)))
		top += c.units(18)
	}
	if legend {
		top = c.legend(panel, top)
	}
	a := fitAxes(panel)
	a.box = image.Rectangle{image.Pt(c.Rect.Min.X+c.units(40), top), c.Rect.Max.Sub(image.Pt(c.units(12), c.units(30)))}
	if a.box.Dx() < c.units(20) || a.box.Dy() < c.units(20) {
		return
	}
	thin := max(c.units(1)/2, 1)
	c.fill(a.box, paper)
	for _, v := range chart.Ticks(0, a.high.Y, max(a.box.Dy()/c.units(30), 2)) {
		y := int(a.at(0, v).Y)
		c.fill(image.Rect(a.box.Min.X, y, a.box.Max.X, y+thin), rule)
		c.text(small, a.box.Min.X-c.units(4), y, leftOf, paleInk, chart.Number(v))
	}
	for _, v := range chart.Ticks(a.low.X, a.high.X, max(a.box.Dx()/c.units(46), 2)) {
		x := int(a.at(v, 0).X)
		c.fill(image.Rect(x, a.box.Min.Y, x+thin, a.box.Max.Y+c.units(2)), rule)
		c.text(small, x, a.box.Max.Y+c.units(10), centered, paleInk, chart.Number(v))
	}
	label := panel.Y.Label + " against " + panel.X.Label
	c.text(small, (a.box.Min.X+a.box.Max.X)/2, a.box.Max.Y+c.units(23), centered, paleInk, shorten(small, label, a.box.Dx()))
	inside := c.within(a.box.Inset(-c.units(3)))
	for _, band := range panel.Bands {
		inside.band(a, band)
	}
	for _, line := range panel.Lines {
		inside.trace(a, line)
	}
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
		length := c.units(28) + width(c.fonts.small, entry.Name)
		if x+length-c.units(10) > c.Rect.Max.X {
			x, top = c.Rect.Min.X+c.units(2), top+c.units(14)
		}
		sample := axes{image.Rect(x, top, x+c.units(14), top+c.units(8)), Point{}, Point{1, 1}}
		entry.X, entry.Y = []float64{0, 1}, []float64{0.5, 0.5}
		if entry.Style == chart.Bars {
			entry.Y = []float64{1}
		}
		c.trace(sample, entry)
		c.text(c.fonts.small, x+c.units(18), top+c.units(4), rightOf, ink, entry.Name)
		x += length
	}
	return top + c.units(18)
}

func (c canvas) band(a axes, b chart.Band) {
	for i := 1; i < len(b.X); i++ {
		low0 := a.at(b.X[i-1], b.Low[i-1])
		high0 := a.at(b.X[i-1], b.High[i-1])
		low1 := a.at(b.X[i], b.Low[i])
		high1 := a.at(b.X[i], b.High[i])
		for x := math.Ceil(low0.X); x < low1.X; x++ {
			t := (x - low0.X) / (low1.X - low0.X)
			c.fill(image.Rect(int(x), int(high0.Y+t*(high1.Y-high0.Y)), int(x)+1, int(low0.Y+t*(low1.Y-low0.Y))), b.Color)
		}
	}
}

func (c canvas) trace(a axes, l chart.Line) {
	thickness := 1.7 * c.scale
	strength := 1.0
	drawn := 0.0
	if l.Style == chart.Faint {
		thickness, strength = 0.8*c.scale, 0.45
	}
	var last Point
	for i := range min(len(l.X), len(l.Y)) {
		at := a.at(l.X[i], l.Y[i])
		switch {
		case l.Style == chart.Bars:
			end := a.at(l.X[i+1], 0)
			c.fill(image.Rect(int(at.X), int(at.Y), max(int(end.X), int(at.X)+1), int(end.Y)), l.Color)
		case l.Style == chart.Dots || len(l.Y) == 1:
			c.ring(at, 0, 3*c.scale, l.Color)
		case i == 0:
		case l.Style == chart.Dashed:
			drawn = c.dashes(last, at, drawn, l)
		case math.Hypot(at.X-last.X, at.Y-last.Y) < 1.5 && i < len(l.Y)-1:
			continue // pieces shorter than a pixel would come out pale
		default:
			c.line(last, at, thickness, l.Color, strength)
		}
		last = at
	}
}

// dashes draws a piece of a dashed line, of which some length is drawn, and returns the new length.
func (c canvas) dashes(a, b Point, drawn float64, l chart.Line) float64 {
	length, period := math.Hypot(b.X-a.X, b.Y-a.Y), 9*c.scale
	along := func(d float64) Point {
		t := min(max(d/length, 0), 1)
		return Point{a.X + t*(b.X-a.X), a.Y + t*(b.Y-a.Y)}
	}
	for d := -math.Mod(drawn, period); d < length; d += period {
		c.line(along(d), along(d+0.6*period), 1.5*c.scale, l.Color, 1)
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

// tiles divides an area into n tiles, as large as can be for content of some width over height.
func tiles(area image.Rectangle, n int, aspect float64) (all []image.Rectangle) {
	columns, best := 1, 0.0
	for tried := 1; tried <= n; tried++ {
		if size := min(float64(area.Dx()/tried), aspect*float64(area.Dy()/((n+tried-1)/tried))); size > best {
			columns, best = tried, size
		}
	}
	size := image.Pt(area.Dx()/columns, area.Dy()/max((n+columns-1)/columns, 1))
	for i := range n {
		corner := area.Min.Add(image.Pt(i%columns*size.X, i/columns*size.Y))
		all = append(all, image.Rectangle{corner, corner.Add(size)})
	}
	return all
}

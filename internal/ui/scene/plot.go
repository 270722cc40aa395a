package scene

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// A timeChart is a panel with what the viewer has chosen for it.
type timeChart struct {
	chart.Panel
	// log gives it a logarithmic scale.
	log bool
	// marks are drawn across it, at their times.
	marks []live.ScheduledChange
}

// adjusted gives a panel over time the viewer's scale, and the marks of the scheduled changes.
func (s *Scene) adjusted(f *live.Frame, panel chart.Panel) timeChart {
	if panel.X.Label != report.TimeAxis(f.Plan).Label {
		return timeChart{Panel: panel}
	}
	return timeChart{Panel: panel, log: s.Log, marks: f.Schedule}
}

// plot draws a chart over a whole canvas.
func (s *Scene) plot(c canvas, t timeChart, withLegend bool) {
	top := c.Rect.Min.Y + c.units(6)
	if t.Title != "" {
		title := shorten(c.fonts.body, t.Title, c.Rect.Dx()-c.units(4))
		c.text(c.fonts.body, c.Rect.Min.X+c.units(2), top+c.units(4), alignLeft, ink, title)
		top += c.units(18)
	}
	if withLegend {
		top = s.legend(c, t.Panel, top)
	}
	t.Lines = slices.DeleteFunc(slices.Clone(t.Lines), func(l chart.Line) bool { return s.Hidden[l.Name] })
	t.Bands = slices.DeleteFunc(slices.Clone(t.Bands), func(b chart.Band) bool { return s.Hidden[b.Name] })

	left := fitAxes(t)
	flattened := takeFlattened(&t, left)
	rightMargin := c.units(12)
	if flattened != nil {
		rightMargin = c.units(40)
	}
	left.box = image.Rectangle{
		Min: image.Pt(c.Rect.Min.X+c.units(40), top+c.units(14)),
		Max: c.Rect.Max.Sub(image.Pt(rightMargin, c.units(30))),
	}
	if left.box.Dx() < c.units(20) || left.box.Dy() < c.units(20) {
		return
	}
	c.drawAxes(left, t.X.Label, t.Y.Label)
	c.drawMarks(left, t.marks)

	inside := c.within(left.box.Inset(-c.units(3)))
	for _, band := range t.Bands {
		inside.band(left, band)
	}
	for _, line := range t.Lines {
		inside.series(left, line)
	}
	if flattened != nil {
		right := left
		right.high.Y = fitAxes(timeChart{Panel: chart.Panel{Lines: flattened}}).high.Y
		c.drawRightAxis(right, flattened)
		for _, line := range flattened {
			inside.series(right, line)
		}
	}
}

// takeFlattened takes the vital lines out of a chart and returns them, if they would hardly rise from its foot.
func takeFlattened(t *timeChart, a axes) (vital []chart.Line) {
	const leastShare = 0.1
	highest := 0.0
	for _, line := range t.Lines {
		if line.Vital {
			vital = append(vital, line)
			highest = max(highest, slices.Max(line.Y))
		}
	}
	if t.log || highest == 0 || highest > leastShare*a.high.Y {
		return nil
	}
	t.Lines = slices.DeleteFunc(t.Lines, func(l chart.Line) bool { return l.Vital })
	return vital
}

// legend lists the named bands and lines from a height on, and returns the height after them.
func (s *Scene) legend(c canvas, panel chart.Panel, top int) int {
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
		s.legendName(c, c.fonts.small, x+c.units(18), top+c.units(4), entry.Name, entry.Name)
		box := image.Rect(x, top-c.units(2), x+length-c.units(6), top+c.units(10))
		s.addWidget(Widget{Box: box, Kind: LegendEntry, Name: entry.Name, Hint: "A click hides or shows " + entry.Name + "."})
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

// drawCharts tiles an area with panels.
func (s *Scene) drawCharts(f *live.Frame, panels []chart.Panel, area image.Rectangle) {
	s.fill(area, paper)
	for i, tile := range tiles(area.Inset(s.units(8)), len(panels), 1.4) {
		s.plot(s.within(tile.Inset(s.units(6))), s.adjusted(f, panels[i]), true)
	}
}

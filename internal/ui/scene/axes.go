package scene

import (
	"cmp"
	"image"
	"math"
	"strings"

	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// axes map a panel's values to the pixels of a box.
type axes struct {
	box       image.Rectangle
	low, high Point
	// log makes the vertical one logarithmic. What is below its range then lies on its foot.
	log bool
}

// at returns the pixel of a pair of values.
func (a axes) at(x, y float64) Point {
	height := (y - a.low.Y) / (a.high.Y - a.low.Y)
	if a.log {
		height = math.Log(max(y/a.low.Y, 1)) / math.Log(a.high.Y/a.low.Y)
	}
	return Point{
		float64(a.box.Min.X) + (x-a.low.X)/(a.high.X-a.low.X)*float64(a.box.Dx()),
		float64(a.box.Max.Y) - height*float64(a.box.Dy()),
	}
}

// fitAxes returns the ranges that hold all of a chart. Y starts at 0, or on a logarithmic scale at half a person. Neither
// range is empty.
func fitAxes(t timeChart) axes {
	a := axes{low: Point{math.Inf(1), 0}, high: Point{math.Inf(-1), 0}, log: t.log}
	cover := func(xs, ys []float64) {
		for _, x := range xs {
			a.low.X = min(a.low.X, x)
			a.high.X = max(a.high.X, x)
		}
		for _, y := range ys {
			if !math.IsInf(y, 0) {
				a.high.Y = max(a.high.Y, y)
			}
		}
	}
	for _, line := range t.Lines {
		cover(line.X, line.Y)
	}
	for _, band := range t.Bands {
		cover(band.X, band.High)
	}
	for _, mark := range t.marks {
		cover([]float64{0, 1.1 * mark.Time}, nil)
	}
	if a.low.X > a.high.X { // There are no points.
		a.low.X, a.high.X = 0, 0
	}
	if a.high.X == a.low.X {
		a.high.X++
	}
	a.high.Y = cmp.Or(1.03*a.high.Y, 1)
	if a.log {
		a.high.Y *= 1.3
		a.low.Y = min(0.5, a.high.Y/10)
	}
	return a
}

// heights returns the values at which the vertical axis has ticks.
func (c canvas) heights(a axes) []float64 {
	if a.log {
		return chart.LogTicks(a.low.Y, a.high.Y, max(a.box.Dy()/c.units(18), 2))
	}
	return chart.Ticks(0, a.high.Y, max(a.box.Dy()/c.units(30), 2))
}

// drawAxes draws the background of a plot, with a grid line and a number at each tick. The label of X goes below it, and that
// of Y above its axis.
func (c canvas) drawAxes(a axes, xLabel, yLabel string) {
	small := c.fonts.small
	thin := max(c.units(1)/2, 1)
	c.fill(a.box, paper)
	for _, v := range c.heights(a) {
		y := int(a.at(0, v).Y)
		c.fill(image.Rect(a.box.Min.X, y, a.box.Max.X, y+thin), gridColor)
		c.text(small, a.box.Min.X-c.units(4), y, alignRight, paleInk, chart.Number(v))
	}
	for _, v := range chart.Ticks(a.low.X, a.high.X, max(a.box.Dx()/c.units(46), 2)) {
		x := int(a.at(v, 0).X)
		c.fill(image.Rect(x, a.box.Min.Y, x+thin, a.box.Max.Y+c.units(2)), gridColor)
		c.text(small, x, a.box.Max.Y+c.units(10), alignCenter, paleInk, chart.Number(v))
	}
	if a.log {
		yLabel += ", log scale"
	}
	c.text(small, middleX(a.box), a.box.Max.Y+c.units(23), alignCenter, ink, shorten(small, xLabel, a.box.Dx()))
	c.text(small, c.Rect.Min.X+c.units(2), a.box.Min.Y-c.units(13), alignLeft, ink, shorten(small, yLabel, a.box.Dx()))
}

// drawRightAxis numbers a second vertical axis, and names the lines that go by it.
func (c canvas) drawRightAxis(a axes, lines []chart.Line) {
	small := c.fonts.small
	for _, v := range c.heights(a) {
		y := int(a.at(0, v).Y)
		c.text(small, a.box.Max.X+c.units(4), y, alignLeft, warningInk, chart.Number(v))
	}
	var names []string
	for _, line := range lines {
		names = append(names, line.Name)
	}
	label := shorten(small, strings.Join(names, ", "), a.box.Dx()/2) + " on this axis"
	c.text(small, c.Rect.Max.X-c.units(2), a.box.Min.Y-c.units(13), alignRight, warningInk, label)
}

// drawMarks draws a dashed line at each scheduled change. It labels those whose words have room. So many changes
// that their lines would hide the curves, as a policy makes, get only ticks on the time axis.
func (c canvas) drawMarks(a axes, marks []live.ScheduledChange) {
	small := c.fonts.small
	free := a.box.Min.X // No label reaches past this.
	areCrowded := len(marks)*c.units(20) > a.box.Dx()
	for _, mark := range marks {
		x := a.at(mark.Time, 0).X
		if areCrowded {
			c.dashes(Point{x, float64(a.box.Max.Y - c.units(5))}, Point{x, float64(a.box.Max.Y)}, 0, paleInk)
			continue
		}
		c.dashes(Point{x, float64(a.box.Min.Y)}, Point{x, float64(a.box.Max.Y)}, 0, paleInk)
		label := shorten(small, mark.Label, a.box.Dx()/2)
		width := textWidth(small, label)
		left := int(x) + c.units(4)
		if left+width > a.box.Max.X {
			left = int(x) - c.units(4) - width
		}
		if left >= free {
			c.text(small, left, middleY(a.box)-a.box.Dy()/4, alignLeft, ink, label)
			free = left + width + c.units(6)
		}
	}
}

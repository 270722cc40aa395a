package scene

import (
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/ui/live"
)

var white = color.RGBA{R: 255, G: 255, B: 255, A: 255}

func blackCanvas(width, height int) canvas {
	c := canvas{RGBA: image.NewRGBA(image.Rect(0, 0, width, height)), scale: 1, fonts: newFonts(1)}
	c.fill(c.Rect, black)
	return c
}

// whiteArea returns the area, in pixels, that white covers on a black canvas.
func whiteArea(c canvas) (area float64) {
	for i := 0; i < len(c.Pix); i += 4 {
		area += float64(c.Pix[i]) / 255
	}
	return area
}

func TestShapesCoverTheirAreas(t *testing.T) {
	for _, shape := range []struct {
		name string
		area float64
		draw func(canvas)
	}{
		{"a level line", 50 * 3, func(c canvas) { c.line(Point{10.3, 20.4}, Point{60.3, 20.4}, 3, white, 1) }},
		{"a flat line", 50 * 3, func(c canvas) { c.line(Point{10, 10}, Point{50, 40}, 3, white, 1) }},
		{"a steep line, drawn upward", 50 * 3, func(c canvas) { c.line(Point{40, 60}, Point{10, 20}, 3, white, 1) }},
		{"a line at half strength", 25 * 3, func(c canvas) { c.line(Point{10, 10}, Point{50, 40}, 3, white, 0.5) }},
		{"a line that leaves the canvas", 80 * 2, func(c canvas) { c.line(Point{-1e9, 5}, Point{1e9, 5}, 2, white, 1) }},
		{"a line to NaN", 0, func(c canvas) { c.line(Point{5, 5}, Point{math.NaN(), 9}, 2, white, 1) }},
		{"a disc", math.Pi * 400, func(c canvas) { c.disc(Point{40, 40}, 20, white) }},
		{"a disc in the corner", math.Pi * 100, func(c canvas) { c.disc(Point{}, 20, white) }},
		{"a ring", math.Pi * (400 - 100), func(c canvas) { c.ring(Point{40, 40}, 10, 20, white) }},
		// Six tenths of a dashed line are drawn, 1.5 wide. This one has 8 dashes, and goes on from piece to piece.
		{"a dashed line", 72 * 0.6 * 1.5, func(c canvas) {
			drawn := c.dashes(Point{0, 9}, Point{30, 9}, 0, white)
			c.dashes(Point{30, 9}, Point{72, 9}, drawn, white)
		}},
	} {
		c := blackCanvas(80, 80)
		shape.draw(c)
		if got := whiteArea(c); math.Abs(got-shape.area) > 0.01*shape.area {
			t.Errorf("%s covers %v pixels, want %v", shape.name, got, shape.area)
		}
	}
}

// A canvas from 0,-14 to 252,242 leaves a box from 40,6 to 240,212. Its top is 3% above the largest value, so where that
// is 100, a unit of y is 2 pixels.
func TestAPlotPutsValuesOnItsAxes(t *testing.T) {
	blue := color.RGBA{B: 200, A: 255}
	c := blackCanvas(252, 242)
	c.RGBA = image.NewRGBA(image.Rect(0, -14, 252, 242))
	New().plot(c, timeChart{Panel: chart.Panel{
		Bands: []chart.Band{{X: []float64{14, 18}, Low: []float64{10.25, 10.25}, High: []float64{20.25, 20.25}, Color: blue}},
		Lines: []chart.Line{
			{X: []float64{10, 12, 20}, Y: []float64{49.75, 0}, Style: chart.Bars, Color: red},
			{X: []float64{15}, Y: []float64{100}, Style: chart.Dots, Color: green},
		},
	}}, false)
	for want, fill := range map[image.Rectangle]color.RGBA{image.Rect(40, 112, 80, 212): red, image.Rect(120, 171, 200, 191): blue} {
		if n, bounds := find(c.RGBA, c.Rect, fill); bounds != want || n != want.Dx()*want.Dy() {
			t.Errorf("%v has %d pixels within %v, want all of %v", fill, n, bounds, want)
		}
	}
	if _, dot := find(c.RGBA, c.Rect, green); middleX(dot) != 140 || middleY(dot) != 12 {
		t.Errorf("the dot is at %v, want it about 140,12", dot)
	}
}

func TestAxesAreNeverEmpty(t *testing.T) {
	for _, c := range []struct {
		lines     []chart.Line
		low, high Point
	}{
		{nil, Point{0, 0}, Point{1, 1}},
		{[]chart.Line{{X: []float64{5}, Y: []float64{0}}}, Point{5, 0}, Point{6, 1}},
	} {
		if a := fitAxes(timeChart{Panel: chart.Panel{Lines: c.lines}}); a.low != c.low || a.high != c.high {
			t.Errorf("the axes of %v go from %v to %v", c.lines, a.low, a.high)
		}
	}
}

func TestChartsGoSideBySideWithTheirLegends(t *testing.T) {
	level := func(c color.RGBA) chart.Panel {
		return chart.Panel{Title: "title", Lines: []chart.Line{{Name: "name", X: []float64{0, 1}, Y: []float64{1}, Style: chart.Bars, Color: c}}}
	}
	c := blackCanvas(800, 300)
	(&Scene{canvas: c}).drawCharts(frameOf(t, sir), []chart.Panel{level(red), level(green)}, c.Rect)
	// A bar's sample starts 16 pixels into its half, left of the axis. The bar itself goes nearly to the end of the half.
	_, left := find(c.RGBA, c.Rect, red)
	_, right := find(c.RGBA, c.Rect, green)
	if left.Min.X != 16 || left.Max.X != 382 || right != left.Add(image.Pt(392, 0)) {
		t.Errorf("the charts are at %v and %v", left, right)
	}
}

func TestTheInfectedCurveIsNeverFlattened(t *testing.T) {
	x := []float64{0, 1, 2}
	// height returns the share of the chart that the red line spans.
	height := func(s *Scene, log, vital bool) float64 {
		c := blackCanvas(300, 250)
		s.plot(c, timeChart{log: log, Panel: chart.Panel{Lines: []chart.Line{
			{Name: "S", X: x, Y: []float64{1e6, 1e6, 1e6}, Color: green},
			{Name: "I", X: x, Y: []float64{0, 1000, 0}, Color: red, Vital: vital},
		}}}, false)
		_, bounds := find(c.RGBA, c.Rect, red)
		return float64(bounds.Dy()) / 200
	}
	s := New()
	testkit.Near(t, "an ordinary line", height(s, false, false), 0, 0.02)
	testkit.Near(t, "on an axis of its own", height(s, false, true), 0.97, 0.03)
	testkit.Near(t, "on a logarithmic scale", height(s, true, true), math.Log(2000)/math.Log(2*1.339e6), 0.03)
	s.Hidden["S"] = true
	testkit.Near(t, "with S hidden", height(s, false, false), 0.97, 0.03)
}

func TestAChangeThatIsToComeIsMarked(t *testing.T) {
	c := blackCanvas(252, 242)
	line := chart.Line{X: []float64{0, 1}, Y: []float64{0, 1}, Color: red}
	New().plot(c, timeChart{Panel: chart.Panel{Lines: []chart.Line{line}}, marks: []live.ScheduledChange{{Time: 100}}}, false)
	// The axis goes a tenth past the change, so that is at 40 + 200/1.1.
	dark := 0
	for y := 20; y < 212; y++ {
		if c.RGBAAt(221, y).G < 0x90 {
			dark++
		}
	}
	testkit.Near(t, "the share of the line that is dashes", float64(dark)/192, 0.6, 0.1)
}

func TestManyChangesLeaveTheCurvesClear(t *testing.T) {
	c := blackCanvas(252, 242)
	var marks []live.ScheduledChange
	for time := range 101 {
		marks = append(marks, live.ScheduledChange{Time: float64(time)})
	}
	line := chart.Line{X: []float64{0, 1}, Y: []float64{0, 1}, Color: red}
	New().plot(c, timeChart{Panel: chart.Panel{Lines: []chart.Line{line}}, marks: marks}, false)
	dark := 0
	for y := 20; y < 212; y++ {
		if c.RGBAAt(221, y).G < 0x90 {
			dark++
		}
	}
	testkit.Near(t, "the height of the last change's tick", float64(dark), 4, 3)
}

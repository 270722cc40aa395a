package chart_test

import (
	"bytes"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/report/chart"
	"github.com/epigpu/epigpu/internal/state/palette"
)

var red = color.RGBA{R: 255, A: 255}

// These pick the paths of a page by their style.
const (
	redLines = "stroke:#FF0000"
	redAreas = "fill:#FF0000"
)

func drawLine(t *testing.T, y chart.Axis, line chart.Line) page {
	t.Helper()
	line.Color = red
	return drawPanel(t, chart.Panel{Y: y, Lines: []chart.Line{line}})
}

func checkTexts(t *testing.T, p page, want string) {
	t.Helper()
	if got := strings.Join(p.contents(), " "); got != want {
		t.Errorf("the page says %q, want %q", got, want)
	}
}

func TestALinePassesThroughItsPointsAndSkipsNaN(t *testing.T) {
	p := drawLine(t, chart.Axis{}, chart.Line{X: []float64{0, 1, 2, 3, 4}, Y: []float64{7, 10, math.NaN(), math.Inf(1), 8.5}})
	checkTexts(t, p, "0 1 2 3 4 0 2 4 6 8 10")
	checkShapes(t, p.data(t, redLines, point{0, 0}, point{4, 10}), []point{{0, 7}, {1, 10}, {4, 8.5}})
}

func TestATightAxisLeavesOutZero(t *testing.T) {
	p := drawLine(t, chart.Axis{Tight: true}, chart.Line{X: []float64{0, 4}, Y: []float64{11, 15}})
	checkTexts(t, p, "0 1 2 3 4 11 12 13 14 15")
	checkShapes(t, p.data(t, redLines, point{0, 11}, point{4, 15}), []point{{0, 11}, {4, 15}})
}

func TestALogAxisSpacesDecadesEvenlyAndBreaksALineAtZero(t *testing.T) {
	p := drawLine(t, chart.Axis{Log: true}, chart.Line{X: []float64{0, 1, 2, 3, 4}, Y: []float64{1, 100, 0, 10, 1000}})
	checkTexts(t, p, "0 1 2 3 4 1 10 100 1000")
	checkShapes(t, p.data(t, redLines, point{0, 0}, point{4, 3}), []point{{0, 0}, {1, 2}}, []point{{3, 1}, {4, 3}})
}

func TestErrorBarsReachAMarginEachWay(t *testing.T) {
	p := drawLine(t, chart.Axis{}, chart.Line{Style: chart.Dots, X: []float64{0, 4}, Y: []float64{2, 7}, Margins: []float64{1, 3}})
	checkShapes(t, p.data(t, redLines, point{0, 0}, point{4, 10}), []point{{0, 1}, {0, 3}}, []point{{4, 4}, {4, 10}})
}

func TestBarsStandBetweenTheirEdges(t *testing.T) {
	p := drawLine(t, chart.Axis{}, chart.Line{Style: chart.Bars, X: []float64{0, 1, 4}, Y: []float64{10, 3}})
	checkShapes(t, p.data(t, redAreas, point{0, 0}, point{4, 10}), []point{{0, 0}, {0, 10}, {1, 10}, {1, 3}, {4, 3}, {4, 0}})

	// On a logarithmic axis they stand on half the least height, which is 1 here, and an empty bin lies flat.
	p = drawLine(t, chart.Axis{Log: true}, chart.Line{Style: chart.Bars, X: []float64{0, 1, 2, 4}, Y: []float64{1000, 0, 2}})
	two := math.Log10(2)
	outline := []point{{0, 0}, {0, 3}, {1, 3}, {1, 0}, {2, 0}, {2, two}, {4, two}, {4, 0}}
	checkShapes(t, p.data(t, redAreas, point{0, 0}, point{4, 3}), outline)
}

func TestABandFillsTheAreaBetweenItsEdges(t *testing.T) {
	band := chart.Band{X: []float64{0, 1, 4}, Low: []float64{1, 2, 3}, High: []float64{5, 10, 6}, Color: red}
	p := drawPanel(t, chart.Panel{Bands: []chart.Band{band}})
	checkShapes(t, p.data(t, redAreas, point{0, 0}, point{4, 10}), []point{{0, 1}, {1, 2}, {4, 3}, {4, 6}, {1, 10}, {0, 5}})
}

func TestStyles(t *testing.T) {
	for _, c := range []struct {
		style       chart.Style
		points      int
		pen         string
		lines, dots int
	}{
		{style: chart.Solid, points: 3, pen: redLines, lines: 1},
		{style: chart.Dashed, points: 3, pen: "stroke-dasharray", lines: 1},
		{style: chart.Faint, points: 3, pen: "stroke-opacity", lines: 1},
		{style: chart.Marked, points: 3, pen: redLines, lines: 1, dots: 3},
		{style: chart.Dots, points: 3, pen: redLines, dots: 3},
		{style: chart.Solid, points: 1, pen: "stroke-dasharray", dots: 1},
	} {
		values := []float64{1, 2, 3}[:c.points]
		p := drawLine(t, chart.Axis{}, chart.Line{Style: c.style, X: values, Y: values})
		lines := len(p.shapes(t, c.pen))
		dots := len(p.shapes(t, redAreas))
		if lines != c.lines || dots != c.dots {
			t.Errorf("%+v: drew %d lines and %d dots", c, lines, dots)
		}
	}
}

func TestALongLineIsShortenedButKeepsItsExtremes(t *testing.T) {
	const n = 40_001
	line := chart.Line{X: make([]float64, n), Y: slices.Repeat([]float64{5}, n)}
	for i := range line.X {
		line.X[i] = float64(i) / 10_000
	}
	line.Y[12_345] = 10
	line.Y[12_347] = 1
	drawn := drawLine(t, chart.Axis{}, line).data(t, redLines, point{0, 0}, point{4, 10})[0]
	if len(drawn) > n/10 {
		t.Errorf("drew %d of %d points", len(drawn), n)
	}
	ends := []point{drawn[0], drawn[len(drawn)-1]}
	extremes := slices.DeleteFunc(drawn, func(p point) bool { return math.Abs(p.y-5) < 0.01 })
	checkShapes(t, [][]point{ends, extremes}, []point{{0, 5}, {4, 5}}, []point{{1.2345, 10}, {1.2347, 1}})
}

func TestAHeatMapHasItsFirstRowAtTheBottom(t *testing.T) {
	p := drawPanel(t, chart.Panel{
		X:    chart.Axis{Names: []string{"left", "right"}},
		Y:    chart.Axis{Names: []string{"bottom", "top"}},
		Heat: &chart.Heat{Values: [][]float64{{math.NaN(), 10}, {50, 20}}, Marked: &[2]int{1, 0}},
	})
	// checkCell checks that the last shape of a style surrounds the crossing of two labels.
	checkCell := func(style, column, row string) {
		t.Helper()
		shapes := p.shapes(t, style)
		if len(shapes) == 0 {
			t.Fatalf("nothing has the style %s", style)
		}
		corners := shapes[len(shapes)-1]
		x := p.positionOf(t, column).x
		y := p.positionOf(t, row).y
		if x < corners[0].x || x > corners[2].x || y < corners[0].y || y > corners[2].y {
			t.Errorf("%s covers %v, and not %s, %s at %v, %v", style, corners, column, row, x, y)
		}
	}
	hex := func(c color.RGBA) string { return fmt.Sprintf("#%02X%02X%02X", c.R, c.G, c.B) }
	checkCell("fill:"+hex(palette.Scale(0)), "right", "bottom")
	checkCell("fill:"+hex(palette.Scale(0.25)), "right", "top")
	checkCell("fill:"+hex(palette.Scale(1)), "left", "top")
	checkCell("stroke:"+hex(palette.Line(1)), "right", "bottom")
	if cells := len(p.shapes(t, "fill:"+hex(palette.Scale(0)))); cells != 1 {
		t.Errorf("%d cells have the lowest color, but NaN must be blank", cells)
	}
	if p.positionOf(t, "10").y >= p.positionOf(t, "50").y {
		t.Error("the color bar does not run upward")
	}
}

func TestPanelsFillAGridRowByRow(t *testing.T) {
	for panels, columns := range map[int]int{2: 2, 4: 2, 5: 3, 10: 3} {
		figure := chart.Figure{Title: "title"}
		for i := range panels {
			figure.Panels = append(figure.Panels, chart.Panel{Title: fmt.Sprint("panel ", i)})
		}
		p := drawFigure(t, figure)
		previous := p.positionOf(t, "title")
		for i, panel := range figure.Panels {
			at := p.positionOf(t, panel.Title)
			inPlace := at.y == previous.y && at.x > previous.x
			if i%columns == 0 {
				inPlace = at.y < previous.y && at.x == p.positionOf(t, "title").x
			}
			if !inPlace {
				t.Errorf("of %d panels, %s is at %v, after one at %v", panels, panel.Title, at, previous)
			}
			previous = at
		}
	}
}

func TestALongLegendWrapsAboveTheDataAndIsCutOff(t *testing.T) {
	var panel chart.Panel
	for i := range 200 {
		panel.Lines = append(panel.Lines, chart.Line{Name: fmt.Sprint("line ", i), X: []float64{0, 4}, Y: []float64{0, 10}})
	}
	p := drawPanel(t, panel)
	first := p.positionOf(t, "line 0")
	more := p.positionOf(t, "and more")
	if math.Abs(first.y-more.y-6*13) > 2 || more.y <= p.positionOf(t, "10").y {
		t.Errorf("the legend runs from %v to %v, want six rows of 13 points above the highest tick", first, more)
	}
	if slices.Contains(p.contents(), "line 199") {
		t.Error("the legend names the last line")
	}
}

// Titles and names come from users' files. They must come back from an XML parser as text, and not as markup.
func TestUsersTextIsEscapedInSVG(t *testing.T) {
	const (
		given = "<b>&\"\x00\n\uFFFF\xff"
		shown = "<b>&\"   \uFFFD"
	)
	p := drawFigure(t, chart.Figure{
		Title:    given + "0",
		Subtitle: given + "1",
		Panels: []chart.Panel{{
			Title: given + "2",
			X:     chart.Axis{Label: given + "3", Names: []string{given + "4"}},
			Y:     chart.Axis{Label: given + "5", Names: []string{given + "6"}},
			Lines: []chart.Line{{Name: given + "7"}},
			Bands: []chart.Band{{Name: given + "8", X: []float64{0}, Low: []float64{0}, High: []float64{0}}},
			Heat:  &chart.Heat{Label: given + "9", Values: [][]float64{{1}}},
		}},
	})
	for i := range 10 {
		if want := fmt.Sprint(shown, i); !slices.Contains(p.contents(), want) {
			t.Errorf("%q is not among %q", want, p.contents())
		}
	}
}

func TestALongTitleIsCutToThePage(t *testing.T) {
	// A digit of 13 points is 7.2 wide, so 89 of them and the dots fit between the margins. Up to a twentieth more may go.
	title := drawFigure(t, chart.Figure{Title: strings.Repeat("8", 1000)}).contents()[0]
	digits, cut := strings.CutSuffix(title, "...")
	if !cut || len(digits) < 84 || len(digits) > 89 {
		t.Errorf("the title is %q", title)
	}
}

func TestTheNameOfAFileChoosesItsFormat(t *testing.T) {
	figure := chart.Figure{Title: "title", Panels: []chart.Panel{{}}}
	for name, start := range map[string]string{"a.svg": "<?xml", "-": "<?xml", "a.svg.pdf": "%PDF-"} {
		if !bytes.HasPrefix(render(t, name, figure), []byte(start)) {
			t.Errorf("%s does not start with %s", name, start)
		}
	}
	// One panel takes 680 by 406 points, and a PNG has 120 pixels for every 72.
	config, err := png.DecodeConfig(bytes.NewReader(render(t, "A.PNG", figure)))
	if err != nil || config.Width != 1133 || config.Height != 677 {
		t.Errorf("the PNG is %dx%d, with the error %v", config.Width, config.Height, err)
	}
	if _, err := chart.FormatOf("a.jpg"); !errors.Is(err, fault.ErrInput) {
		t.Errorf("a.jpg gives the error %v", err)
	}
}

package scene

import (
	"cmp"
	"fmt"
	"image"
	"image/color"

	"golang.org/x/image/font"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

const panelWidth = 300

// A column hands out the rows of the panel, from the top or from the bottom.
type column struct {
	canvas
	free image.Rectangle
}

func (c *column) row(height float64) image.Rectangle {
	row := c.free
	row.Max.Y = row.Min.Y + c.units(height)
	c.free.Min.Y = row.Max.Y
	return row
}

func (c *column) lastRow(height float64) image.Rectangle {
	row := c.free
	row.Min.Y = row.Max.Y - c.units(height)
	c.free.Max.Y = row.Min.Y
	return row
}

func middle(r image.Rectangle) int { return (r.Min.Y + r.Max.Y) / 2 }

// paragraph writes a text in a box with room for so many lines.
func (c canvas) paragraph(box image.Rectangle, face font.Face, lines int, with color.RGBA, s string) {
	for i, line := range wrap(face, s, box.Dx(), lines) {
		c.text(face, box.Min.X, box.Min.Y+(2*i+1)*box.Dy()/(2*lines), rightOf, with, line)
	}
}

func (s *Scene) drawPanel(f *live.Frame, c canvas) {
	c.fill(c.Rect, shade)
	col := &column{c, c.Rect.Inset(c.units(12))}
	name, setting := f.Plan.Heading()
	c.paragraph(col.row(20), c.fonts.strong, 1, ink, name)
	if !f.Plan.MeanField {
		setting += fmt.Sprintf("; seed %d", *f.Plan.Scenario.Seed)
	}
	c.paragraph(col.row(28), c.fonts.small, 2, paleInk, setting)
	for _, device := range f.Devices {
		c.paragraph(col.row(28), c.fonts.small, 2, paleInk, device)
	}
	status := col.row(26)
	c.text(c.fonts.strong, status.Min.X, middle(status), rightOf, ink, TimeLabel(f))
	if s.Interactive {
		c.text(c.fonts.body, status.Max.X, middle(status), leftOf, paleInk, StatusLabel(f))
		s.drawFooter(f, col)
	}
	s.drawCounts(f, col)
	if s.Interactive {
		s.drawButtons(f, col)
		s.drawSliders(f, col)
	}
	if len(f.Curves.Lines) > 0 {
		col.row(6)
		c.within(col.row(min(float64(col.free.Dy())/c.scale, 300))).plot(f.Curves, false)
	}
}

// TimeLabel says what time it is.
func TimeLabel(f *live.Frame) string {
	if f.Unit == "run" {
		return text.Count(int(f.Time), "run")
	}
	return f.Unit + " " + text.Rounded(f.Time)
}

// StatusLabel says how fast the run goes, or why it does not.
func StatusLabel(f *live.Frame) string {
	switch {
	case f.Paused:
		return "paused"
	case f.Ended:
		return "ended"
	case f.Rate == 0:
		return "running"
	}
	return live.FormatRate(f.Unit, f.Rate)
}

func (s *Scene) drawFooter(f *live.Frame, col *column) {
	hint := "Press H for the keys"
	if s.Recording {
		hint = "Recording; press G to stop"
	}
	col.paragraph(col.lastRow(14), col.fonts.small, 1, paleInk, hint)
	remark, with := cmp.Or(f.Pointed, f.Remark), ink
	if f.Message != "" {
		remark, with = f.Message, palette.Line(1)
	}
	col.paragraph(col.lastRow(30), col.fonts.small, 2, with, remark)
}

// drawCounts is also the legend: of the curves, and of the cells.
func (s *Scene) drawCounts(f *live.Frame, col *column) {
	const mostShown = 10
	p, across := f.Plan, 1
	var drawn []int // the running total of cases has no color in the picture, and no curve
	for c := range f.Counts {
		if c != len(p.Compartments) {
			drawn = append(drawn, c)
		}
	}
	if len(drawn) > 4 {
		across = 2
	}
	var row image.Rectangle
	for place, c := range drawn[:min(len(drawn), mostShown)] {
		count := f.Counts[c]
		if place%across == 0 {
			row = col.row(19)
		}
		left := row.Min.X + place%across*(row.Dx()/2+s.units(6))
		right := left + row.Dx()/across - (across-1)*s.units(6)
		swatch := image.Rect(left, middle(row)-s.units(5), left+s.units(float64(40-13*across)), middle(row)+s.units(5))
		shades := swatches(f, c)
		for i, shade := range shades {
			s.fill(image.Rect(swatch.Min.X+i*swatch.Dx()/len(shades), swatch.Min.Y, swatch.Max.X, swatch.Max.Y), shade)
		}
		if across == 1 {
			s.text(s.fonts.body, right, middle(row), leftOf, paleInk, fmt.Sprintf("%.1f%%", 100*count/float64(p.Population)))
			right -= s.units(56)
		}
		number := text.Rounded(count)
		s.text(s.fonts.body, right, middle(row), leftOf, ink, number)
		nameAt := swatch.Max.X + s.units(6)
		s.text(s.fonts.body, nameAt, middle(row), rightOf, ink, shorten(s.fonts.body, p.Columns[c], right-nameAt-width(s.fonts.body, number)-s.units(3)))
	}
	if more := len(drawn) - mostShown; more > 0 {
		col.paragraph(col.row(14), s.fonts.small, 1, paleInk, fmt.Sprintf("and %d more", more))
	}
}

// swatches returns the colors of a column: one, or for an automaton those of its stages.
func swatches(f *live.Frame, c int) (shades []color.RGBA) {
	if f.Plan.Excitable {
		for state, of := range f.Plan.CompartmentOf {
			if of == c {
				shades = append(shades, f.Plan.Rule.StateColors(f.Plan)[state])
			}
		}
		return shades
	}
	return palette.Compartments(f.Plan.Columns)[c : c+1]
}

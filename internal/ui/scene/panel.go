package scene

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// panelWidth is that of the side panel, in units of layout.
const panelWidth = 300

// A column hands out the rows of the panel, from the top or from the bottom.
type column struct {
	canvas
	free image.Rectangle
}

// row takes a row from the top. Its height is in units of layout.
func (c *column) row(height float64) image.Rectangle {
	row := c.free
	row.Max.Y = row.Min.Y + c.units(height)
	c.free.Min.Y = row.Max.Y
	return row
}

// lastRow takes a row from the bottom.
func (c *column) lastRow(height float64) image.Rectangle {
	row := c.free
	row.Min.Y = row.Max.Y - c.units(height)
	c.free.Max.Y = row.Min.Y
	return row
}

// freeHeight returns the height that is left, in units of layout.
func (c *column) freeHeight() float64 { return float64(c.free.Dy()) / c.scale }

func (s *Scene) drawPanel(f *live.Frame, c canvas) {
	c.fill(c.Rect, panelColor)
	col := &column{canvas: c, free: c.Rect.Inset(c.units(12))}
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
	c.text(c.fonts.strong, status.Min.X, middleY(status), alignLeft, ink, TimeLabel(f))
	if s.Interactive {
		c.text(c.fonts.body, status.Max.X, middleY(status), alignRight, paleInk, StatusLabel(f))
		s.drawFooter(f, col)
	}
	s.drawCounts(f, col)
	if s.Interactive {
		s.drawButtons(f, col)
		s.drawSliders(f, col)
	}
	if len(f.Curves.Lines) > 0 {
		col.row(6)
		curves := col.row(min(col.freeHeight(), 300))
		c.within(curves).plot(f.Curves, false)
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

// drawCounts lists the counts. It is also the legend, of the curves and of the cells.
func (s *Scene) drawCounts(f *live.Frame, col *column) {
	const maxShown, maxSingleFile = 10, 4
	var columns []int
	for c := range f.Counts {
		isCumulativeCases := c == len(f.Plan.Compartments) // That has no color in the picture, and no curve.
		if !isCumulativeCases {
			columns = append(columns, c)
		}
	}
	shown := columns[:min(len(columns), maxShown)]
	if len(shown) <= maxSingleFile {
		for _, c := range shown {
			row := col.row(19)
			percent := fmt.Sprintf("%.1f%%", 100*f.Counts[c]/float64(f.Plan.Population))
			s.text(s.fonts.body, row.Max.X, middleY(row), alignRight, paleInk, percent)
			row.Max.X -= s.units(56)
			s.drawCount(f, c, row, 27)
		}
		return
	}
	for pair := range slices.Chunk(shown, 2) {
		row, gap := col.row(19), s.units(6)
		for i, c := range pair {
			box := row
			box.Min.X += i * (row.Dx()/2 + gap)
			box.Max.X = box.Min.X + row.Dx()/2 - gap
			s.drawCount(f, c, box, 14)
		}
	}
	if more := len(columns) - len(shown); more > 0 {
		col.paragraph(col.row(14), s.fonts.small, 1, paleInk, fmt.Sprintf("and %d more", more))
	}
}

// drawCount draws the colors, the name and the count of one of the plan's columns.
func (s *Scene) drawCount(f *live.Frame, c int, box image.Rectangle, swatchWidth float64) {
	face, y := s.fonts.body, middleY(box)
	swatch := image.Rect(box.Min.X, y-s.units(5), box.Min.X+s.units(swatchWidth), y+s.units(5))
	colors := columnColors(f.Plan, c)
	for i, stripeColor := range colors {
		stripe := swatch
		stripe.Min.X += i * swatch.Dx() / len(colors)
		s.fill(stripe, stripeColor)
	}
	number := text.Rounded(f.Counts[c])
	s.text(face, box.Max.X, y, alignRight, ink, number)
	nameX := swatch.Max.X + s.units(6)
	nameWidth := box.Max.X - nameX - textWidth(face, number) - s.units(3)
	s.text(face, nameX, y, alignLeft, ink, shorten(face, f.Plan.Columns[c], nameWidth))
}

// columnColors returns the color of one of a plan's columns, or for an automaton the colors of its stages.
func columnColors(p *plan.Plan, c int) []color.RGBA {
	if !p.Excitable {
		return []color.RGBA{palette.Compartments(p.Columns)[c]}
	}
	var colors []color.RGBA
	stateColors := p.Rule.StateColors(p)
	for state, compartment := range p.CompartmentOf {
		if compartment == c {
			colors = append(colors, stateColors[state])
		}
	}
	return colors
}

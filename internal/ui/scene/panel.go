package scene

import (
	"cmp"
	"fmt"
	"image"
	"image/color"

	"golang.org/x/image/font"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// These are the widths that the side panel may have, in units of layout.
const leastPanelWidth, mostPanelWidth = 300, 460

// A column hands out the rows of the panel, from the top or from the bottom.
type column struct {
	canvas
	free image.Rectangle
	// cramped says that the panel is too short for the lines that matter least.
	cramped bool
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

// passage writes a text in as many lines as it needs, up to some number.
func (c *column) passage(face font.Face, lineHeight float64, mostLines int, with color.RGBA, s string) {
	if lines := len(wrap(face, s, c.free.Dx(), mostLines)); lines > 0 {
		c.paragraph(c.row(float64(lines)*lineHeight), face, lines, with, s)
	}
}

func (s *Scene) drawPanel(f *live.Frame, c canvas) {
	const roomyHeight = 540
	c.fill(c.Rect, panelColor)
	col := &column{canvas: c, free: c.Rect.Inset(c.units(12))}
	col.cramped = s.Interactive && col.freeHeight() < roomyHeight
	s.drawHeading(f, col)

	status := col.row(26)
	c.text(c.fonts.strong, status.Min.X, middleY(status), alignLeft, ink, TimeLabel(f))
	if s.Interactive {
		c.text(c.fonts.body, status.Max.X, middleY(status), alignRight, paleInk, StatusLabel(f))
		s.drawFooter(f, col)
	}
	s.drawCounts(f, col)
	col.passage(c.fonts.body, 19, 1, ink, f.Reproduction)
	if s.Interactive {
		s.drawButtons(f, col)
		s.drawSliders(f, col)
	}
	if len(f.Curves.Lines) > 0 {
		col.row(6)
		curves := col.row(min(col.freeHeight(), 340))
		s.plot(c.within(curves), s.adjusted(f, f.Curves), false)
	}
}

// drawHeading says what is simulated, why, and on what.
func (s *Scene) drawHeading(f *live.Frame, col *column) {
	name, setting := f.Plan.Heading()
	col.paragraph(col.row(20), s.fonts.strong, 1, ink, name)
	if col.cramped {
		col.passage(s.fonts.small, 14, 2, ink, cmp.Or(f.Plan.Scenario.Description, setting))
		return
	}
	col.passage(s.fonts.body, 17, 4, ink, f.Plan.Scenario.Description)
	if !f.Plan.MeanField {
		setting += fmt.Sprintf("; seed %d", *f.Plan.Scenario.Seed)
	}
	col.row(2)
	col.passage(s.fonts.small, 14, 2, paleInk, setting)
	for _, device := range f.Devices {
		col.passage(s.fonts.small, 14, 2, paleInk, device)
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
	case f.WantsPause:
		return "pausing"
	case f.Rate == 0:
		return "running"
	}
	return live.FormatRate(f.Unit, f.Rate)
}

// drawFooter gives the answer to the last control, or else the most pressing remark.
func (s *Scene) drawFooter(f *live.Frame, col *column) {
	remark, with := cmp.Or(s.Hint, f.Pointed, f.Notice, f.Remark), ink
	switch {
	case s.Typing != nil:
		remark = "Type a value for " + s.Typing.Slider.Key + ". Enter takes it, and Esc leaves it."
	case f.Message != "":
		remark, with = f.Message, warningInk
	}
	lines := 3
	if col.cramped || col.free.Dx() > s.units(380) {
		lines = 2
	}
	col.paragraph(col.lastRow(float64(14*lines)), col.fonts.small, lines, with, remark)
}

// DrawRecordingNotice says in a corner that a film is being made, and returns where. It is drawn after the film has had its
// picture.
func (s *Scene) DrawRecordingNotice() image.Rectangle {
	const notice = "Recording; G stops"
	box := image.Rect(0, 0, textWidth(s.fonts.body, notice)+s.units(16), s.units(24))
	s.fill(box, warningInk)
	s.text(s.fonts.body, middleX(box), middleY(box), alignCenter, paper, notice)
	return box
}

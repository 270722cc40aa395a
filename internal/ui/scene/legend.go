package scene

import (
	"fmt"
	"image"
	"image/color"
	"slices"

	"golang.org/x/image/font"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// drawCounts lists the counts. It is also the legend, of the curves and of the cells.
func (s *Scene) drawCounts(f *live.Frame, col *column) {
	const maxShown = 10
	maxSingleFile := 4
	if col.freeHeight() > 480 {
		maxSingleFile = 7
	}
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
			row.Max.X -= s.units(53)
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

// drawCount draws the colors, the name, the meaning and the count of one of the plan's columns.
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
	name, meaning := f.Plan.Columns[c], f.Plan.ColumnMeaning(c)
	label := shorten(face, name, nameWidth)
	s.legendName(s.canvas, face, nameX, y, name, label)
	if room := nameWidth - textWidth(face, label) - s.units(8); room > s.units(50) {
		s.text(s.fonts.small, nameX+nameWidth-room, y, alignLeft, paleInk, shorten(s.fonts.small, meaning, room))
	}

	widget := Widget{Box: box, Kind: LegendEntry, Name: name, Hint: name + ": " + meaning + ". A click hides or shows its curve."}
	if f.Plan.WatchedAsEnsemble { // Its charts have no line of this name.
		widget.Kind, widget.Hint = Label, name+": "+meaning
	}
	s.addWidget(widget)
}

// columnColors returns the color of one of a plan's columns, or for an automaton the colors of its stages.
func columnColors(p *plan.Plan, c int) []color.RGBA {
	if !p.Excitable {
		return []color.RGBA{palette.Compartments(p.Columns)[c]}
	}
	var colors []color.RGBA
	stateColors := p.ShownColors()
	for state, compartment := range p.CompartmentOf {
		if compartment == c {
			colors = append(colors, stateColors[state])
		}
	}
	return colors
}

// legendName writes the label of a line, which is struck out if the line is hidden.
func (s *Scene) legendName(c canvas, face font.Face, x, y int, name, label string) {
	if !s.Hidden[name] {
		c.text(face, x, y, alignLeft, ink, label)
		return
	}
	c.text(face, x, y, alignLeft, paleInk, label)
	c.fill(image.Rect(x-c.units(2), y, x+textWidth(face, label)+c.units(2), y+c.units(1)), paleInk)
}

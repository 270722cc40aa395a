package scene

import (
	"image"
	"math"

	"github.com/epigpu/epigpu/internal/state/palette"
)

var keyHelp = []struct{ keys, action string }{
	{"Space", "pause, or go on"},
	{". or Enter", "one step"},
	{"+  -", "faster, slower"},
	{"R,  N", "restart; with a new seed"},
	{"wheel, Z, X", "zoom about the pointer"},
	{"drag, arrows", "pan; the right button always does"},
	{"F,  C", "fit it all in; show or hide a close-up"},
	{"1  2  3  4", "pan, infect, immunize, clear"},
	{"[  ]", "smaller, larger brush"},
	{"Tab", "type a value, or click on it"},
	{"0", "reset the sliders; a right click resets one"},
	{"L", "log scale; a click on a legend hides a line"},
	{"V", "cities by effective distance, or not"},
	{"E", "the gallery of examples"},
	{"<  >", "the variant before, or the next"},
	{"Ctrl + -", "larger, smaller text"},
	{"F11", "full screen"},
	{"S", "save what happened as a scenario"},
	{"P", "save a screenshot"},
	{"G", "start or stop a GIF recording"},
	{"H", "show or hide this"},
	{"Esc", "close this, leave full screen, or quit"},
	{"Q", "quit"},
}

// drawHelp lists the keys in a box in the middle of a canvas.
func (s *Scene) drawHelp(c canvas) {
	const margins = 28
	rowHeight := min(21, math.Floor((float64(c.Rect.Dy())/c.scale-margins)/float64(len(keyHelp))))
	size := image.Pt(c.units(400), c.units(rowHeight)*len(keyHelp)+c.units(margins))
	corner := c.Rect.Min.Add(c.Rect.Size().Sub(size).Div(2))
	box := image.Rectangle{Min: corner, Max: corner.Add(size)}
	c.fill(box, paleInk)
	c.fill(box.Inset(c.units(1)), paper)
	col := &column{canvas: c, free: box.Inset(c.units(14))}
	for _, entry := range keyHelp {
		row := col.row(rowHeight)
		c.text(c.fonts.body, row.Min.X, middleY(row), alignLeft, palette.Line(0), entry.keys)
		c.text(c.fonts.body, row.Min.X+c.units(100), middleY(row), alignLeft, ink, entry.action)
	}
	s.Overlays = append(s.Overlays, box.Intersect(c.Rect))
}

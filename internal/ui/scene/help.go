package scene

import (
	"image"

	"github.com/epigpu/epigpu/internal/state/palette"
)

var keyHelp = []struct{ keys, action string }{
	{"Space", "pause, or go on"},
	{". or Enter", "one step"},
	{"+  -", "faster, slower"},
	{"R,  N", "restart; with a new seed"},
	{"wheel, Z, X", "zoom about the pointer"},
	{"drag, arrows", "pan; the right button always does"},
	{"F", "fit it all in"},
	{"1  2  3  4", "pan, infect, immunize, clear"},
	{"[  ]", "smaller, larger brush"},
	{"V", "cities: map, or effective distance"},
	{"S", "save what happened as a scenario"},
	{"P", "save a screenshot"},
	{"G", "start or stop a GIF recording"},
	{"H", "show or hide this"},
	{"Q or Esc", "close"},
}

// drawHelp lists the keys in a box in the middle of a canvas.
func (s *Scene) drawHelp(c canvas) {
	size := image.Pt(c.units(350), c.units(float64(21*len(keyHelp)+28)))
	corner := c.Rect.Min.Add(c.Rect.Size().Sub(size).Div(2))
	box := image.Rectangle{Min: corner, Max: corner.Add(size)}
	c.fill(box, paleInk)
	c.fill(box.Inset(c.units(1)), paper)
	col := &column{canvas: c, free: box.Inset(c.units(14))}
	for _, entry := range keyHelp {
		row := col.row(21)
		c.text(c.fonts.body, row.Min.X, middleY(row), alignLeft, palette.Line(0), entry.keys)
		c.text(c.fonts.body, row.Min.X+c.units(100), middleY(row), alignLeft, ink, entry.action)
	}
	s.Overlays = append(s.Overlays, box.Intersect(c.Rect))
}

package scene

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// Value returns what a slider stands at with its knob at x. The scale is quadratic, which leaves room for
// small values, and values are rounded to three digits.
func (w *Widget) Value(x float64) float64 {
	position := clamp((x-float64(w.Box.Min.X))/float64(w.Box.Dx()), 0, 1)
	value := w.Slider.Least + position*position*(w.Slider.Most-w.Slider.Least)
	if w.Slider.Whole {
		return math.Round(value)
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 3, 64), 64) // Any formatted number can be read back.
	return value
}

// knobPosition is the inverse of Value. It goes from 0 at the left of the track to 1 at its right.
func knobPosition(slider plan.Slider) float64 {
	return math.Sqrt(clamp((slider.Value-slider.Least)/(slider.Most-slider.Least), 0, 1))
}

// sliderLabel has enough digits for a value that was typed.
func sliderLabel(value float64) string {
	if math.IsInf(value, 1) {
		return "inf"
	}
	return strconv.FormatFloat(value, 'g', 5, 64)
}

// Typing is a value that the viewer is typing for a slider.
type Typing struct {
	Slider plan.Slider
	Text   string
}

// Scroll moves a list of sliders that is too long for the panel.
func (s *Scene) Scroll(rows int) { s.firstSlider = max(s.firstSlider+rows, 0) }

// drawSliders draws as many sliders as leave room for the curves, and at least two. If all fit with a line to spare for each,
// that says what it means.
func (s *Scene) drawSliders(f *live.Frame, col *column) {
	const rowHeight, noteHeight, minShown = 21, 14, 2
	const leastCurvesHeight, goodCurvesHeight = 120, 140
	room, spare := col.freeHeight(), col.freeHeight()
	if len(f.Curves.Lines) > 0 {
		room -= leastCurvesHeight
		spare -= goodCurvesHeight
	}
	shown := len(f.Sliders)
	explains := float64(shown*(rowHeight+noteHeight)) <= spare
	scrolls := float64(shown*rowHeight) > room && shown > minShown
	if scrolls {
		shown = max(int(room-noteHeight)/rowHeight, minShown)
	}
	s.scrollToTyping(f.Sliders, shown)
	s.firstSlider = min(s.firstSlider, len(f.Sliders)-shown)

	nameWidth := 0
	for _, slider := range f.Sliders {
		nameWidth = max(nameWidth, textWidth(s.fonts.body, slider.Key))
	}
	nameWidth = min(nameWidth, s.units(110))
	for _, slider := range f.Sliders[s.firstSlider : s.firstSlider+shown] {
		// The knob follows the pointer at once, though the run may be within a long step, or wait for it to be let go.
		if s.Dragged != nil && s.Dragged.Key == slider.Key {
			slider = *s.Dragged
		}
		s.drawSlider(f, slider, col.row(rowHeight), nameWidth)
		if explains {
			s.drawMeaning(f, slider, col.row(noteHeight))
		}
	}
	if scrolls {
		note := fmt.Sprintf("%d of %d parameters; scroll for the others", shown, len(f.Sliders))
		col.paragraph(col.row(noteHeight), s.fonts.small, 1, paleInk, note)
	}
}

// scrollToTyping keeps a value that is being typed among so many that are shown.
func (s *Scene) scrollToTyping(sliders []plan.Slider, shown int) {
	if at := slices.IndexFunc(sliders, s.isTyped); at >= 0 {
		s.firstSlider = min(max(s.firstSlider, at+1-shown), at)
	}
}

func (s *Scene) isTyped(slider plan.Slider) bool {
	return s.Typing != nil && s.Typing.Slider.Key == slider.Key
}

// drawMeaning says what a slider stands for, after the word that a scheduled change has moved it.
func (s *Scene) drawMeaning(f *live.Frame, slider plan.Slider, row image.Rectangle) {
	face := s.fonts.small
	row = row.Sub(image.Pt(0, s.units(2)))
	if moved := f.Moved[slider.Key]; moved != "" {
		s.paragraph(row, face, 1, warningInk, moved+";")
		row.Min.X += textWidth(face, moved+"; ")
	}
	if row.Dx() > s.units(50) {
		s.paragraph(row, face, 1, paleInk, slider.Meaning)
	}
}

func (s *Scene) drawSlider(f *live.Frame, slider plan.Slider, row image.Rectangle, nameWidth int) {
	face, y := s.fonts.body, middleY(row)
	s.text(face, row.Min.X, y, alignLeft, ink, shorten(face, slider.Key, nameWidth))

	track := image.Rect(row.Min.X+nameWidth+s.units(14), row.Min.Y+s.units(1), row.Max.X-s.units(74), row.Max.Y-s.units(1))
	along := func(slider plan.Slider) Point {
		return Point{float64(track.Min.X) + knobPosition(slider)*float64(track.Dx()), float64(y)}
	}
	with := palette.Line(0)
	if f.Moved[slider.Key] != "" {
		with = warningInk
	}
	left := Point{float64(track.Min.X), float64(y)}
	s.line(left, Point{float64(track.Max.X), float64(y)}, 4*s.scale, gridColor, 1)
	s.line(left, along(slider), 4*s.scale, with, 1)
	if value, known := f.Usual[slider.Key]; known { // A notch marks where a reset would put the knob.
		usual := slider
		usual.Value = value
		x := along(usual).X
		s.line(Point{x, float64(y - s.units(5))}, Point{x, float64(y + s.units(5))}, s.scale, paleInk, 1)
	}
	s.disc(along(slider), 6*s.scale, with)

	box := image.Rect(track.Max.X+s.units(10), track.Min.Y, row.Max.X, track.Max.Y)
	s.drawValue(slider, box)

	hint := slider.Key + ": " + slider.Meaning + "."
	if slider.Restarts {
		hint += " A new value restarts the run."
	}
	s.addWidget(Widget{Box: track, Kind: Track, Slider: slider, Hint: hint + " A right click resets it."})
	s.addWidget(Widget{Box: box, Kind: ValueBox, Slider: slider, Hint: hint + " Click to type a value."})
	s.addWidget(Widget{Box: image.Rect(row.Min.X, row.Min.Y, row.Min.X+nameWidth, row.Max.Y), Kind: Label, Hint: hint})
}

// drawValue draws a slider's value in a box, or else the end of what is being typed there.
func (s *Scene) drawValue(slider plan.Slider, box image.Rectangle) {
	label, rim := sliderLabel(slider.Value), gridColor
	if s.isTyped(slider) {
		label, rim = s.Typing.Text+"|", ink
	}
	s.fill(box, rim)
	inside := box.Inset(s.units(1))
	s.fill(inside, paper)
	face := s.fonts.body
	if textWidth(face, label) > inside.Dx()-s.units(4) {
		face = s.fonts.small
	}
	s.within(inside).text(face, inside.Max.X-s.units(3), middleY(box), alignRight, ink, label)
}

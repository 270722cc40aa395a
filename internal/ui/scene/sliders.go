package scene

import (
	"fmt"
	"image"
	"math"
	"strconv"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// Value returns what a slider stands at with its knob at x. The scale is quadratic, which leaves room for
// small values, and values are rounded to what the label shows.
func (w *Widget) Value(x float64) float64 {
	position := clamp((x-float64(w.Box.Min.X))/float64(w.Box.Dx()), 0, 1)
	value := w.Slider.Least + position*position*(w.Slider.Most-w.Slider.Least)
	if w.Slider.Whole {
		return math.Round(value)
	}
	value, _ = strconv.ParseFloat(sliderLabel(value), 64) // Any formatted number can be read back.
	return value
}

// knobPosition is the inverse of Value. It goes from 0 at the left of the track to 1 at its right.
func knobPosition(slider plan.Slider) float64 {
	return math.Sqrt(clamp((slider.Value-slider.Least)/(slider.Most-slider.Least), 0, 1))
}

func sliderLabel(value float64) string { return strconv.FormatFloat(value, 'g', 3, 64) }

// Scroll moves a list of sliders that is too long for the panel.
func (s *Scene) Scroll(rows int) { s.firstSlider = max(s.firstSlider+rows, 0) }

// drawSliders draws as many sliders as leave room for the curves, and at least two.
func (s *Scene) drawSliders(f *live.Frame, col *column) {
	const rowHeight, noteHeight, curvesHeight, minShown = 21, 14, 120, 2
	room := col.freeHeight()
	if len(f.Curves.Lines) > 0 {
		room -= curvesHeight
	}
	shown := len(f.Sliders)
	scrolls := float64(shown*rowHeight) > room && shown > minShown
	if scrolls {
		shown = max(int(room-noteHeight)/rowHeight, minShown)
	}
	s.firstSlider = min(s.firstSlider, len(f.Sliders)-shown)
	nameWidth := 0
	for _, slider := range f.Sliders {
		nameWidth = max(nameWidth, textWidth(s.fonts.body, slider.Key))
	}
	nameWidth = min(nameWidth, s.units(110))
	for _, slider := range f.Sliders[s.firstSlider : s.firstSlider+shown] {
		// A slider that restarts the run takes effect only when it is let go, so the frame does not have its value.
		if slider.Restarts && s.Dragged != nil && s.Dragged.Key == slider.Key {
			slider = *s.Dragged
		}
		s.drawSlider(slider, col.row(rowHeight), nameWidth)
	}
	if scrolls {
		note := fmt.Sprintf("%d of %d parameters; scroll for the others", shown, len(f.Sliders))
		col.paragraph(col.row(noteHeight), s.fonts.small, 1, paleInk, note)
	}
}

func (s *Scene) drawSlider(slider plan.Slider, row image.Rectangle, nameWidth int) {
	face, y := s.fonts.body, middleY(row)
	s.text(face, row.Min.X, y, alignLeft, ink, shorten(face, slider.Key, nameWidth))
	s.text(face, row.Max.X, y, alignRight, ink, sliderLabel(slider.Value))
	track := image.Rect(row.Min.X+nameWidth+s.units(14), row.Min.Y+s.units(1), row.Max.X-s.units(62), row.Max.Y-s.units(1))
	left := Point{float64(track.Min.X), float64(y)}
	right := Point{float64(track.Max.X), float64(y)}
	knob := Point{left.X + knobPosition(slider)*float64(track.Dx()), float64(y)}
	s.line(left, right, 4*s.scale, gridColor, 1)
	s.line(left, knob, 4*s.scale, palette.Line(0), 1)
	s.disc(knob, 6*s.scale, palette.Line(0))
	s.widgets = append(s.widgets, Widget{Box: track, Slider: slider})
}

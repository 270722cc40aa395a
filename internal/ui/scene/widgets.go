package scene

import (
	"image"

	"github.com/epigpu/epigpu/internal/plan"
)

// A Widget is a part of the picture that answers the mouse. Its Kind says which of the other fields it has.
type Widget struct {
	Box  image.Rectangle
	Kind WidgetKind
	// Hint is shown while the pointer is on the widget.
	Hint string

	Key    rune
	Slider plan.Slider
	Name   string
}

// A WidgetKind says what a click does.
type WidgetKind int

// These are the kinds.
const (
	Button      WidgetKind = iota // It stands for a Key.
	Track                         // It moves a Slider.
	ValueBox                      // It starts the typing of a Slider's value.
	LegendEntry                   // It hides or shows the line of a Name.
	Card                          // It opens the example of a Name.
	Label                         // It only has a Hint.
)

// WidgetAt returns the widget under a pixel, or nil.
func (s *Scene) WidgetAt(at Point) *Widget {
	for _, w := range s.widgets {
		if at.in(w.Box.Inset(-s.units(1))) {
			return &w
		}
	}
	return nil
}

// addWidget lets the viewer of an interactive scene use a widget.
func (s *Scene) addWidget(w Widget) {
	if s.Interactive {
		s.widgets = append(s.widgets, w)
	}
}

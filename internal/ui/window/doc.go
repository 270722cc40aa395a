// Package window shows a live run in a GLFW window. It draws with OpenGL 3.3, which macOS has too, and
// takes cells straight from the gpu back end's state texture.
package window

import (
	"errors"

	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/plan"
)

// ErrUnavailable matches, through errors.Is, the error of a machine or a build that cannot open a window.
var ErrUnavailable = errors.New("there is no window")

// An unavailableError says why there is no window.
type unavailableError struct{ error }

func (e unavailableError) Unwrap() []error { return []error{e.error, ErrUnavailable} }

// A Show is one scenario to watch.
type Show struct {
	Plan *plan.Plan
	// Endless ignores the plan's length.
	Endless bool
	// Example is the name of the example that it was opened from, or is empty for the user's own scenario.
	Example string
	// Variants names those of the scenario, of which this is the one at the index Variant.
	Variants []string
	Variant  int
}

// Options are what to show, and how.
type Options struct {
	// Show is the first. If it has no plan, the window starts with the gallery.
	Show
	// Open makes the show of an example, or with no name of the user's own scenario, in one of its variants.
	Open    func(example string, variant int) (Show, error)
	Backend backends.Choice
	// Compare shows two back ends side by side.
	Compare bool
	// Paused starts the run paused, and Fastest starts it at full speed.
	Paused, Fastest bool
	// CloseAtEnd closes the window when the run has ended.
	CloseAtEnd bool
	// Presses, if not 0, has the window press the key for help so many times, time its answers, and close.
	Presses       int
	Width, Height int
	FullScreen    bool
	// TextScale enlarges the text, if it is not 0.
	TextScale float64
	// Tell is given what the user should still know once the window is gone.
	Tell func(string)
}

// A Result is what was watched.
type Result struct {
	// Plan is the last that was shown, with the edits that were made and the length. It is nil if none was.
	Plan *plan.Plan
	// Backend is the choice that it ran under.
	Backend backends.Choice
	// Seconds is how long the window was running.
	Seconds float64
	// Ended says that the run was seen to its end.
	Ended bool
	// Answers has the seconds from each of the Presses until the picture that showed it.
	Answers []float64
}

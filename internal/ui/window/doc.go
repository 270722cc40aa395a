// Package window shows a live run in a GLFW window. It draws with OpenGL 3.3, which macOS has too, and
// takes cells straight from the gpu back end's state texture.
package window

import (
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/plan"
)

// Options are what to show, and how.
type Options struct {
	Plan    *plan.Plan
	Backend backends.Choice
	// Endless ignores the plan's length.
	Endless bool
	// Compare shows two back ends side by side.
	Compare bool
	// Paused starts the run paused, and Fastest starts it at full speed.
	Paused, Fastest bool
	// CloseAtEnd closes the window when the run has ended.
	CloseAtEnd    bool
	Width, Height int
	// Tell is given what the user should still know once the window is gone.
	Tell func(string)
}

// A Result is what was watched.
type Result struct {
	// Plan holds the edits that were made, and the length.
	Plan *plan.Plan
	// Seconds is how long the window was running.
	Seconds float64
	// Ended says that the run was seen to its end.
	Ended bool
}

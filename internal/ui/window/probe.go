//go:build cgo && !egl

package window

import (
	"math"
	"time"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// A probe stands in for a user, for a benchmark. Its key goes down at a moment of its own, and is seen when a real one would
// be: once the window next looks at its events.
type probe struct {
	// pressedAt is that moment, and seen says that the window has taken the key since.
	pressedAt time.Time
	seen      bool
	answers   []float64
}

// limit shortens a wait for events, so that it ends when the key goes down.
func (p *probe) limit(wait time.Duration) time.Duration {
	if p.pressedAt.IsZero() {
		// The pauses are spread by the golden ratio, so that the presses fall in all parts of a frame.
		_, fraction := math.Modf(float64(len(p.answers)) * math.Phi)
		p.pressedAt = time.Now().Add(time.Duration((0.2 + 0.3*fraction) * float64(time.Second)))
	}
	return max(min(wait, time.Until(p.pressedAt)), time.Microsecond)
}

// waitForPress is a wait for events that the probe's key ends too.
func (w *window) waitForPress(wait time.Duration) {
	p := &w.probe
	glfw.WaitEventsTimeout(p.limit(wait).Seconds())
	if !p.seen && time.Now().After(p.pressedAt) {
		p.seen = true
		w.onCharacter('h')
	}
}

// noteAnswer is called when a picture has been shown.
func (w *window) noteAnswer() {
	p := &w.probe
	if !p.seen {
		return
	}
	*p = probe{answers: append(p.answers, time.Since(p.pressedAt).Seconds())}
	if len(p.answers) == w.Presses {
		w.SetShouldClose(true)
	}
}

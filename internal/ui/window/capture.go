//go:build cgo && !egl

package window

import (
	"fmt"
	"image"
	"os"
	"time"

	"github.com/epigpu/epigpu/internal/ui/record"
)

// capture is the state of screenshots and recordings.
type capture struct {
	screenshot bool // wanted, of the next frame
	film       record.Film
	path       string
	// last is held back until it is known how long it stayed on the screen.
	last     *image.RGBA
	lastTime time.Time
}

// freeName returns the first name such as epigpu-1.png that no file in the working folder has.
func freeName(ending string) string {
	for n := 1; ; n++ {
		name := fmt.Sprintf("epigpu-%d%s", n, ending)
		if _, err := os.Lstat(name); err != nil {
			return name
		}
	}
}

func (w *window) saved(path string, err error) {
	message := "saved " + path
	if err != nil {
		message = err.Error()
	}
	w.player.ShowMessage(message)
	w.Tell(message)
}

// captureFrame runs after a frame is drawn, and before it is swapped away.
func (w *window) captureFrame() {
	const gap = time.Second / 15
	c := &w.capture
	if c.screenshot {
		path := freeName(".png")
		c.screenshot = false
		w.saved(path, record.SavePNG(path, w.painter.read(w.scene.Picture.Rect)))
	}
	if c.film == nil || time.Since(c.lastTime) < gap {
		return
	}
	if err := c.flush(); err != nil {
		c.film.Discard()
		w.saved(c.path, err)
		w.capture, w.scene.Recording = capture{}, false
		return
	}
	c.last = w.painter.read(w.scene.Picture.Rect)
	c.lastTime = time.Now()
}

func (c *capture) flush() error {
	if c.last == nil {
		return nil
	}
	return c.film.Add(c.last, min(time.Since(c.lastTime), 2*time.Second))
}

func (w *window) toggleRecording() {
	if w.capture.film != nil {
		w.stopRecording()
		return
	}
	path := freeName(".gif")
	film, err := record.Create(path)
	if err != nil {
		w.saved(path, err)
		return
	}
	w.capture.film = film
	w.capture.path = path
	w.scene.Recording = true
}

func (w *window) stopRecording() {
	c := &w.capture
	if c.film == nil {
		return
	}
	err := c.flush()
	if err == nil {
		err = c.film.Close()
	}
	c.film.Discard()
	w.saved(c.path, err)
	w.capture, w.scene.Recording = capture{}, false
}

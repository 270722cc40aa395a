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
	// screenshotWanted asks for a screenshot of the next frame.
	screenshotWanted bool
	// film is nil unless a recording is under way, to the path.
	film record.Film
	path string
	// The last picture is held back until it is known how long it stayed on the screen.
	last     *image.RGBA
	lastTime time.Time
}

// unusedName returns the first name such as epigpu-1.png that no file in the working folder has.
func unusedName(ending string) string {
	for n := 1; ; n++ {
		name := fmt.Sprintf("epigpu-%d%s", n, ending)
		if _, err := os.Lstat(name); err != nil {
			return name
		}
	}
}

// reportSaved tells the user that a file was saved, or why it was not.
func (w *window) reportSaved(path string, err error) {
	message := "saved " + path
	if err != nil {
		message = err.Error()
	}
	w.say(message)
	w.Tell(message)
}

// captureFrame runs after a frame is drawn, and before the buffers are swapped.
func (w *window) captureFrame() {
	const minInterval = time.Second / 15
	c := &w.capture
	if c.screenshotWanted {
		c.screenshotWanted = false
		path := unusedName(".png")
		err := record.SavePNG(path, readPixels(w.scene.Picture.Rect))
		w.reportSaved(path, err)
	}
	if c.film == nil || time.Since(c.lastTime) < minInterval {
		return
	}
	if err := c.addLast(); err != nil {
		w.endRecording(err)
		return
	}
	c.last = readPixels(w.scene.Picture.Rect)
	c.lastTime = time.Now()
}

// addLast adds the picture that was held back to the film. A long pause is cut short.
func (c *capture) addLast() error {
	const maxShown = 2 * time.Second
	if c.last == nil {
		return nil
	}
	return c.film.Add(c.last, min(time.Since(c.lastTime), maxShown))
}

func (w *window) toggleRecording() {
	if w.capture.film != nil {
		w.finishRecording()
		return
	}
	path := unusedName(".gif")
	film, err := record.Create(path)
	if err != nil {
		w.reportSaved(path, err)
		return
	}
	w.capture.film = film
	w.capture.path = path
}

// finishRecording completes the film, if there is one.
func (w *window) finishRecording() {
	if w.capture.film == nil {
		return
	}
	err := w.capture.addLast()
	if err == nil {
		err = w.capture.film.Close()
	}
	w.endRecording(err)
}

// endRecording lets go of a film that is complete, or that has failed with an error.
func (w *window) endRecording(err error) {
	w.capture.film.Discard()
	w.reportSaved(w.capture.path, err)
	w.capture = capture{}
}

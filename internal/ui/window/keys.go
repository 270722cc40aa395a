//go:build cgo && !egl

package window

import (
	"image"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// onCharacter takes characters rather than keys, so that the controls follow the user's keyboard layout.
func (w *window) onCharacter(char rune) {
	const mostTyped = 40
	w.answerSoon()
	switch typing := w.scene.Typing; {
	case typing != nil:
		if len(typing.Text) < mostTyped {
			typing.Text += string(char)
		}
	case !w.gallery.isOpen:
		w.command(char)
	case unicode.ToLower(char) == 'e' && w.player != nil:
		w.closeGallery()
	case strings.ContainsRune("qpg", unicode.ToLower(char)): // These need no run.
		w.command(char)
	}
}

// answerSoon has the window drawn again, and the player asked for a frame with no wait.
func (w *window) answerSoon() {
	w.dirty = true
	w.nextRequest = time.Time{}
}

// command does what a character, or the button for it, stands for.
func (w *window) command(char rune) {
	const maxBrush = 1024
	s, player := w.scene, w.player
	switch unicode.ToLower(char) {
	case ' ':
		player.TogglePause()
	case '.':
		player.Step()
	case '+', '=': // Many keyboards have these two on one key.
		player.ChangeSpeed(1)
	case '-':
		player.ChangeSpeed(-1)
	case 'r':
		player.Restart(false)
	case 'n':
		player.Restart(true)
	case 'z':
		w.zoom(2)
	case 'x':
		w.zoom(-2)
	case 'f':
		s.Fit()
	case 'v':
		s.Radial = !s.Radial
	case '1', '2', '3', '4':
		if i := int(char - '1'); i < len(w.tools) {
			s.Tool = w.tools[i]
		}
	case '[':
		s.Brush /= 2
	case ']':
		s.Brush = min(max(2*s.Brush, 1), maxBrush)
	case 's':
		player.Save(unusedName(".toml"), w.Tell)
	case 'p':
		w.capture.screenshotWanted = true
	case 'g':
		w.toggleRecording()
	case '0':
		player.ResetSliders()
	case 'c':
		s.HidesCloseUp = !s.HidesCloseUp
	case 'l':
		s.Log = !s.Log
	case 'e':
		w.openGallery()
	case '<':
		w.switchVariant(-1)
	case '>':
		w.switchVariant(1)
	case 'h', '?':
		s.Help = !s.Help
	case 'q':
		w.SetShouldClose(true)
	}
}

// onShortcut takes the name of a key that is pressed with Ctrl, or with Command.
func (w *window) onShortcut(name string) {
	const factor = 1.125
	switch name {
	case "+", "=":
		w.scene.ScaleText(factor)
	case "-":
		w.scene.ScaleText(1 / factor)
	case "0":
		w.scene.TextScale = 1
	}
	w.dirty = true
}

// arrows has the way that each points, to the right and down.
var arrows = map[glfw.Key]image.Point{glfw.KeyLeft: {X: -1}, glfw.KeyRight: {X: 1}, glfw.KeyUp: {Y: -1}, glfw.KeyDown: {Y: 1}}

func isEnter(key glfw.Key) bool { return key == glfw.KeyEnter || key == glfw.KeyKPEnter }

// onKey takes the keys that give no character.
func (w *window) onKey(key glfw.Key) {
	const pixels = 60
	way, isArrow := arrows[key]
	switch {
	case key == glfw.KeyF11:
		w.toggleFullScreen()
	case key == glfw.KeyEscape:
		w.escape()
	case w.gallery.isOpen:
		w.onGalleryKey(key)
	case key == glfw.KeyTab:
		w.typeNext()
	case w.scene.Typing != nil:
		w.onTypingKey(key)
	case isArrow:
		w.pan(scene.Point{X: float64(-pixels * way.X), Y: float64(-pixels * way.Y)})
	case isEnter(key):
		w.player.Step()
	default:
		return
	}
	w.answerSoon()
}

// escape closes whatever was opened last, and in the end the window.
func (w *window) escape() {
	switch {
	case w.scene.Typing != nil:
		w.scene.Typing = nil
	case w.scene.Help:
		w.scene.Help = false
	case w.gallery.isOpen && w.player != nil:
		w.closeGallery()
	case w.FullScreen:
		w.toggleFullScreen()
	default:
		w.SetShouldClose(true)
	}
}

func (w *window) onTypingKey(key glfw.Key) {
	typing := w.scene.Typing
	switch {
	case isEnter(key):
		w.finishTyping()
	case key == glfw.KeyBackspace:
		_, size := utf8.DecodeLastRuneInString(typing.Text)
		typing.Text = typing.Text[:len(typing.Text)-size]
	}
}

// finishTyping takes the value that has been typed, if any has.
func (w *window) finishTyping() {
	if typing := w.scene.Typing; typing != nil && strings.TrimSpace(typing.Text) != "" {
		w.player.TypeValue(typing.Slider, strings.TrimSpace(typing.Text))
	}
	w.scene.Typing = nil
}

// typeNext goes on to the value of the next slider, or of the first. After the last, the typing ends.
func (w *window) typeNext() {
	next := 0
	if typing := w.scene.Typing; typing != nil {
		next = 1 + slices.IndexFunc(w.sliders, func(s plan.Slider) bool { return s.Key == typing.Slider.Key })
	}
	w.finishTyping()
	if next < len(w.sliders) {
		w.scene.Typing = &scene.Typing{Slider: w.sliders[next]}
	}
}

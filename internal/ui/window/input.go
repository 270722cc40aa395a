//go:build cgo && !egl

package window

import (
	"cmp"
	"math"
	"unicode"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// A pointer is the mouse, and what it is doing.
type pointer struct {
	at scene.Point
	// site is the cell or node under the pointer, or nil.
	site *live.Site
	// While a button is held, the pointer drags a slider, or paints, or else pans.
	held     bool
	slider   *scene.Widget
	painting bool
}

// listen passes GLFW's events to the methods below, which need no display.
func (w *window) listen() {
	w.SetCharCallback(func(_ *glfw.Window, char rune) { w.onCharacter(char) })
	w.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, _ int, action glfw.Action, _ glfw.ModifierKey) {
		if action != glfw.Release {
			w.onKey(key)
		}
	})
	w.SetCursorPosCallback(func(_ *glfw.Window, x, y float64) {
		// On macOS positions are in points, and the framebuffer is in pixels.
		points, _ := w.GetSize()
		pixels, _ := w.GetFramebufferSize()
		ratio := float64(pixels) / float64(max(points, 1))
		w.onPointerMove(scene.Point{X: x * ratio, Y: y * ratio})
	})
	w.SetMouseButtonCallback(func(_ *glfw.Window, button glfw.MouseButton, action glfw.Action, _ glfw.ModifierKey) {
		if action == glfw.Press {
			w.onButtonDown(button)
		} else {
			w.onButtonUp()
		}
	})
	w.SetScrollCallback(func(_ *glfw.Window, _, notches float64) { w.onWheel(notches) })
	w.SetRefreshCallback(func(*glfw.Window) { w.dirty = true })
	w.SetFramebufferSizeCallback(func(*glfw.Window, int, int) { w.dirty = true })
	w.SetContentScaleCallback(func(*glfw.Window, float32, float32) { w.dirty = true })
}

// onCharacter takes characters rather than keys, so that the controls follow the user's keyboard layout.
func (w *window) onCharacter(char rune) {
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
	case 'h':
		s.Help = !s.Help
	case 'q':
		w.SetShouldClose(true)
	}
	w.dirty = true
}

// onKey takes the keys that give no character.
func (w *window) onKey(key glfw.Key) {
	const pixels = 60
	switch key {
	case glfw.KeyLeft:
		w.pan(scene.Point{X: pixels})
	case glfw.KeyRight:
		w.pan(scene.Point{X: -pixels})
	case glfw.KeyUp:
		w.pan(scene.Point{Y: pixels})
	case glfw.KeyDown:
		w.pan(scene.Point{Y: -pixels})
	case glfw.KeyEscape:
		w.onCharacter('q')
	case glfw.KeyEnter:
		w.onCharacter('.')
	}
}

// onWheel zooms in the main area, and scrolls the sliders in the panel.
func (w *window) onWheel(notches float64) {
	if w.pointerInMainArea() {
		w.zoom(notches)
	} else {
		w.scene.Scroll(-int(math.Copysign(1, notches)))
	}
	w.dirty = true
}

func (w *window) pointerInMainArea() bool { return int(w.pointer.at.X) < w.scene.MainArea().Max.X }

func (w *window) pan(by scene.Point) {
	w.scene.Pan(by)
	w.dirty = true
}

// zoom doubles the size for every three notches of the wheel.
func (w *window) zoom(notches float64) {
	w.scene.Zoom(w.pointer.at, math.Pow(2, notches/3))
	w.onPointerMove(w.pointer.at) // Another site may have come under the pointer.
}

func (w *window) onButtonDown(button glfw.MouseButton) {
	p := &w.pointer
	left := button == glfw.MouseButtonLeft
	widget := w.scene.WidgetAt(p.at)
	switch {
	case left && widget != nil && widget.Key != 0:
		w.onCharacter(widget.Key)
	case left && widget != nil:
		p.held = true
		p.slider = widget
		w.dragSlider()
	case w.pointerInMainArea():
		p.held = true
		p.painting = left && w.scene.Tool != scene.PanTool
		if p.painting && p.site != nil {
			w.paint(*p.site)
		}
	}
}

func (w *window) onButtonUp() {
	p := &w.pointer
	if p.slider != nil && p.slider.Slider.Restarts {
		w.player.MoveSlider(p.slider.Slider, p.slider.Value(p.at.X))
	}
	p.held = false
	p.slider = nil
	p.painting = false
	w.scene.Dragged = nil
}

func (w *window) onPointerMove(to scene.Point) {
	p := &w.pointer
	from := p.at
	p.at = to
	if p.slider != nil {
		w.dragSlider()
		return
	}
	if p.held && !p.painting {
		w.pan(scene.Point{X: to.X - from.X, Y: to.Y - from.Y})
	}
	previous := p.site
	p.site = w.scene.SiteAt(to)
	if sameSite(p.site, previous) {
		return
	}
	w.player.PointAt(p.site)
	if p.painting && p.site != nil {
		start := cmp.Or(previous, p.site) // A stroke that comes from outside the lattice starts where it enters.
		w.paint(*start, *p.site)
	}
}

// dragSlider moves the knob to the pointer. A restart is too slow for each move, so that waits for onButtonUp.
func (w *window) dragSlider() {
	slider := w.pointer.slider.Slider
	slider.Value = w.pointer.slider.Value(w.pointer.at.X)
	if !slider.Restarts {
		w.player.MoveSlider(slider, slider.Value)
	}
	w.scene.Dragged = &slider
	w.dirty = true
}

func (w *window) paint(stroke ...live.Site) {
	w.player.Paint(string(w.scene.Tool), w.scene.Brush, stroke...)
}

func sameSite(a, b *live.Site) bool {
	if a == nil || b == nil {
		return a == b
	}
	return *a == *b
}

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
	at   scene.Point
	over *live.Site
	held bool
	// While a button is held, it drags a slider, or paints, or else pans.
	slider   *scene.Widget
	painting bool
}

func (w *window) listen() {
	w.SetCharCallback(func(_ *glfw.Window, key rune) { w.press(unicode.ToLower(key)) })
	w.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, _ int, action glfw.Action, _ glfw.ModifierKey) {
		if action != glfw.Release {
			w.pressSpecial(key)
		}
	})
	w.SetCursorPosCallback(func(_ *glfw.Window, x, y float64) {
		// On macOS positions are in points, and the framebuffer in pixels.
		points, _ := w.GetSize()
		pixels, _ := w.GetFramebufferSize()
		ratio := float64(pixels) / float64(max(points, 1))
		w.move(scene.Point{X: x * ratio, Y: y * ratio})
	})
	w.SetMouseButtonCallback(func(_ *glfw.Window, button glfw.MouseButton, action glfw.Action, _ glfw.ModifierKey) {
		if action == glfw.Press {
			w.grab(button == glfw.MouseButtonLeft)
		} else {
			w.letGo()
		}
	})
	w.SetScrollCallback(func(_ *glfw.Window, _, turns float64) {
		if int(w.pointer.at.X) < w.scene.MainArea().Max.X {
			w.zoom(turns)
		} else {
			w.scene.Scroll(-int(math.Copysign(1, turns)))
		}
		w.dirty = true
	})
	w.SetRefreshCallback(func(*glfw.Window) { w.dirty = true })
	w.SetFramebufferSizeCallback(func(*glfw.Window, int, int) { w.dirty = true })
	w.SetContentScaleCallback(func(*glfw.Window, float32, float32) { w.dirty = true })
}

// press takes characters rather than keys, so that it follows the user's keyboard layout.
func (w *window) press(key rune) {
	s, player := w.scene, w.player
	actions := map[rune]func(){
		' ': player.TogglePause,
		'.': player.Step,
		'+': func() { player.ChangeSpeed(1) },
		'=': func() { player.ChangeSpeed(1) },
		'-': func() { player.ChangeSpeed(-1) },
		'r': func() { player.Restart(false) },
		'n': func() { player.Restart(true) },
		'z': func() { w.zoom(2) },
		'x': func() { w.zoom(-2) },
		'f': s.Fit,
		'v': func() { s.Radial = !s.Radial },
		'[': func() { s.Brush /= 2 },
		']': func() { s.Brush = min(max(2*s.Brush, 1), 1024) },
		's': func() { player.Save(freeName(".toml"), w.Tell) },
		'p': func() { w.capture.screenshot = true },
		'g': w.toggleRecording,
		'h': func() { s.Help = !s.Help },
		'q': func() { w.SetShouldClose(true) },
	}
	if action := actions[key]; action != nil {
		action()
	} else if tool := int(key - '1'); tool >= 0 && tool < len(w.tools) {
		s.Tool = w.tools[tool]
	}
	w.dirty = true
}

func (w *window) pressSpecial(key glfw.Key) {
	const stride = 60
	pans := map[glfw.Key]scene.Point{glfw.KeyLeft: {X: stride}, glfw.KeyRight: {X: -stride}, glfw.KeyUp: {Y: stride}, glfw.KeyDown: {Y: -stride}}
	if by, pans := pans[key]; pans {
		w.scene.Pan(by)
		w.dirty = true
	} else if same, known := map[glfw.Key]rune{glfw.KeyEscape: 'q', glfw.KeyEnter: '.'}[key]; known {
		w.press(same)
	}
}

func (w *window) zoom(turns float64) {
	w.scene.Zoom(w.pointer.at, math.Pow(2, turns/3))
	w.move(w.pointer.at)
}

func (w *window) grab(left bool) {
	p := &w.pointer
	widget := w.scene.WidgetAt(p.at)
	switch {
	case left && widget != nil && widget.Key != 0:
		w.press(widget.Key)
	case left && widget != nil:
		p.held, p.slider = true, widget
		w.move(p.at)
	case int(p.at.X) < w.scene.MainArea().Max.X:
		p.held, p.painting = true, left && w.scene.Tool != ""
		if p.painting && p.over != nil {
			w.player.Paint(string(w.scene.Tool), w.scene.Brush, *p.over)
		}
	}
}

func (w *window) letGo() {
	p := &w.pointer
	if p.slider != nil && p.slider.Slider.Restarts { // too slow to do at each move
		w.player.MoveSlider(p.slider.Slider, p.slider.Value(p.at.X))
	}
	p.held = false
	p.slider = nil
	p.painting = false
	w.scene.Dragged = nil
}

func (w *window) move(to scene.Point) {
	p := &w.pointer
	from, was := p.at, p.over
	p.at = to
	if p.slider != nil {
		slider := p.slider.Slider
		slider.Value = p.slider.Value(to.X)
		if !slider.Restarts {
			w.player.MoveSlider(slider, slider.Value)
		}
		w.scene.Dragged, w.dirty = &slider, true
		return
	}
	if p.held && !p.painting {
		w.scene.Pan(scene.Point{X: to.X - from.X, Y: to.Y - from.Y})
		w.dirty = true
	}
	p.over = w.scene.SiteAt(to)
	if p.over == was || p.over != nil && was != nil && *p.over == *was {
		return
	}
	w.player.PointAt(p.over)
	if p.painting && p.over != nil {
		w.player.Paint(string(w.scene.Tool), w.scene.Brush, *cmp.Or(was, p.over), *p.over)
	}
}

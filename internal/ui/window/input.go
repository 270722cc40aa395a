//go:build cgo && !egl

package window

import (
	"cmp"
	"math"
	"time"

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
	w.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, scancode int, action glfw.Action, modifiers glfw.ModifierKey) {
		switch {
		case action == glfw.Release:
		case action == glfw.Repeat && (key == glfw.KeyEscape || key == glfw.KeyF11): // A held Esc must not go on to close the window.
		case modifiers&(glfw.ModControl|glfw.ModSuper) != 0 && key != glfw.KeyUnknown:
			w.onShortcut(glfw.GetKeyName(key, scancode))
		default:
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
	w.answerSoon()
	w.finishTyping()
	widget := w.scene.WidgetAt(p.at)
	switch {
	case w.scene.Help: // It may cover any widget.
		w.scene.Help = false
	case w.gallery.isOpen:
		if card := w.cardAt(p.at); card >= 0 {
			w.chooseExample(card)
		}
	case widget != nil && button == glfw.MouseButtonLeft:
		w.click(widget)
	case widget != nil:
		if widget.Kind == scene.Track || widget.Kind == scene.ValueBox {
			w.player.ResetSliders(widget.Slider.Key)
		}
	case w.pointerInMainArea():
		p.held = true
		p.painting = button == glfw.MouseButtonLeft && w.scene.Tool != scene.PanTool
		if p.painting && p.site != nil {
			w.paint(*p.site)
		}
	}
}

func (w *window) click(widget *scene.Widget) {
	switch widget.Kind {
	case scene.Button:
		w.command(widget.Key)
	case scene.Track:
		w.pointer.held = true
		w.pointer.slider = widget
		w.dragSlider()
	case scene.ValueBox:
		w.scene.Typing = &scene.Typing{Slider: widget.Slider}
	case scene.LegendEntry:
		w.scene.Hidden[widget.Name] = !w.scene.Hidden[widget.Name]
	}
}

func (w *window) onButtonUp() {
	p := &w.pointer
	if p.slider != nil && p.slider.Slider.Restarts {
		w.player.MoveSlider(p.slider.Slider, p.slider.Value(p.at.X))
		w.answerSoon()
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
	if w.gallery.isOpen {
		if card := w.cardAt(to); card >= 0 && card != w.gallery.Chosen {
			w.gallery.Chosen = card
			w.dirty = true
		}
		return
	}
	w.showHint()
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

// showHint explains the widget under the pointer.
func (w *window) showHint() {
	hint := ""
	if widget := w.scene.WidgetAt(w.pointer.at); widget != nil {
		hint = widget.Hint
	}
	if hint != w.scene.Hint {
		w.scene.Hint = hint
		w.dirty = true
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
	w.nextRequest = time.Time{}
	w.player.Paint(string(w.scene.Tool), w.scene.Brush, stroke...)
}

func sameSite(a, b *live.Site) bool {
	if a == nil || b == nil {
		return a == b
	}
	return *a == *b
}

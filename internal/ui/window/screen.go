//go:build cgo && !egl

package window

import (
	"image"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// toggleFullScreen fills the monitor that the middle of the window is on, or goes back to the window as it was.
func (w *window) toggleFullScreen() {
	if w.FullScreen {
		r := w.windowed
		w.SetMonitor(nil, r.Min.X, r.Min.Y, r.Dx(), r.Dy(), glfw.DontCare)
		w.FullScreen = false
		return
	}
	corner := image.Pt(w.GetPos())
	w.windowed = image.Rectangle{Min: corner, Max: corner.Add(image.Pt(w.GetSize()))}
	monitor := monitorAt(w.windowed.Min.Add(w.windowed.Size().Div(2)))
	if monitor == nil {
		w.say("The display has no monitor to fill.")
		return
	}
	mode := monitor.GetVideoMode()
	w.SetAttrib(glfw.AutoIconify, glfw.False) // It must stay on a projector while the speaker works on another screen.
	w.SetMonitor(monitor, 0, 0, mode.Width, mode.Height, mode.RefreshRate)
	w.FullScreen = true
}

// monitorAt returns the monitor that shows a point, or else the main one, or nil.
func monitorAt(at image.Point) *glfw.Monitor {
	for _, monitor := range glfw.GetMonitors() {
		mode := monitor.GetVideoMode()
		if mode != nil && at.In(image.Rect(0, 0, mode.Width, mode.Height).Add(image.Pt(monitor.GetPos()))) {
			return monitor
		}
	}
	return glfw.GetPrimaryMonitor()
}

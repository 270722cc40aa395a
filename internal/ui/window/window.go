//go:build cgo && !egl

package window

import (
	"context"
	"fmt"
	"image"
	"time"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
	"github.com/epigpu/epigpu/model"
)

type window struct {
	Options
	*glfw.Window
	player  *live.Player
	scene   *scene.Scene
	painter *painter
	pointer pointer
	capture capture

	tools []scene.Tool
	// drawn is the number of the frame on the screen, and dirty says that it must be drawn again.
	drawn int
	dirty bool
	title string
}

// Run shows a window until it is closed or the context ends. It must be called on the main thread.
func Run(ctx context.Context, options Options) (session Result, err error) {
	const advice = "; without a window, epigpu run takes --record FILE.gif, --save FILE.png and --plot FILE.png"
	if err := glcontext.StartGLFW(); err != nil {
		return session, fmt.Errorf("%w%s", err, advice)
	}
	defer glfw.Terminate()
	w := &window{Options: options, scene: scene.New()}
	glfw.WindowHint(glfw.ScaleToMonitor, glfw.True)
	if w.Window, err = glcontext.NewWindow(options.Width, options.Height, 3, 3, nil); err != nil {
		return session, fmt.Errorf("%w%s", err, advice)
	}
	opened, err := w.openBackends()
	if err != nil {
		return session, err
	}
	defer backends.Close(opened...)
	setup := live.Setup{Plan: w.Plan, Backends: opened, Endless: w.Endless, Textures: true}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if w.player, err = live.NewPlayer(ctx, setup, w.Paused, glfw.PostEmptyEvent); err != nil {
		return session, err
	}
	defer w.player.Close()
	w.MakeContextCurrent()
	if w.painter, err = newPainter(); err != nil {
		return session, err
	}
	return w.play(stop)
}

// openBackends gives the gpu back end a hidden context that shares the window's textures.
func (w *window) openBackends() ([]engine.Backend, error) {
	choice := w.Backend
	choice.Context = func() (gpu.Context, error) {
		hidden, err := glcontext.NewWindow(1, 1, 4, 3, w.Window)
		if err != nil {
			return nil, fmt.Errorf("%w; use --backend cpu", err)
		}
		return glcontext.OfWindow(hidden), nil
	}
	m, err := model.Describe(w.Plan.Scenario.Model)
	if err != nil {
		return nil, err
	}
	if w.Compare {
		return choice.Several(m, w.Tell)
	}
	b, err := choice.Open(m)
	return []engine.Backend{b}, err
}

func (w *window) play(stop func()) (session Result, err error) {
	glfw.SwapInterval(1)
	w.scene.GPU, w.scene.Interactive = true, true
	w.SetSizeLimits(480, 360, glfw.DontCare, glfw.DontCare)
	w.listen()
	w.Show()
	if w.Fastest {
		w.player.ChangeSpeed(100)
	}
	w.player.View(func(f *live.Frame) { w.draw(f) }) // the first costs far more, as shaders compile
	played, began := make(chan error, 1), time.Now()
	go func() {
		var err error
		session.Plan, err = w.player.Play()
		played <- err
		glfw.PostEmptyEvent()
		close(played)
	}()
	w.loop(func() bool { return w.ShouldClose() || len(played) > 0 })
	seconds := time.Since(began).Seconds()
	w.Hide()
	stop()
	for failure := range played {
		err = failure
	}
	w.player.View(func(f *live.Frame) { session.Seconds, session.Ended = seconds, f.Ended })
	w.stopRecording()
	return session, err
}

// loop draws when there is something new, and otherwise sleeps.
func (w *window) loop(over func() bool) {
	var nextWant time.Time
	for !over() {
		began, drew := time.Now(), false
		w.player.View(func(f *live.Frame) {
			drew = w.dirty || f.Number != w.drawn
			if drew {
				w.draw(f)
			}
			// Where drawing shares the processor with a run at full speed, it takes a fifth at most.
			pause := time.Second / 70
			if drew {
				if !f.Paused && !f.Ended && f.Rate < 0.9*f.Speed && !w.pointer.held {
					pause = max(pause, 5*time.Since(began))
				}
				nextWant = began.Add(pause)
			}
			if f.Ended && w.CloseAtEnd {
				w.SetShouldClose(true)
			}
		})
		if drew {
			w.SwapBuffers()
		}
		if wait := time.Until(nextWant); wait > 0 {
			glfw.WaitEventsTimeout(wait.Seconds())
			continue
		}
		w.player.RequestFrame()
		if !over() {
			glfw.WaitEvents()
		}
	}
}

func (w *window) draw(f *live.Frame) {
	size := image.Pt(w.GetFramebufferSize())
	fresh := f.Number != w.drawn
	w.drawn, w.dirty = f.Number, false
	if size.X < 1 || size.Y < 1 {
		return // minimized
	}
	scale, _ := w.GetContentScale()
	w.scene.Resize(size, float64(scale))
	w.tools, _ = scene.Tools(f)
	w.scene.Draw(f)
	w.painter.paint(w.scene, f, fresh)
	w.captureFrame()
	title := fmt.Sprintf("epigpu %s: %s", f.Plan.Scenario.Model, scene.TimeLabel(f))
	for c, count := range f.Counts[:min(len(f.Counts), 4)] {
		title += ", " + f.Plan.Columns[c] + " " + text.Rounded(count)
	}
	if f.Paused || f.Ended {
		title += " (" + scene.StatusLabel(f) + ")"
	}
	if title != w.title {
		w.title = title
		w.SetTitle(title)
	}
}

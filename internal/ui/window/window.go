//go:build cgo && !egl

package window

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
	"github.com/epigpu/epigpu/model"
)

// A window is used only on the main thread.
type window struct {
	Options
	*glfw.Window
	player  *live.Player
	scene   *scene.Scene
	painter *painter
	pointer pointer
	capture capture

	// tools are those of the frame on the screen.
	tools []scene.Tool
	// drawn is the number of the frame on the screen, and dirty says that it must be drawn again.
	drawn int
	dirty bool
	title string
	// failure is the error that closed the window, if any did.
	failure error
}

// Run shows a window until it is closed or the context ends. It must be called on the main thread.
func Run(ctx context.Context, options Options) (_ Result, err error) {
	const advice = "; without a window, epigpu run takes --record FILE.gif, --save FILE.png and --plot FILE.png"
	if err := glcontext.StartGLFW(); err != nil {
		return Result{}, fmt.Errorf("%w%s", err, advice)
	}
	defer glfw.Terminate()
	w := &window{Options: options, scene: scene.New()}
	glfw.WindowHint(glfw.ScaleToMonitor, glfw.True)
	if w.Window, err = glcontext.NewWindow(options.Width, options.Height, 3, 3, nil); err != nil {
		return Result{}, fmt.Errorf("%w%s", err, advice)
	}
	opened, err := w.openBackends()
	if err != nil {
		return Result{}, err
	}
	defer backends.Close(opened...)
	setup := live.Setup{Plan: w.Plan, Backends: opened, Endless: w.Endless, Textures: w.Backend.Device == nil}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if w.player, err = live.NewPlayer(ctx, setup, w.Paused, glfw.PostEmptyEvent); err != nil {
		return Result{}, err
	}
	defer w.player.Close()
	w.MakeContextCurrent()
	if w.painter, err = newPainter(); err != nil {
		return Result{}, err
	}
	return w.play(stop)
}

// openBackends gives the gpu back end a hidden context that shares the window's textures. A device that the user has chosen
// need not be the one that draws, so its cells come through the host.
func (w *window) openBackends() ([]engine.Backend, error) {
	choice := w.Backend
	if choice.Device == nil {
		choice.Context = w.sharedContext
	}
	m, err := model.Describe(w.Plan.Scenario.Model)
	if err != nil {
		return nil, err
	}
	if w.Compare {
		return choice.Several(m, w.Tell)
	}
	b, err := choice.Open(m, w.work())
	return []engine.Backend{b}, err
}

func (w *window) sharedContext() (gpu.Context, error) {
	hidden, err := glcontext.NewWindow(1, 1, 4, 3, w.Window)
	if err != nil {
		return nil, fmt.Errorf("%w; use --backend cpu", err)
	}
	return glcontext.OfWindow(hidden), nil
}

// work describes what is watched. A run with no end is taken to go on for some minutes.
func (w *window) work() backends.Work {
	const likelyLength = 10_000
	p := w.Plan
	if !p.WatchedAsEnsemble {
		p = p.WithRuns(1)
	}
	if w.Endless && !p.WatchedAsEnsemble {
		p = p.Until(likelyLength)
	}
	return backends.Work{Plans: []*plan.Plan{p}}
}

// play runs the player on a goroutine, and the window's loop here, until either ends. stop ends the player.
func (w *window) play(stop func()) (Result, error) {
	glfw.SwapInterval(1)
	w.scene.GPU = true
	w.scene.Interactive = true
	w.SetSizeLimits(480, 360, glfw.DontCare, glfw.DontCare)
	w.listen()
	w.Show()
	if w.Fastest {
		w.player.ChangeSpeed(100) // That is more levels than there are.
	}
	// The first frame costs far more than the others, as shaders compile, so it is drawn before the time is taken.
	w.player.View(w.draw)

	var result Result
	var err error
	var hasPlayed atomic.Bool
	var playing sync.WaitGroup
	began := time.Now()
	playing.Go(func() {
		result.Plan, err = w.player.Play()
		hasPlayed.Store(true)
		glfw.PostEmptyEvent()
	})
	w.loop(func() bool { return w.ShouldClose() || hasPlayed.Load() })
	result.Seconds = time.Since(began).Seconds()
	w.Hide()
	stop()
	playing.Wait()
	w.player.View(func(f *live.Frame) { result.Ended = f.Ended })
	w.finishRecording()
	return result, cmp.Or(err, w.failure)
}

// loop draws when there is something new, and otherwise sleeps.
func (w *window) loop(isOver func() bool) {
	var nextRequest time.Time
	for !isOver() {
		began := time.Now()
		drew := false
		w.player.View(func(f *live.Frame) {
			if w.dirty || f.Number != w.drawn {
				w.draw(f)
				drew = true
				nextRequest = began.Add(w.frameInterval(f, time.Since(began)))
			}
			if f.Ended && w.CloseAtEnd {
				w.SetShouldClose(true)
			}
		})
		if drew {
			w.SwapBuffers()
		}
		if wait := time.Until(nextRequest); wait > 0 {
			glfw.WaitEventsTimeout(wait.Seconds())
			continue
		}
		w.player.RequestFrame()
		if !isOver() {
			glfw.WaitEvents()
		}
	}
}

// frameInterval returns the time from one frame to the request for the next. Drawing shares the processor with the
// run, so while the run is short of its speed, drawing takes a fifth of the time at most, unless the user is dragging.
func (w *window) frameInterval(f *live.Frame, drawingTime time.Duration) time.Duration {
	const shortest = time.Second / 70
	isBehind := !f.Paused && !f.Ended && f.Rate < 0.9*f.Speed
	if isBehind && !w.pointer.held {
		return max(shortest, 5*drawingTime)
	}
	return shortest
}

func (w *window) draw(f *live.Frame) {
	w.drawn = f.Number
	w.dirty = false
	size := image.Pt(w.GetFramebufferSize())
	if size.X < 1 || size.Y < 1 { // The window is minimized.
		return
	}
	scale, _ := w.GetContentScale()
	w.scene.Resize(size, float64(scale))
	w.tools, _ = scene.Tools(f)
	w.scene.Draw(f)
	if err := w.painter.paint(w.scene, f); err != nil {
		w.failure = err
		w.SetShouldClose(true)
	}
	w.captureFrame()
	if title := titleOf(f); title != w.title {
		w.title = title
		w.SetTitle(title)
	}
}

// titleOf names the model, and gives the time and the first few counts.
func titleOf(f *live.Frame) string {
	const maxCounts = 4
	title := fmt.Sprintf("epigpu %s: %s", f.Plan.Scenario.Model, scene.TimeLabel(f))
	for c := range min(len(f.Counts), maxCounts) {
		title += ", " + f.Plan.Columns[c] + " " + text.Rounded(f.Counts[c])
	}
	if f.Paused || f.Ended {
		title += " (" + scene.StatusLabel(f) + ")"
	}
	return title
}

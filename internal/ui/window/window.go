//go:build cgo && !egl

package window

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"time"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/internal/ui/scene"
)

// A window is used only on the main thread.
type window struct {
	Options
	*glfw.Window
	ctx context.Context
	// stage and its player are nil until something has been chosen from the gallery.
	stage   *stage
	player  *live.Player
	request *request
	gallery gallery
	scene   *scene.Scene
	painter *painter
	pointer pointer
	capture capture
	probe   probe
	// tools and sliders are those of the frame on the screen.
	tools   []scene.Tool
	sliders []plan.Slider
	// drawn is the number of the frame on the screen, and dirty says that it must be drawn again.
	drawn int
	dirty bool
	// nextRequest is when the player may be asked for another frame.
	nextRequest time.Time
	title       string
	// windowed is where the window was before it filled the screen.
	windowed image.Rectangle
	// failure is the error that closed the window, if any did.
	failure error
}

// Run shows a window until it is closed or the context ends. It must be called on the main thread.
func Run(ctx context.Context, options Options) (result Result, err error) {
	const advice = "; without a window, epigpu run takes --record FILE.gif, --save FILE.png and --plot FILE.png"
	if err := glcontext.StartGLFW(); err != nil {
		return Result{}, unavailableError{fmt.Errorf("%w%s", err, advice)}
	}
	defer glfw.Terminate()

	w := &window{Options: options, ctx: ctx, scene: scene.New()}
	glfw.WindowHint(glfw.ScaleToMonitor, glfw.True)
	if w.Window, err = glcontext.NewWindow(options.Width, options.Height, 3, 3, nil); err != nil {
		return Result{}, unavailableError{fmt.Errorf("%w%s", err, advice)}
	}
	w.MakeContextCurrent()
	if w.painter, err = newPainter(); err != nil {
		return Result{}, err
	}
	if err := w.begin(); err != nil {
		return Result{}, err
	}

	began := time.Now()
	w.loop()
	seconds := time.Since(began).Seconds()

	w.Hide()
	w.closeGallery()
	w.finishRecording()
	if w.stage != nil {
		result, err = w.stage.close()
	}
	result.Seconds, result.Answers = seconds, w.probe.answers
	return result, cmp.Or(err, w.failure)
}

// begin shows the first stage or the gallery. A stage that cannot be set up shows no window at all.
func (w *window) begin() (err error) {
	var first *stage
	if w.Plan != nil {
		if first, err = w.newStage(w.Options.Show); err != nil {
			return err
		}
	}
	w.MakeContextCurrent()
	glfw.SwapInterval(1)
	w.scene.GPU = true
	w.scene.Interactive = true
	w.scene.TextScale = cmp.Or(w.TextScale, 1)
	w.SetSizeLimits(480, 360, glfw.DontCare, glfw.DontCare)
	w.listen()
	w.Window.Show()
	if w.FullScreen {
		w.FullScreen = false
		w.toggleFullScreen()
	}
	if first != nil {
		w.take(first)
	} else {
		w.openGallery()
		w.drawGallery()
	}
	if w.scene.TextIsLimited() {
		w.Tell("note: --text-scale: the text is as large as a window of this size has room for")
	}
	w.dirty = true
	return nil
}

func (w *window) isOver() bool {
	return w.ShouldClose() || w.ctx.Err() != nil || w.failure != nil || w.stage != nil && w.stage.hasPlayed.Load()
}

// loop draws when there is something new, and otherwise sleeps.
func (w *window) loop() {
	// With no player, nothing else would wake the loop when the context ends.
	woken := make(chan struct{})
	stopWaking := context.AfterFunc(w.ctx, func() {
		glfw.PostEmptyEvent()
		close(woken)
	})
	for !w.isOver() {
		if w.refresh() {
			w.SwapBuffers()
			w.noteAnswer()
		}
		if w.request != nil {
			w.meetRequest()
			continue
		}
		w.wait()
	}
	if !stopWaking() {
		<-woken
	}
}

// refresh draws whatever is new, and reports whether there was anything.
func (w *window) refresh() (drew bool) {
	if w.gallery.isOpen {
		drew = w.gallery.collect() || w.dirty
		if drew {
			w.drawGallery()
		}
		return drew
	}
	began := time.Now()
	w.player.View(func(f *live.Frame) {
		if isNew := f.Number != w.drawn; isNew || w.dirty {
			w.draw(f)
			drew = true
			if isNew {
				w.nextRequest = began.Add(w.frameInterval(f, time.Since(began)))
			}
		}
		if f.Ended && w.CloseAtEnd {
			w.SetShouldClose(true)
		}
	})
	return drew
}

// wait sleeps until there is an event, or it is time to ask for a frame.
func (w *window) wait() {
	const untilWoken = time.Hour
	wait := untilWoken
	if !w.gallery.isOpen {
		if wait = time.Until(w.nextRequest); wait <= 0 {
			w.player.RequestFrame()
			wait = untilWoken
		}
	}
	switch {
	case w.isOver():
	case w.Presses > 0:
		w.waitForPress(wait)
	default:
		glfw.WaitEventsTimeout(wait.Seconds())
	}
}

// say shows a message until the next control.
func (w *window) say(message string) {
	w.dirty = true
	if w.gallery.isOpen {
		w.gallery.Message = message
	} else if w.player != nil {
		w.player.ShowMessage(message)
	}
}

// frameInterval returns the time from one frame to the request for the next. Drawing shares the processor with the
// run, so while the run is short of its speed, drawing takes a fifth of the time at most, unless the user is dragging.
func (w *window) frameInterval(f *live.Frame, drawingTime time.Duration) time.Duration {
	const shortest = time.Second / 70
	if f.IsBehind() && !w.pointer.held {
		return max(shortest, 5*drawingTime)
	}
	return shortest
}

func (w *window) draw(f *live.Frame) {
	w.drawn = f.Number
	w.tools, _ = scene.Tools(f)
	w.sliders = f.Sliders
	if w.resizeScene() {
		w.scene.Draw(f)
		w.present(f.Pictures, titleOf(f))
	}
}

func (w *window) drawGallery() {
	if w.resizeScene() {
		w.scene.DrawGallery(&w.gallery.Gallery)
		w.present(nil, "epigpu: examples")
	}
}

// resizeScene fits the scene to the window. It reports false for a window that is minimized.
func (w *window) resizeScene() bool {
	w.dirty = false
	size := image.Pt(w.GetFramebufferSize())
	if size.X < 1 || size.Y < 1 {
		return false
	}
	density, _ := w.GetContentScale()
	w.scene.Resize(size, float64(density))
	return true
}

// present puts the scene and its pictures in the window, and in any screenshot or film.
func (w *window) present(pictures []live.Picture, title string) {
	w.failure = cmp.Or(w.failure, w.painter.paint(w.scene, pictures))
	w.captureFrame()
	if w.capture.film != nil {
		w.painter.overlay(w.scene, w.scene.DrawRecordingNotice())
	}
	if title != w.title {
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

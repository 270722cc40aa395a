//go:build cgo && !egl

package window

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/epigpu/epigpu/gpu"
	"github.com/epigpu/epigpu/internal/backends"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/gl/glcontext"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/model"
)

// A stage is a show with its back ends and its player, which runs on a goroutine of its own.
type stage struct {
	Show
	choice backends.Choice
	opened []engine.Backend
	player *live.Player
	stop   context.CancelFunc

	playing sync.WaitGroup
	// hasPlayed says that the player has returned watched and failure.
	hasPlayed atomic.Bool
	watched   *plan.Plan
	failure   error
}

// newStage opens the back ends of a show, and sets its run up.
func (w *window) newStage(show Show) (_ *stage, err error) {
	m, err := model.Describe(show.Plan.Scenario.Model)
	if err != nil {
		return nil, err
	}
	s := &stage{Show: show, choice: w.Backend}
	compares := w.Compare
	if refusal := s.choice.Check(m); refusal != nil { // The choice was made for another model.
		w.Tell("note: " + refusal.Error() + "; this runs on cpu")
		s.choice = backends.Choice{Names: []string{backends.CPU}, Threads: s.choice.Threads, Tell: s.choice.Tell}
		compares = false
	}
	if s.opened, err = w.openBackends(s, m, compares); err != nil {
		return nil, err
	}
	setup := live.Setup{Plan: show.Plan, Backends: s.opened, Endless: show.Endless, Textures: s.choice.Device == nil}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(w.ctx)
	if s.player, err = live.NewPlayer(ctx, setup, w.Paused, glfw.PostEmptyEvent); err != nil {
		s.stop()
		backends.Close(s.opened...)
		return nil, err
	}
	return s, nil
}

// openBackends gives the gpu back end a hidden context that shares the window's textures. A device that the user has chosen
// need not be the one that draws, so its cells come through the host.
func (w *window) openBackends(s *stage, m model.Model, compares bool) ([]engine.Backend, error) {
	choice := s.choice
	if choice.Device == nil {
		choice.Context = w.sharedContext
	}
	if compares {
		return choice.Several(m, w.Tell)
	}
	b, err := choice.Open(m, s.work())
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
func (s Show) work() backends.Work {
	const likelyLength = 10_000
	p := s.Plan
	if !p.WatchedAsEnsemble {
		p = p.WithRuns(1)
	}
	if s.Endless && !p.WatchedAsEnsemble {
		p = p.Until(likelyLength)
	}
	return backends.Work{Plans: []*plan.Plan{p}}
}

// variantLabel is empty for a scenario with no variants.
func (s Show) variantLabel() string {
	if len(s.Variants) == 0 {
		return ""
	}
	return fmt.Sprintf("%s (%d of %d)", s.Variants[s.Variant], s.Variant+1, len(s.Variants))
}

// play starts the player.
func (s *stage) play() {
	s.playing.Go(func() {
		s.watched, s.failure = s.player.Play()
		s.hasPlayed.Store(true)
		glfw.PostEmptyEvent()
	})
}

// close stops the player and releases the run. It returns what was watched.
func (s *stage) close() (Result, error) {
	s.stop()
	s.playing.Wait()
	result := Result{Plan: s.watched, Backend: s.choice}
	s.player.View(func(f *live.Frame) { result.Ended = f.Ended })
	s.player.Close()
	backends.Close(s.opened...)
	return result, s.failure
}

// take shows a stage in place of any other.
func (w *window) take(s *stage) {
	if w.stage != nil {
		_, err := w.stage.close()
		w.failure = cmp.Or(w.failure, err)
	}
	w.stage, w.player = s, s.player
	w.closeGallery()
	w.pointer = pointer{at: w.pointer.at}
	w.scene.Forget()
	w.scene.Variant = s.variantLabel()
	if w.Fastest {
		w.player.ChangeSpeed(100) // That is more levels than there are.
	}
	// The first frame costs far more than the others, as shaders compile, so it is drawn before the run starts.
	w.MakeContextCurrent()
	w.player.View(w.draw)
	w.SwapBuffers()
	s.play()
}

// A request asks for another show. It is met between two frames, and not within the handler of an event.
type request struct {
	example string
	variant int
}

// meetRequest opens the show that was asked for. If that fails, the last one stays, with the reason.
func (w *window) meetRequest() {
	asked := *w.request
	w.request = nil
	show, err := w.Open(asked.example, asked.variant)
	var s *stage
	if err == nil {
		s, err = w.newStage(show)
	}
	if err == nil {
		w.take(s)
		return
	}
	w.MakeContextCurrent()
	w.say(err.Error())
	if w.stage != nil {
		w.scene.Variant = w.stage.variantLabel()
	}
}

// switchVariant asks for the variant so many places on.
func (w *window) switchVariant(by int) {
	s := w.stage
	if s == nil || len(s.Variants) < 2 {
		w.say("This scenario has no variants.")
		return
	}
	next := (s.Variant + by + len(s.Variants)) % len(s.Variants)
	w.request = &request{example: s.Example, variant: next}
	w.scene.Variant = "Opening " + s.Variants[next] + "…"
}

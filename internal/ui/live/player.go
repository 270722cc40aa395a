package live

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/epigpu/epigpu/internal/plan"
)

// A Player runs a Show on a goroutine of its own, so that a slow step never holds up the window. Its
// controls only queue their work, and may be called from any goroutine.
type Player struct {
	ctx  context.Context
	show *Show
	// start is the plan without the edits made while watching.
	start   *plan.Plan
	paused  bool
	level   int     // of speeds
	goal    float64 // of a single step
	pointed *Place
	message string
	clock   clock

	queue struct {
		sync.Mutex
		commands []func() error
	}
	wake chan struct{}

	// The frame is locked while it is drawn, which keeps its texture and grid as they are.
	frame struct {
		sync.Mutex
		Frame
	}
	wanted atomic.Bool
	notify func()
}

// speeds are in single steps a second.
var speeds = []float64{1, 2, 5, 10, 20, 30, 60, 150, 500, math.Inf(1)}

// startLevel is that of a pace at which a model can be followed by eye.
func startLevel(p *plan.Plan) int {
	const usualPace = 60
	level, _ := slices.BinarySearch(speeds, cmp.Or(p.Pace, usualPace))
	return level
}

// NewPlayer sets a show up. It will play until the context ends, and call notify whenever there is a new frame.
func NewPlayer(ctx context.Context, setup Setup, paused bool, notify func()) (*Player, error) {
	show, err := NewShow(ctx, setup)
	if err != nil {
		return nil, err
	}
	p := &Player{ctx: ctx, show: show, start: setup.Plan, paused: paused, level: startLevel(setup.Plan), wake: make(chan struct{}, 1), notify: notify}
	if err := p.publish(); err != nil {
		show.Close()
		return nil, err
	}
	return p, nil
}

// View calls look with the latest frame, which is valid only during the call.
func (p *Player) View(look func(*Frame)) {
	p.frame.Lock()
	defer p.frame.Unlock()
	look(&p.frame.Frame)
}

// Want asks for a new frame as soon as there is something new. A frame costs the run a little time.
func (p *Player) Want() {
	if !p.wanted.Swap(true) {
		p.poke()
	}
}

func (p *Player) poke() {
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

func (p *Player) do(command func() error) {
	p.queue.Lock()
	p.queue.commands = append(p.queue.commands, command)
	p.queue.Unlock()
	p.poke()
}

// Play runs until the context ends or a back end fails. It returns the plan of what was last watched, with
// its edits and its length.
func (p *Player) Play() (*plan.Plan, error) {
	defer p.notify()
	ctx, stale := p.ctx, false
	var nextFrame time.Time
	for {
		changed, err := p.obey()
		if err == nil && ctx.Err() != nil {
			return p.watched(), nil
		}
		wait := time.Hour
		if err == nil && p.running() {
			wait, err = p.move()
			changed = changed || wait == 0
		}
		// A run that is behind its pace spends a fifth of its time on frames at most.
		stale = stale || changed || p.show.places.moving()
		if began := time.Now(); err == nil && stale && (wait > 0 || began.After(nextFrame)) && p.wanted.Swap(false) {
			if p.show.places.moving() {
				p.show.places.settle()
			}
			stale, err = false, p.publish()
			nextFrame = began.Add(5 * time.Since(began))
		}
		if err != nil {
			return nil, err
		}
		if wait > 0 {
			select {
			case <-ctx.Done():
			case <-p.wake:
			case <-time.After(wait):
			}
		}
	}
}

// Close releases the run, once Play has returned and no frame is needed any more.
func (p *Player) Close() { p.show.Close() }

func (p *Player) watched() *plan.Plan {
	if p.show.Endless {
		return p.show.soFar()
	}
	return p.show.Plan
}

func (p *Player) obey() (obeyed bool, err error) {
	p.queue.Lock()
	commands := p.queue.commands
	p.queue.commands = nil
	p.queue.Unlock()
	for _, command := range commands {
		if err := command(); err != nil {
			return true, err
		}
	}
	return len(commands) > 0, nil
}

func (p *Player) running() bool { return !p.show.Ended() && (!p.paused || p.show.time() < p.goal) }

// move advances as far as is due, or else returns how long to wait.
func (p *Player) move() (wait time.Duration, err error) {
	step := p.show.step()
	goal := p.goal
	if !p.paused {
		var steps float64
		steps, wait = p.clock.due(speeds[p.level])
		if wait > 0 {
			return wait, nil
		}
		goal = p.show.later(steps)
	}
	before := p.show.time()
	err = p.show.Toward(p.ctx, goal)
	p.clock.spend((p.show.time() - before) / step)
	return 0, err
}

func (p *Player) publish() error {
	p.frame.Lock()
	defer p.notify()
	defer p.frame.Unlock()
	return p.publishLocked()
}

func (p *Player) publishLocked() error {
	f, err := p.show.Frame()
	if err == nil && p.pointed != nil {
		f.Pointed, err = p.show.describe(*p.pointed)
	}
	step := p.show.step()
	f.Number = p.frame.Number + 1
	f.Paused = p.paused
	f.Speed = step * speeds[p.level]
	f.Rate = step * p.clock.rate
	f.Message = p.message
	p.frame.Frame = f
	return err
}

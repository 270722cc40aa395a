package live

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/epigpu/epigpu/internal/plan"
)

// A Player runs a Simulation on a goroutine of its own, so that a slow step never holds up the window. Its
// controls only queue their work, and may be called from any goroutine.
type Player struct {
	ctx        context.Context
	simulation *Simulation
	// given is the plan as it was given, and start is that of the last restart, without the edits made since.
	given, start *plan.Plan
	// chosen has the values that the user has given to parameters since then.
	chosen map[string]float64
	// held pauses the run without changing paused, while something else is shown.
	paused, held bool
	speedLevel   int
	// stepGoal is the time to which Step has asked a paused player to go.
	stepGoal float64
	pointed  *Site
	message  string
	clock    clock

	queue struct {
		sync.Mutex
		commands []func() error
	}
	// wake tells Play, if it is waiting, that there is a command or that a frame is wanted.
	wake chan struct{}

	// The frame is locked while it is drawn, which keeps its texture and grid as they are.
	frame struct {
		sync.Mutex
		Frame
	}
	frameWanted, wantsPause atomic.Bool
	// frameStale says that something has happened since the frame was made.
	frameStale bool
	// unanswered says that a control has been used since then. Its frame comes before any further step.
	unanswered bool
	// nextFrame is when a run that is behind its clock may stop for a frame again.
	nextFrame time.Time
	notify    func()
}

// NewPlayer sets a simulation up. It will play until the context ends, and call notify whenever there is a new frame.
func NewPlayer(ctx context.Context, setup Setup, paused bool, notify func()) (*Player, error) {
	simulation, err := NewSimulation(ctx, setup)
	if err != nil {
		return nil, err
	}
	p := &Player{
		ctx:        ctx,
		simulation: simulation,
		given:      setup.Plan,
		start:      setup.Plan,
		chosen:     map[string]float64{},
		paused:     paused,
		speedLevel: startLevel(setup.Plan),
		wake:       make(chan struct{}, 1),
		notify:     notify,
	}
	p.wantsPause.Store(paused)
	if err := p.publish(); err != nil {
		simulation.Close()
		return nil, err
	}
	return p, nil
}

// View calls look with the latest frame, which is valid only during the call.
func (p *Player) View(look func(*Frame)) {
	p.frame.Lock()
	defer p.frame.Unlock()
	p.frame.WantsPause = p.wantsPause.Load()
	look(&p.frame.Frame)
}

// RequestFrame asks for a new frame as soon as there is something new. A frame costs the run a little time.
func (p *Player) RequestFrame() {
	wasWanted := p.frameWanted.Swap(true)
	if !wasWanted {
		p.wakeUp()
	}
}

func (p *Player) wakeUp() {
	select {
	case p.wake <- struct{}{}:
	default: // Play has been told already.
	}
}

// enqueue has Play run a command. If the command fails, Play ends.
func (p *Player) enqueue(command func() error) {
	p.queue.Lock()
	p.queue.commands = append(p.queue.commands, command)
	p.queue.Unlock()
	p.wakeUp()
}

// Play runs until the context ends or a back end fails. It returns the plan of what was last watched, with
// its edits and its length.
func (p *Player) Play() (*plan.Plan, error) {
	defer p.notify()
	for {
		if err := p.runCommands(); err != nil {
			return nil, err
		}
		if p.ctx.Err() != nil {
			return p.watchedPlan(), nil
		}
		if p.unanswered {
			if err := p.publishIfDue(true); err != nil {
				return nil, err
			}
		}
		wait, err := p.advance()
		if err != nil {
			return nil, err
		}
		if err := p.publishIfDue(wait > 0); err != nil {
			return nil, err
		}
		if wait > 0 {
			select {
			case <-p.ctx.Done():
			case <-p.wake:
			case <-time.After(wait):
			}
		}
	}
}

// Close releases the run, once Play has returned and no frame is needed any more.
func (p *Player) Close() { p.simulation.Close() }

// watchedPlan returns the plan with its edits. It keeps a length that the user chose, even if less was watched.
func (p *Player) watchedPlan() *plan.Plan {
	if p.simulation.ignoresLength() {
		return p.simulation.planSoFar()
	}
	return p.simulation.Plan
}

// runCommands empties the queue.
func (p *Player) runCommands() error {
	p.queue.Lock()
	commands := p.queue.commands
	p.queue.commands = nil
	p.queue.Unlock()
	for _, command := range commands {
		p.frameStale = true
		if err := command(); err != nil {
			return err
		}
	}
	return nil
}

// advance makes the steps that are due. If there are none, it returns how long to wait.
func (p *Player) advance() (wait time.Duration, err error) {
	const untilWoken = time.Hour
	s := p.simulation
	if s.Ended() || p.held || p.paused && s.time() >= p.stepGoal {
		return untilWoken, nil
	}
	goal := p.stepGoal
	if !p.paused {
		steps, wait := p.clock.due(time.Now(), speeds[p.speedLevel])
		if wait > 0 {
			return wait, nil
		}
		goal = s.timeAfter(steps)
	}
	before, stepLength := s.time(), s.stepLength()
	err = s.AdvanceToward(p.ctx, goal)
	passed := s.time() - before
	p.clock.spend(time.Now(), passed/stepLength, passed)
	p.frameStale = true
	return 0, err
}

// publishIfDue makes a new frame if one is wanted and there is something new. A run with no time to spare spends a
// fifth of its time on frames at most. The layout of a graph moves by one step a frame.
func (p *Player) publishIfDue(hasTimeToSpare bool) error {
	positions := p.simulation.positions
	if positions.moving() {
		p.frameStale = true
	}
	began := time.Now()
	canAfford := hasTimeToSpare || began.After(p.nextFrame)
	if !p.frameStale || !canAfford {
		return nil
	}
	wasWanted := p.frameWanted.Swap(false)
	if !wasWanted {
		return nil
	}
	if positions.moving() {
		positions.step()
	}
	p.frameStale, p.unanswered = false, false
	err := p.publish()
	p.nextFrame = began.Add(5 * time.Since(began))
	return err
}

// publish replaces the frame, and tells the window.
func (p *Player) publish() error {
	p.frame.Lock()
	err := p.replaceFrame()
	p.frame.Unlock()
	p.notify()
	return err
}

// replaceFrame must be called with the frame locked.
func (p *Player) replaceFrame() error {
	f, err := p.simulation.Frame()
	if err == nil && p.pointed != nil {
		f.Pointed, err = p.simulation.describe(*p.pointed)
	}
	stepLength := p.simulation.stepLength()
	f.Number = p.frame.Number + 1
	f.Paused = p.paused
	f.Speed = stepLength * speeds[p.speedLevel]
	f.Rate = p.clock.rate
	f.Usual = p.usualValues()
	f.Message = p.message
	p.frame.Frame = f
	return err
}

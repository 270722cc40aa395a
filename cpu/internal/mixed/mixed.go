// Package mixed has the CPU's engine for one well-mixed population in continuous time. It has no reference.
package mixed

import (
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// mixed is Gillespie's direct method: the time to the next event is exponential at the sum of all rates,
// and which event it is goes by their sizes.
type mixed struct {
	plan  *plan.Plan
	draws *sampling.Draws
	engine.Timeline
	run int
	// counts has the compartments, and then a 1 that stands for the cause of a spontaneous event.
	counts [2 * planes.MaxStates]float64
	whole  []int64
	events []event
	phase  *plan.Phase // nil after an edit
	// The draws for the coming events. The one at next is used up only when its event happens.
	waits, picks [2 * sampling.Blocks]float64
	next         int
	// last is the time of the last event, or of the start of the phase.
	last   float64
	record ensemble.Record
}

type event struct {
	// rate is for each pair of people. The event has the part above..below of the sum of all rates, and a
	// recent share of it lay below share.
	rate, above, below, share float64
	from, to                  uint8
	by                        uint16
	// What it adds to the cases, the infected and those who transmit.
	cases, infected, transmitting int64
}

// New returns the engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return &mixed{plan: p, whole: make([]int64, len(p.Compartments)), draws: sampling.New(m.Kernels)}, nil
}

func (e *mixed) Start(run int, into *ensemble.Totals) error {
	p := e.plan
	e.run = run
	e.phase = nil
	e.counts[copy(e.counts[:], p.Mixing.Start)] = 1
	e.draws.Start(p.Stream(run), random.Event)
	e.next = len(e.waits)
	e.Timeline.Start(p, e.wholeCounts(), into.Columns != 0)
	return nil
}

func (e *mixed) wholeCounts() []int64 {
	for c := range e.whole {
		e.whole[c] = int64(e.counts[c])
	}
	return e.whole
}

func (e *mixed) topUp() {
	if e.next == len(e.waits) {
		copy(e.waits[:], e.draws.Exponentials(len(e.waits)))
		e.draws.Uniforms(&e.picks)
		e.next = 0
	}
}

func (e *mixed) usePhase(phase *plan.Phase) {
	p := e.plan
	e.phase = phase
	e.events = e.events[:0]
	e.last = e.Timeline.Time
	if e.last > 0 {
		e.topUp()
		e.next++ // that wait is known to have been too long for the old rates
	}
	for _, t := range p.Disease.Terms(phase) {
		next := event{rate: t.Rate, from: uint8(t.From), to: uint8(t.To), by: uint16(len(p.Compartments))}
		next.infected, next.transmitting = e.Effect(t.From, t.To)
		if t.IsCase {
			next.cases = 1
		}
		if t.By != plan.Spontaneous {
			next.by = uint16(t.By)
			if !p.Mixing.Density {
				next.rate /= float64(p.Population)
			}
		}
		e.events = append(e.events, next)
	}
}

func (e *mixed) Advance(until float64, untilEnd bool) error {
	phase, stop := e.plan.Disease.PhaseFrom(e.Timeline.Time)
	if e.phase == nil || phase.Start != e.phase.Start {
		e.usePhase(phase)
	}
	stop = min(stop, until)
	for turns := 0; turns < 1<<13 && (e.Infected > 0 || !untilEnd); turns++ {
		e.topUp()
		coming := e.proceed(min(stop, e.NextSample()))
		e.AdvanceClock(max(e.last, e.Timeline.Time))
		e.Set(e.wholeCounts())
		if !(coming <= stop) {
			e.AdvanceClock(stop)
			break
		} else if coming > e.NextSample() {
			e.AdvanceClock(coming)
		}
	}
	return e.Err()
}

// proceed makes events up to a time, or until the draws run out or the infection comes or goes. It returns
// the time of the next event if that is what stopped it, and else 0.
//
// Choosing an event by the rates that the one before has just changed would make each wait for the last. So
// it is guessed from recent rates, and the present ones only confirm that, which a processor can run ahead of.
func (e *mixed) proceed(until float64) (coming float64) {
	events := e.events
	counts := &e.counts
	now := e.last
	infected := e.Infected
	transmitting := e.Transmitting
	for ; e.next < len(e.waits); e.next++ {
		pick := e.picks[e.next]
		guess := 0
		total := 0.0
		for i := range events {
			one := &events[i]
			one.above = total
			total += one.rate * counts[one.from] * counts[one.by%uint16(len(counts))]
			one.below, guess = total, guess+simd.Before(one.share, pick)
		}
		coming = now + e.waits[e.next]/total
		if !(coming <= until) {
			e.last = now
			return coming
		}
		happens := &events[min(guess, len(events)-1)]
		pick *= total
		if pick < happens.above || pick >= happens.below {
			for i := range slices.Backward(events) {
				events[i].share = events[i].below / total
				if pick < events[i].below {
					happens = &events[i]
				}
			}
		}
		counts[happens.from]--
		counts[happens.to]++
		now, e.Cases = coming, e.Cases+happens.cases
		transmitting += happens.transmitting
		e.ObservePrevalence(transmitting, now)
		infected += happens.infected
		if (infected == 0) != (e.Infected == 0) {
			e.next++
			break
		}
	}
	e.last = now
	return 0
}

func (e *mixed) Time() float64     { return e.Timeline.Time }
func (e *mixed) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *mixed) Over() bool        { return e.Infected == 0 }
func (*mixed) Close()              {}

func (e *mixed) Read(into *engine.State) error {
	into.Counts = e.Counts()
	return nil
}

func (e *mixed) Follow(p *plan.Plan) error {
	e.plan, e.phase = p, nil
	e.Timeline.Follow(p)
	return nil
}

func (e *mixed) Finish(into *ensemble.Totals) error {
	e.Record(e.run, ensemble.HashFloats(e.counts[:len(e.plan.Compartments)]), &e.record)
	into.Add(&e.record)
	return nil
}

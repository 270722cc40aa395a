// Package mixed has the CPU's engine for one well-mixed population in continuous time, which is Gillespie's direct
// method. It has no reference.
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

// directMethod is Gillespie's direct method. The time to the next event is exponential at the sum of the propensities of
// all reactions, and the event is each reaction in proportion to its propensity.
type directMethod struct {
	plan  *plan.Plan
	draws *sampling.Draws
	engine.Timeline
	run int
	// counts has the compartments, and then a 1 that stands for the cause of a spontaneous reaction. Its length is a power
	// of 2, so that an index modulo it needs no check of bounds.
	counts [2 * planes.MaxStates]float64
	// integerCounts is a buffer for the compartments, as the Timeline takes them.
	integerCounts []int64
	// reactions are those of phase, which is nil after the start or an edit.
	reactions []reaction
	phase     *plan.Phase
	// Each coming event has an exponential draw for its time, and a uniform one for its reaction. The pair at nextDraw is
	// used up only when its event happens, so that a pause changes nothing.
	exponentials, uniforms [sampling.BatchSize]float64
	nextDraw               int
	// lastEventTime is the time of the last event, or of the start of the phase if that is later.
	lastEventTime float64
	record        ensemble.Record
}

// A reaction moves one person from a compartment to another.
type reaction struct {
	// The propensity is rate times the count in from, times the count in by.
	rate float64
	// The reaction has the part from lower up to upper of the sum of all propensities.
	lower, upper float64
	// recentUpperShare is upper over that sum, as it was when a guess last failed.
	recentUpperShare float64
	from, to         uint8
	by               uint16
	// These are what the reaction adds to the cases, to the infected and to those who transmit.
	cases, infected, transmitting int64
}

// New returns the engine.
func New(m machine.Machine, p *plan.Plan, _ ensemble.Schema) (engine.Run, error) {
	return &directMethod{plan: p, integerCounts: make([]int64, len(p.Compartments)), draws: sampling.New(m.Kernels)}, nil
}

func (e *directMethod) Start(run int, listed *ensemble.Totals) error {
	p := e.plan
	e.run = run
	e.phase = nil
	compartments := copy(e.counts[:], p.Mixing.Start)
	e.counts[compartments] = 1
	e.draws.Start(p.Stream(run), random.Event)
	e.nextDraw = sampling.BatchSize
	e.Timeline.Start(p, e.countsAsIntegers(), listed.Columns != 0)
	return nil
}

func (e *directMethod) countsAsIntegers() []int64 {
	for c := range e.integerCounts {
		e.integerCounts[c] = int64(e.counts[c])
	}
	return e.integerCounts
}

// refillDraws makes the next batch of draws, if the last is used up.
func (e *directMethod) refillDraws() {
	if e.nextDraw == sampling.BatchSize {
		copy(e.exponentials[:], e.draws.Exponentials(sampling.BatchSize))
		e.draws.Uniforms(&e.uniforms)
		e.nextDraw = 0
	}
}

// enterPhase takes up the rates that hold from now on.
func (e *directMethod) enterPhase(phase *plan.Phase) {
	p := e.plan
	e.phase = phase
	e.lastEventTime = e.Timeline.Time
	if e.lastEventTime > 0 {
		// The pending exponential draw is known to have been too long for the old rates, so it is no longer a fair one.
		e.refillDraws()
		e.nextDraw++
	}
	e.reactions = e.reactions[:0]
	for _, t := range p.Disease.Terms(phase) {
		r := reaction{rate: t.Rate, from: uint8(t.From), to: uint8(t.To), by: uint16(len(p.Compartments))}
		r.infected, r.transmitting = e.Effect(t.From, t.To)
		if t.IsCase {
			r.cases = 1
		}
		if t.By != plan.Spontaneous {
			r.by = uint16(t.By)
			if !p.Mixing.Density {
				r.rate /= float64(p.Population)
			}
		}
		e.reactions = append(e.reactions, r)
	}
}

func (e *directMethod) Advance(until float64, untilEnd bool) error {
	const batchesPerAdvance = 1 << 13
	phase, phaseEnd := e.plan.Disease.PhaseFrom(e.Timeline.Time)
	if e.phase == nil || phase.Start != e.phase.Start {
		e.enterPhase(phase)
	}
	stop := min(phaseEnd, until)
	for range batchesPerAdvance {
		if untilEnd && e.Over() {
			break
		}
		e.refillDraws()
		pending := e.fireEvents(min(stop, e.NextSample()))
		e.AdvanceClock(max(e.lastEventTime, e.Timeline.Time))
		e.Set(e.countsAsIntegers())
		if !(pending <= stop) {
			e.AdvanceClock(stop)
			break
		}
		if pending > e.NextSample() {
			e.AdvanceClock(pending)
		}
	}
	return e.Err()
}

// fireEvents makes events up to a time, or until the batch of draws runs out, or the infection dies out or returns. If
// it stops at an event that is too late, it returns the time of that event, which is infinite or NaN if nothing can
// happen. Otherwise it returns 0.
//
// Choosing a reaction by the propensities that the last event has just changed would make each event wait for the one
// before. So the reaction is guessed from recent propensities, and the present ones only confirm the guess, which a
// processor can run ahead of.
func (e *directMethod) fireEvents(until float64) (pending float64) {
	reactions := e.reactions
	counts := &e.counts
	now := e.lastEventTime
	infected := e.Infected
	transmitting := e.Transmitting
	for ; e.nextDraw < sampling.BatchSize; e.nextDraw++ {
		uniform := e.uniforms[e.nextDraw]
		guess := 0
		total := 0.0
		for i := range reactions {
			r := &reactions[i]
			r.lower = total
			total += r.rate * counts[r.from] * counts[r.by%uint16(len(counts))]
			r.upper = total
			guess += simd.Before(r.recentUpperShare, uniform)
		}
		time := now + e.exponentials[e.nextDraw]/total
		if !(time <= until) {
			e.lastEventTime = now
			return time
		}
		chosen := &reactions[min(guess, len(reactions)-1)]
		point := uniform * total
		if point < chosen.lower || point >= chosen.upper {
			for i := range slices.Backward(reactions) {
				reactions[i].recentUpperShare = reactions[i].upper / total
				if point < reactions[i].upper {
					chosen = &reactions[i]
				}
			}
		}
		now = time
		counts[chosen.from]--
		counts[chosen.to]++
		e.Cases += chosen.cases
		transmitting += chosen.transmitting
		e.ObservePrevalence(transmitting, now)
		infected += chosen.infected
		if (infected == 0) != (e.Infected == 0) {
			e.nextDraw++
			break
		}
	}
	e.lastEventTime = now
	return 0
}

func (e *directMethod) Time() float64     { return e.Timeline.Time }
func (e *directMethod) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *directMethod) Over() bool        { return e.Infected == 0 }
func (*directMethod) Close()              {}

func (e *directMethod) Read(into *engine.State) error {
	into.Counts = e.Counts()
	return nil
}

func (e *directMethod) Follow(p *plan.Plan) error {
	e.plan = p
	e.phase = nil
	e.Timeline.Follow(p)
	return nil
}

func (e *directMethod) Finish(into *ensemble.Totals) error {
	e.Record(e.run, ensemble.HashFloats(e.counts[:len(e.plan.Compartments)]), &e.record)
	into.Add(&e.record)
	return nil
}

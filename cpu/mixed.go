package cpu

import (
	"math"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/random"
)

// mixed is Gillespie's direct method: the time to the next event is exponential at the sum of all rates,
// and which event it is goes by their sizes.
type mixed struct {
	plan  *plan.Plan
	draws *draws
	engine.Timeline
	run int
	// counts has the compartments, and then a 1 that stands for the cause of a spontaneous event.
	counts [2 * 256]float64
	events []event
	phase  *plan.Phase // nil after an edit
	// next is the time of the coming event, at the rate total. It is NaN until it is drawn.
	next, total float64
	record      ensemble.Record
}

type event struct {
	rate, below float64 // for each pair of people; and the sum of the rates of this and all earlier events
	from, to    uint8
	by          uint16
	infects     int64
}

func newMixed(b backend, p *plan.Plan) (engine.Process, error) {
	return &mixed{plan: p, draws: newDraws(b.kernels)}, nil
}

func (e *mixed) Start(run int, into *ensemble.Totals) error {
	p := e.plan
	e.run, e.phase, e.counts[copy(e.counts[:], p.Mixing.Start)] = run, nil, 1
	e.draws.start(p.Stream(run), random.Event)
	e.Timeline.Start(p, wholeNumbers(p.Mixing.Start), into.Columns != 0)
	return nil
}

func wholeNumbers(counts []float64) []int64 {
	whole := make([]int64, len(counts))
	for i, count := range counts {
		whole[i] = int64(count)
	}
	return whole
}

func (e *mixed) usePhase(phase *plan.Phase) {
	p := e.plan
	e.phase, e.events, e.next = phase, e.events[:0], math.NaN()
	for _, t := range p.Disease.Terms(phase) {
		next := event{rate: t.Rate, from: uint8(t.From), to: uint8(t.To), by: uint16(len(p.Compartments))}
		if t.By != plan.Spontaneous {
			if next.by, next.infects = uint16(t.By), 1; !p.Mixing.Density {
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
	events, counts, next, total := e.events, &e.counts, e.next, e.total
	for left := 1 << 20; left > 0 && (e.Infected > 0 || !untilEnd); left-- {
		if math.IsNaN(next) {
			total = 0
			for i := range events {
				total += events[i].rate * counts[events[i].from] * counts[events[i].by&511]
				events[i].below = total
			}
			next = e.Timeline.Time + e.draws.exponential()/total
		}
		if !(next <= stop) {
			e.Reach(stop)
			break
		}
		// Counting the sums passed takes no branch. The draw is below the total, so the last never is.
		chosen, drawn := 0, e.draws.uniform()*total
		for i := range len(events) - 1 {
			chosen += int(1 - math.Float64bits(drawn-events[i].below)>>63)
		}
		happens := &events[chosen]
		counts[happens.from]--
		counts[happens.to]++
		e.Reach(next)
		e.Move(int(happens.from), int(happens.to), 1)
		e.Cases, next = e.Cases+happens.infects, math.NaN()
	}
	e.next, e.total = next, total
	return nil
}

func (e *mixed) Time() float64     { return e.Timeline.Time }
func (e *mixed) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *mixed) Over() bool        { return e.Infected == 0 }
func (*mixed) Close()              {}

func (e *mixed) Follow(p *plan.Plan) error {
	e.plan, e.phase = p, nil
	e.Timeline.Follow(p)
	return nil
}

func (e *mixed) Finish(into *ensemble.Totals) error {
	e.Record(e.run, hashFloats(e.counts[:len(e.plan.Compartments)]), &e.record)
	into.Add(&e.record)
	return nil
}

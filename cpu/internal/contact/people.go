package contact

import (
	"cmp"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/codec"
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// people is the engine.Run of contact. It holds what all its schemes share: the states, the clock,
// the edits and the outputs. A scheme only decides who moves when.
type people struct {
	plan   *plan.Plan
	graph  *plan.Graph
	scheme scheme
	draws  *sampling.Draws
	engine.Timeline
	engine.Painter
	rule *contact.Rule

	run    int
	states []uint8
	// ends holds when each one's stay ends: never, or NaN if that has yet to be drawn.
	ends    []float64
	weights []float32 // by edge, if they are drawn for each run
	rates   rates
	// stale says that an edit has made the scheme's schedule wrong. It is remade only when time goes on,
	// so that it does not matter how many edits there were.
	stale bool

	into     *ensemble.Totals
	infected []bool // ever, if the totals list nodes
	placer   plan.Placer
	record   ensemble.Record
}

// A scheme moves people.
type scheme interface {
	// schedule plans everything afresh from the present states.
	schedule()
	// proceed makes events up to a time, at most so many, and stops early if untilEnd and no infection is
	// left. It reports whether it ran out of events before that time.
	proceed(until float64, events int, untilEnd bool) bool
	// save lists its own part of a checkpoint, and header names the format of the whole.
	header() engine.Header
	save(*codec.Codec)
}

func (e *people) Start(run int, into *ensemble.Totals) error {
	p := e.plan
	e.run = run
	e.into = into
	e.stale = true
	e.Painter = engine.Painter{}
	e.drawWeights()
	e.draws.Start(p.Stream(run), random.Event)
	simd.Fill(e.states, p.Nodes.Background)
	simd.Fill(e.ends, math.NaN())
	counts := make([]int64, len(p.Compartments))
	counts[p.Nodes.Background] = int64(p.Population)
	if into.Nodes != 0 {
		e.infected = append(e.infected[:0], make([]bool, p.Population)...)
	}
	placements := e.placer.Place(p, run)
	for _, placed := range placements {
		e.states[placed.Node] = placed.State
		counts[p.Nodes.Background]--
		counts[placed.State]++
	}
	e.Timeline.Start(p, counts, into.Columns != 0)
	for _, placed := range placements {
		if slices.Contains(p.Cases, int(placed.State)) {
			e.noteInfection(placed.Node, nobody)
		}
	}
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *people) drawWeights() {
	c := e.rule
	if !c.Shuffled && !c.Exponential {
		return
	}
	edgeOf := e.rule.EdgeOf
	if e.weights == nil {
		e.weights = make([]float32, len(edgeOf)/2)
	}
	e.draws.Start(e.plan.Stream(e.run), random.Weights)
	if c.Exponential {
		for edge := range e.weights {
			e.weights[edge] = float32(c.Scale * e.draws.Exponential())
		}
		return
	}
	for i, edge := range edgeOf {
		e.weights[edge] = float32(c.Scale * c.Weights[i])
	}
	e.draws.Shuffle(len(e.weights), func(i, j int) { e.weights[i], e.weights[j] = e.weights[j], e.weights[i] })
}

// meetingRate returns that of entry i of the graph's Neighbors.
func (e *people) meetingRate(i uint32) float64 {
	switch c := e.rule; {
	case e.weights != nil:
		return float64(e.weights[e.rule.EdgeOf[i]])
	case c.Weights != nil:
		return c.Scale * c.Weights[i]
	default:
		return c.Scale
	}
}

// Paint implements engine.Canvas.
func (e *people) Paint(paint plan.Paint) error {
	for _, node := range paint.Nodes {
		from := int(e.states[node])
		if from == paint.Compartment {
			continue
		}
		e.Move(from, paint.Compartment, 1)
		e.states[node] = paint.State
		e.ends[node] = math.NaN()
		e.stale = true
		if paint.MakesCase(from) {
			e.Cases++
			e.noteInfection(node, nobody)
		}
	}
	return nil
}

// refresh takes up the present phase. What is left of a stay shrinks as its rate grows.
func (e *people) refresh() {
	phase, _ := e.plan.Disease.PhaseFrom(e.Timeline.Time)
	old, now := e.rates, e.Timeline.Time
	if phase != old.phase {
		e.rates = newRates(e.plan, phase)
	}
	ends, leaving := e.ends[:len(e.states)], e.rates.leaving
	for v, c := range e.states {
		switch rate := leaving[c]; {
		case rate == 0 || e.rule.TimeStep != 0:
			ends[v] = math.Inf(1)
		case math.IsNaN(ends[v]) || math.IsInf(ends[v], 1):
			ends[v] = now + sojourn(e.draws, e.rule.Sojourns[c])/rate
		case rate != old.leaving[c]:
			ends[v] = now + (ends[v]-now)*old.leaving[c]/rate
		}
	}
	e.scheme.schedule()
	e.stale = false
}

func (e *people) Advance(until float64, untilEnd bool) error {
	phase, stop := e.plan.Disease.PhaseFrom(e.Timeline.Time)
	if e.stale || phase.Start != e.rates.phase.Start {
		e.refresh()
	}
	stop = min(stop, until, e.NextPaint(e.plan))
	if e.scheme.proceed(stop, eventsPerAdvance, untilEnd) {
		e.AdvanceClock(stop)
		if err := e.ApplyPaints(e.plan, stop, e); err != nil {
			return err
		}
	}
	return cmp.Or(e.Err(), reserveInfections(e.into))
}

// leave ends a stay by one of its exits.
func (e *people) leave(v int32) {
	c := e.states[v]
	taken := e.rates.exits[c][e.draws.Pick(e.rates.exitRates[c], e.rates.leaving[c])]
	e.enter(v, taken.to)
	if taken.isCase {
		e.Cases++
		e.noteInfection(v, nobody)
	}
}

// infect makes a meeting transmit, by one of the ways in which it can.
func (e *people) infect(v, by int32) {
	ways := &e.rates.meetings[e.states[by]][e.states[v]]
	e.enter(v, ways.to[e.draws.Pick(ways.chances, ways.chance)])
	e.Cases++
	e.noteInfection(v, by)
}

func (e *people) enter(v int32, c uint8) {
	e.Move(int(e.states[v]), int(c), 1)
	e.states[v], e.ends[v] = c, math.Inf(1)
	if e.rates.leaving[c] > 0 && e.rule.TimeStep == 0 {
		e.ends[v] = e.Timeline.Time + sojourn(e.draws, e.rule.Sojourns[c])/e.rates.leaving[c]
	}
}

func (e *people) noteInfection(v, by int32) {
	if e.into.Events {
		e.into.Tables.Events = append(e.into.Tables.Events, ensemble.Event{Run: int64(e.run), Time: plan.ToFixed(e.Timeline.Time), Node: v, By: by})
	}
	if e.into.Nodes != 0 && !e.infected[v] {
		e.infected[v] = true
		e.into.Node[v].Add(1, uint64(plan.ToFixed(e.Timeline.Time)))
	}
}

func (e *people) Time() float64     { return e.Timeline.Time }
func (e *people) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *people) Over() bool        { return e.Infected == 0 }
func (*people) Close()              {}

func (e *people) Read(into *engine.State) error {
	into.Nodes = e.states
	return nil
}

func (e *people) Follow(p *plan.Plan) error {
	e.stale = e.stale || len(p.Paints) == len(e.plan.Paints) // it is a change
	e.plan = p
	e.Timeline.Follow(p)
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *people) Finish(into *ensemble.Totals) error {
	e.Record(e.run, xxhash.Sum64(e.states), &e.record)
	into.Add(&e.record)
	return nil
}

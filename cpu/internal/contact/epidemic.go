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

// epidemic is the engine.Run of the tuned engine and of the stepwise one. It holds the states of the nodes, the clock,
// the edits and the outputs. Its algorithm decides only who moves when. The reference uses none of it.
type epidemic struct {
	plan      *plan.Plan
	graph     *plan.Graph
	algorithm algorithm
	draws     *sampling.Draws
	engine.Timeline
	engine.Painter
	rule *contact.Rule

	run    int
	states []uint8
	// sojournEnds has the time at which each node leaves its compartment by itself. That is infinite if it never does,
	// and infinite or NaN if it has yet to be drawn.
	sojournEnds []float64
	touched     touchedNodes
	// drawnWeights has the weight of each edge, if weights are drawn for each run.
	drawnWeights []float32
	rates        rates
	// stale says that an edit has made the algorithm's schedule wrong. The schedule is made again only when time goes on,
	// so that the number of edits at one time does not change the draws.
	stale bool

	// listed takes the infections as they happen. If it lists nodes, everInfected says which it has counted.
	listed       *ensemble.Totals
	everInfected []bool
	placer       plan.Placer
	record       ensemble.Record
}

// An algorithm chooses the events of an epidemic.
type algorithm interface {
	// scheduleAll discards the schedule, and makes one from the present states.
	scheduleAll()
	// fireEvents makes the events up to a time, and reports whether it reached that time. It stops short after
	// eventsPerAdvance events or, with untilEnd, when no infection is left.
	fireEvents(until float64, untilEnd bool) (reached bool)
	// header names the stored layout, and save lists the algorithm's own part of it.
	header() engine.Header
	save(*codec.Codec)
}

func (e *epidemic) Start(run int, listed *ensemble.Totals) error {
	p := e.plan
	e.run = run
	e.listed = listed
	e.stale = true
	e.Painter = engine.Painter{}
	e.drawWeights()
	e.draws.Start(p.Stream(run), random.Event)
	e.clearNodes()
	counts := make([]int64, len(p.Compartments))
	counts[p.Nodes.Background] = int64(p.Population)
	if listed.Nodes != 0 {
		e.everInfected = append(e.everInfected[:0], make([]bool, p.Population)...)
	}
	placements := e.placer.Place(p, run)
	for _, placed := range placements {
		e.states[placed.Node] = placed.State
		e.touched.add(placed.Node)
		counts[p.Nodes.Background]--
		counts[placed.State]++
	}
	e.Timeline.Start(p, counts, listed.Columns != 0)
	for _, placed := range placements {
		if slices.Contains(p.Cases, int(placed.State)) {
			e.listInfection(placed.Node, nobody)
		}
	}
	return e.ApplyPaints(p, e.Time(), e)
}

// clearNodes puts every node in the background state.
func (e *epidemic) clearNodes() {
	background := e.plan.Nodes.Background
	if e.touched.isAll() {
		simd.Fill(e.states, background)
		simd.Fill(e.sojournEnds, math.Inf(1))
	} else {
		for _, v := range e.touched.list {
			e.states[v] = background
			e.sojournEnds[v] = math.Inf(1)
		}
	}
	e.touched.clear()
}

// Paint implements engine.Canvas.
func (e *epidemic) Paint(paint plan.Paint) error {
	for _, node := range paint.Nodes {
		from := int(e.states[node])
		if from == paint.Compartment {
			continue
		}
		e.Move(from, paint.Compartment, 1)
		e.states[node] = paint.State
		e.sojournEnds[node] = math.NaN()
		e.touched.add(node)
		e.stale = true
		if paint.MakesCase(from) {
			e.Cases++
			e.listInfection(node, nobody)
		}
	}
	return nil
}

func (e *epidemic) Advance(until float64, untilEnd bool) error {
	phase, phaseEnd := e.plan.Disease.PhaseFrom(e.Timeline.Time)
	if e.stale || phase.Start != e.rates.phase.Start {
		e.reschedule(phase)
	}
	stop := min(phaseEnd, until, e.NextPaint(e.plan))
	reached := e.algorithm.fireEvents(stop, untilEnd)
	if reached {
		e.AdvanceClock(stop)
		if err := e.ApplyPaints(e.plan, stop, e); err != nil {
			return err
		}
	}
	return cmp.Or(e.Err(), reserveInfections(e.listed))
}

// reschedule takes up the rates of a phase, and schedules every event under them. What is left of a sojourn under way
// shrinks in proportion as its exit rate grows.
func (e *epidemic) reschedule(phase *plan.Phase) {
	oldRates := e.rates.totalExitRate
	if phase != e.rates.phase {
		e.rates = newRates(e.plan, phase)
	}
	now := e.Timeline.Time
	ends := e.sojournEnds[:len(e.states)]
	exitRates := e.rates.totalExitRate
	background := e.plan.Nodes.Background
	if exitRates[background] != 0 || e.rates.infectious[background] {
		e.touched.addAll()
	}
	for v := range e.touched.ascending() {
		c := e.states[v]
		rate := exitRates[c]
		switch {
		case rate == 0 || e.isStepwise():
			ends[v] = math.Inf(1)
		case math.IsNaN(ends[v]) || math.IsInf(ends[v], 1):
			ends[v] = now + drawSojournTime(e.draws, e.rule.Sojourns[c])/rate
		case rate != oldRates[c]:
			ends[v] = now + (ends[v]-now)*oldRates[c]/rate
		}
	}
	e.algorithm.scheduleAll()
	e.stale = false
}

// isStepwise reports whether the algorithm is the stepwise one, which has no sojourn times.
func (e *epidemic) isStepwise() bool { return e.rule.TimeStep != 0 }

// endSojourn moves a node through one of its exits, which it chooses in proportion to their rates.
func (e *epidemic) endSojourn(v int32) {
	c := e.states[v]
	chosen := e.draws.Categorical(e.rates.exitRates[c], e.rates.totalExitRate[c])
	exit := e.rates.exits[c][chosen]
	e.beginSojourn(v, exit.to)
	if exit.isCase {
		e.Cases++
		e.listInfection(v, nobody)
	}
}

// transmit makes one node infect another, by one of the infections that it can cause.
func (e *epidemic) transmit(infector, v int32) {
	pair := &e.rates.transmissions[e.states[infector]][e.states[v]]
	chosen := e.draws.Categorical(pair.probabilities, pair.probability)
	e.beginSojourn(v, pair.to[chosen])
	e.Cases++
	e.listInfection(v, infector)
}

// beginSojourn moves a node into a compartment, and draws when it will leave.
func (e *epidemic) beginSojourn(v int32, c uint8) {
	e.Move(int(e.states[v]), int(c), 1)
	e.states[v] = c
	e.touched.add(v)
	e.sojournEnds[v] = math.Inf(1)
	if e.rates.totalExitRate[c] > 0 && !e.isStepwise() {
		e.sojournEnds[v] = e.Timeline.Time + drawSojournTime(e.draws, e.rule.Sojourns[c])/e.rates.totalExitRate[c]
	}
}

// listInfection adds an infection to the table of who infected whom, and a node's first one to the table of nodes.
func (e *epidemic) listInfection(v, infector int32) {
	if e.listed.Events {
		infection := ensemble.Event{Run: int64(e.run), Time: plan.ToFixed(e.Timeline.Time), Node: v, By: infector}
		e.listed.Tables.Events = append(e.listed.Tables.Events, infection)
	}
	if e.listed.Nodes != 0 && !e.everInfected[v] {
		e.everInfected[v] = true
		e.listed.Node[v].Add(1, uint64(plan.ToFixed(e.Timeline.Time)))
	}
}

func (e *epidemic) Time() float64     { return e.Timeline.Time }
func (e *epidemic) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *epidemic) Over() bool        { return e.Infected == 0 }
func (*epidemic) Close()              {}

func (e *epidemic) Read(into *engine.State) error {
	into.Nodes = e.states
	return nil
}

func (e *epidemic) Follow(p *plan.Plan) error {
	// A plan with no new paint has gained a change.
	if len(p.Paints) == len(e.plan.Paints) {
		e.stale = true
	}
	e.plan = p
	e.Timeline.Follow(p)
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *epidemic) Finish(into *ensemble.Totals) error {
	e.Record(e.run, xxhash.Sum64(e.states), &e.record)
	into.Add(&e.record)
	return nil
}

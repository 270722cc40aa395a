package contact

import (
	"cmp"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// The methods in this file make the reference an engine.Run.

func (e *reference) Start(run int, listed *ensemble.Totals) error {
	p := e.plan
	e.run = run
	e.listed = listed
	e.stale = true
	e.Painter = engine.Painter{}
	if listed.Nodes != 0 {
		e.everInfected = make([]bool, p.Population)
	}
	e.drawWeights()
	e.draws.Start(p.Stream(run), random.ReferenceContact)

	for node := range e.states {
		e.states[node] = p.Nodes.Background
		e.sojournEnds[node] = math.NaN()
	}
	placements := e.placer.Place(p, run)
	for _, placed := range placements {
		e.states[placed.Node] = placed.State
	}
	counts := make([]int64, len(p.Compartments))
	for _, compartment := range e.states {
		counts[compartment]++
	}
	e.Timeline.Start(p, counts, listed.Columns != 0)
	for _, placed := range placements {
		if slices.Contains(p.Cases, int(placed.State)) {
			e.listInfection(placed.Node, nobody)
		}
	}
	return e.ApplyPaints(p, e.Time(), e)
}

func (e *reference) Advance(until float64, untilEnd bool) error {
	phase, phaseEnd := e.plan.Disease.PhaseFrom(e.Time())
	if e.stale || phase.Start != e.disease.phase.Start {
		e.enterPhase(phase)
		e.fillQueue()
		e.stale = false
	}
	stop := min(until, phaseEnd, e.NextPaint(e.plan))
	for range eventsPerAdvance {
		if untilEnd && e.Over() {
			break
		}
		if len(e.queue) > 0 && e.queue[0].time <= stop {
			e.fireFirstEvent()
			continue
		}
		e.AdvanceClock(stop)
		if err := e.ApplyPaints(e.plan, stop, e); err != nil {
			return err
		}
		break
	}
	return cmp.Or(e.Err(), reserveInfections(e.listed))
}

// Paint implements engine.Canvas. A node that the paint moves begins a new sojourn, and any other keeps its own.
func (e *reference) Paint(paint plan.Paint) error {
	for _, node := range paint.Nodes {
		before := int(e.states[node])
		if before == paint.Compartment {
			continue
		}
		e.Move(before, paint.Compartment, 1)
		e.states[node] = uint8(paint.Compartment)
		e.sojournEnds[node] = math.NaN()
		e.stale = true
		if paint.MakesCase(before) {
			e.Cases++
			e.listInfection(node, nobody)
		}
	}
	return nil
}

func (e *reference) Follow(p *plan.Plan) error {
	gainedPaint := len(p.Paints) != len(e.plan.Paints)
	if !gainedPaint {
		e.stale = true // The plan has gained a change.
	}
	e.plan = p
	e.Timeline.Follow(p)
	return e.ApplyPaints(p, e.Time(), e)
}

// listInfection adds an infection to the table of who infected whom, and a node's first one to the table of nodes.
func (e *reference) listInfection(node, infector int32) {
	now := plan.ToFixed(e.Time())
	if e.listed.Events {
		infection := ensemble.Event{Run: int64(e.run), Time: now, Node: node, By: infector}
		e.listed.Tables.Events = append(e.listed.Tables.Events, infection)
	}
	if e.listed.Nodes != 0 && !e.everInfected[node] {
		e.everInfected[node] = true
		e.listed.Node[node].Add(1, uint64(now))
	}
}

func (e *reference) Time() float64     { return e.Timeline.Time }
func (e *reference) Counts() []float64 { return engine.Floats(e.Timeline.Counts) }
func (e *reference) Over() bool        { return e.Infected == 0 }
func (*reference) Close()              {}

func (e *reference) Read(into *engine.State) error {
	into.Nodes = e.states
	return nil
}

func (e *reference) Finish(into *ensemble.Totals) error {
	e.Record(e.run, xxhash.Sum64(e.states), &e.record)
	into.Add(&e.record)
	return nil
}

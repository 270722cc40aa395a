package contact

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
)

func (e *epidemic) Header() engine.Header { return e.algorithm.header() }

// Save lists the parts of the layout, in their stored order. A stale schedule is stored like any other, but it is
// neither checked nor used, since the run makes a new one before it goes on.
func (e *epidemic) Save(c *codec.Codec) {
	if phase := engine.SavePhase(c, e.plan, e.rates.phase); phase != nil {
		e.rates = newRates(e.plan, phase)
	}
	e.Timeline.Save(c)
	e.draws.Save(c)
	c.Flag(&e.stale)
	codec.Values(c, &e.Painted)
	codec.Array(c, e.states)
	codec.Array(c, e.sojournEnds)
	if c.Reading() {
		e.touched.addAll()
	}
	engine.CheckStates(c, e.plan, e.states, e.Timeline.Counts)
	if c.Restoring() {
		c.Require(e.Painted == e.plan.PaintsBy(e.Time()), "the number of its paints")
		c.Require(e.validSojournEnds(), "the ends of its stays")
	}
	e.algorithm.save(c)
	saveInfections(c, e.plan, e.Time(), e.listed, e.everInfected)
}

// validSojournEnds reports whether each sojourn ends in the future, and has an exit to end by.
func (e *epidemic) validSojournEnds() bool {
	started := e.rates.phase != nil
	for v, end := range e.sojournEnds {
		switch {
		case e.stale && (math.IsNaN(end) || math.IsInf(end, 1)): // It has yet to be drawn.
		case !started || !(end >= e.Time()):
			return false
		case !math.IsInf(end, 1) && e.rates.totalExitRate[e.states[v]] == 0:
			return false
		}
	}
	return true
}

func (*nextReaction) header() engine.Header { return engine.ListedHeader("contact", 1) }

// save lists each node's next event. The queue follows from those.
func (e *nextReaction) save(c *codec.Codec) {
	for v := range e.nextEvents {
		codec.Values(c, &e.nextEvents[v].time)
		codec.Values(c, &e.nextEvents[v].infector)
	}
	if !c.Restoring() {
		return
	}
	if e.stale {
		simd.Fill(e.nextEvents, never)
		return
	}
	for v := range e.nextEvents {
		c.Require(e.validNextEvent(v), "its schedule of events")
	}
	if c.Restoring() {
		e.rebuildQueue()
	}
}

// validNextEvent reports whether a node's next event is the end of its sojourn, or else an earlier infection by a
// neighbor who can then cause it.
func (e *nextReaction) validNextEvent(v int) bool {
	next := e.nextEvents[v]
	if math.Signbit(next.time) { // The radix heap would take even -0 for the latest of times.
		return false
	}
	if next.infector == nobody {
		return math.Float64bits(next.time) == math.Float64bits(e.sojournEnds[v])
	}
	_, isNeighbor := slices.BinarySearch(e.graph.Of(v), next.infector)
	if !isNeighbor {
		return false
	}
	canTransmit := e.rates.transmissions[e.states[next.infector]][e.states[v]].probability > 0
	firstSojournEnd := min(e.sojournEnds[v], e.sojournEnds[next.infector])
	return canTransmit && e.Time() <= next.time && next.time < firstSojournEnd
}

func (*stepwise) header() engine.Header { return engine.ListedHeader("contact-stepwise", 1) }

// save lists the two sets for their order, on which the draws depend. Their members follow from the states.
func (e *stepwise) save(c *codec.Codec) {
	if c.Restoring() {
		e.scheduleAll()
	}
	codec.Values(c, &e.steps)
	isPresentStep := e.steps >= 0 && e.stepTime(e.steps) <= e.Time() && e.Time() <= e.stepTime(e.steps+1)
	c.Require(isPresentStep, "the number of its ticks")
	for _, set := range []*indexedSet{&e.infectious, &e.activeEdges} {
		order := set.members
		codec.Numbers(c, &order)
		if c.Restoring() && !e.stale {
			c.Require(set.reorder(order), "its lists of cases and edges")
		}
	}
}

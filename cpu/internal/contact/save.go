package contact

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
)

// These implement engine.Checkpointer. A stale schedule is stored like any other, but is neither checked nor
// used, since the run makes a new one before it goes on.

func (e *people) Header() engine.Header { return e.scheme.header() }

func (e *people) Save(c *codec.Codec) {
	if phase := engine.SavePhase(c, e.plan, e.rates.phase); phase != nil {
		e.rates = newRates(e.plan, phase)
	}
	e.Timeline.Save(c)
	e.draws.Save(c)
	c.Flag(&e.stale)
	codec.Values(c, &e.Painted)
	codec.Array(c, e.states)
	codec.Array(c, e.ends)
	engine.CheckStates(c, e.plan, e.states, e.Timeline.Counts)
	if c.Restoring() {
		c.Require(e.Painted == e.plan.PaintsBy(e.Time()), "the number of its paints")
		c.Require(e.validEnds(), "the ends of its stays")
	}
	e.scheme.save(c)
	saveInfections(c, e.plan, e.Time(), e.into, e.infected)
}

// validEnds reports whether each stay ends in the future, and has an exit to end by.
func (e *people) validEnds() bool {
	started := e.rates.phase != nil
	for v, end := range e.ends {
		switch {
		case math.IsNaN(end) && e.stale: // it has yet to be drawn
		case !started || !(end >= e.Time()):
			return false
		case !math.IsInf(end, 1) && e.rates.leaving[e.states[v]] == 0:
			return false
		}
	}
	return true
}

// entryOf returns the index, in the graph's Neighbors, of the edge between two numbers that may be no nodes.
func (e *people) entryOf(v, u int32) (entry uint32, found bool) {
	if !codec.Within(0, int32(len(e.states)-1), v, u) {
		return 0, false
	}
	at, found := slices.BinarySearch(e.graph.Of(int(v)), u)
	return e.graph.Starts[v] + uint32(at), found
}

func (*nextInfection) header() engine.Header { return engine.ListedHeader("contact", 1) }

func (e *nextInfection) save(c *codec.Codec) {
	for v := range e.due {
		codec.Values(c, &e.due[v].time)
		codec.Values(c, &e.due[v].by)
	}
	for v := 0; v < len(e.due) && c.Restoring() && !e.stale; v++ {
		c.Require(e.validDue(int32(v)), "its schedule of events")
	}
	if c.Restoring() && !e.stale {
		e.enqueue()
	}
}

// validDue reports whether a node's next event is the end of its stay, or else an earlier infection by a neighbor
// who can then cause it.
func (e *nextInfection) validDue(v int32) bool {
	next := e.due[v]
	if next.by == nobody {
		return math.Float64bits(next.time) == math.Float64bits(e.ends[v]) && !math.Signbit(next.time)
	}
	_, isNeighbor := e.entryOf(v, next.by)
	return isNeighbor && e.rates.meetings[e.states[next.by]][e.states[v]].chance > 0 &&
		next.time >= e.Time() && !math.Signbit(next.time) && next.time < min(e.ends[v], e.ends[next.by])
}

func (*stepwise) header() engine.Header { return engine.ListedHeader("contact-stepwise", 1) }

// save keeps the order of the bags. What is in them follows from the states.
func (e *stepwise) save(c *codec.Codec) {
	if c.Restoring() {
		e.schedule()
	}
	codec.Values(c, &e.ticks)
	c.Require(e.ticks >= 0 && e.tickTime(e.ticks) <= e.Time() && e.Time() <= e.tickTime(e.ticks+1), "the number of its ticks")
	for _, b := range []*bag{&e.cases, &e.edges} {
		order := b.items
		codec.Numbers(c, &order)
		if c.Restoring() && !e.stale {
			c.Require(b.reorder(order), "its lists of cases and edges")
		}
	}
}

// reorder puts the bag in an order, if that has the same numbers.
func (b *bag) reorder(order []int32) bool {
	if !slices.Equal(slices.Sorted(slices.Values(order)), slices.Sorted(slices.Values(b.items))) {
		return false
	}
	b.items = order
	for i, item := range order {
		b.at[item] = int32(i + 1)
	}
	return true
}

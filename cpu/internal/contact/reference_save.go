package contact

import (
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/format/codec"
)

func (*reference) Header() engine.Header { return engine.ListedHeader("contact-reference", 1) }

// Save lists the parts of the layout, in their stored order. A stale queue is stored like any other, but it is neither
// checked nor used, since the run makes a new one before it goes on.
func (e *reference) Save(c *codec.Codec) {
	if phase := engine.SavePhase(c, e.plan, e.disease.phase); phase != nil {
		e.disease = newReferenceDisease(e.plan, phase)
	}
	e.Timeline.Save(c)
	e.draws.Save(c)
	c.Flag(&e.stale)
	codec.Values(c, &e.Painted)
	codec.Array(c, e.states)
	codec.Array(c, e.sojournEnds)
	engine.CheckStates(c, e.plan, e.states, e.Timeline.Counts)
	if c.Restoring() {
		c.Require(e.Painted == e.plan.PaintsBy(e.Time()), "the number of its paints")
		c.Require(e.validSojournEnds(), "the ends of its stays")
	}
	codec.List(c, (*[]referenceEvent)(&e.queue), func(event *referenceEvent) {
		codec.Values(c, &event.time, &event.meetingRate)
		codec.Values(c, &event.node, &event.neighbor)
	})
	if c.Restoring() && !e.stale {
		valid := e.queueIsHeap() && e.queueHasEverySojournEnd() && e.queueHasOneMeetingPerEdge()
		c.Require(valid, "its schedule of events")
	}
	saveInfections(c, e.plan, e.Time(), e.listed, e.everInfected)
}

// validSojournEnds reports whether each sojourn ends in the future, and has an exit to end by.
func (e *reference) validSojournEnds() bool {
	for node, end := range e.sojournEnds {
		if math.IsNaN(end) && e.stale {
			continue // It has yet to be drawn.
		}
		if e.disease.phase == nil || !(end >= e.Time()) {
			return false
		}
		hasExit := e.disease.exits[e.states[node]].total != 0
		if !hasExit && !math.IsInf(end, 1) {
			return false
		}
	}
	return true
}

// queueIsHeap reports whether each event is of a node, at a finite time to come, and no earlier than its parent.
func (e *reference) queueIsHeap() bool {
	lastNode := int32(len(e.states) - 1)
	for i, event := range e.queue {
		if !codec.Within(e.Time(), math.MaxFloat64, event.time) || !codec.Within(0, lastNode, event.node) {
			return false
		}
		if i > 0 && e.queue.Less(i, (i-1)/2) {
			return false
		}
	}
	return true
}

// queueHasEverySojournEnd allows further ends, which are those of sojourns that an infection cut short.
func (e *reference) queueHasEverySojournEnd() bool {
	queued := make([]bool, len(e.sojournEnds))
	for _, event := range e.queue {
		if !event.isMeeting() && event.time == e.sojournEnds[event.node] {
			queued[event.node] = true
		}
	}
	for node, end := range e.sojournEnds {
		if !queued[node] && !math.IsInf(end, 1) {
			return false
		}
	}
	return true
}

// queueHasOneMeetingPerEdge also requires that each meeting is over an edge, and at that edge's rate.
func (e *reference) queueHasOneMeetingPerEdge() bool {
	// At a rate below this, the time of a meeting may have overflowed to never.
	const leastSureRate = 1e-300
	graph := e.plan.Graph
	queued := make([]bool, len(graph.Neighbors))
	for _, event := range e.queue {
		if !event.isMeeting() {
			continue
		}
		at, isEdge := slices.BinarySearch(graph.Of(int(event.node)), event.neighbor)
		if !isEdge || event.node > event.neighbor {
			return false
		}
		entry := graph.Starts[event.node] + uint32(at)
		if queued[entry] || event.meetingRate != e.weight(entry) {
			return false
		}
		queued[entry] = true
	}
	for node := range e.states {
		for entry := graph.Starts[node]; entry < graph.Starts[node+1]; entry++ {
			if int(graph.Neighbors[entry]) > node && e.weight(entry) > leastSureRate && !queued[entry] {
				return false
			}
		}
	}
	return true
}

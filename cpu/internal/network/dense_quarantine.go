package network

import (
	"iter"
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
)

// quarantine is the state of ring quarantine in all lanes. The neighbors of the triggers are the enclosed nodes, the set
// F. The susceptible neighbors of F that are not in F are the ring, which goes into quarantine. Both sets are found by
// a push, like two levels of a breadth-first search.
type quarantine struct {
	*network.Quarantine
	// quarantined marks the lanes in which a node is in quarantine.
	quarantined nodeField
	// releaseTimes has the time at which that ends, modulo a power of 2 that is above the length of a quarantine.
	releaseTimes nodeField
	// enclosed is F, and candidates is the neighbors of F. Both are empty between steps, except that the lines of the
	// candidates always include those with a node in quarantine, which must be visited for its release.
	enclosed, candidates frontier
	// These count only susceptible nodes.
	enclosedCount, quarantinedCount laneCounter
}

// A frontier marks some lanes of some nodes, and knows the lines in which they lie.
type frontier struct {
	nodeField
	lines lineSet
}

func newFrontier(nodes int) frontier {
	return frontier{nodeField: newNodeField(nodes, 1), lines: newLineSet(nodes)}
}

func newQuarantine(policy *network.Quarantine, nodes int) *quarantine {
	timeDigits := max(bits.Len(uint(policy.Steps)), 1)
	return &quarantine{
		Quarantine:   policy,
		quarantined:  newNodeField(nodes, 1),
		releaseTimes: newNodeField(nodes, timeDigits),
		enclosed:     newFrontier(nodes),
		candidates:   newFrontier(nodes),
	}
}

// reset releases everyone.
func (q *quarantine) reset() {
	clear(q.quarantined.Words)
	clear(q.candidates.lines)
}

// addNeighbors adds to a frontier the neighbors of the nodes of a batch, in the lanes that a mask marks.
func (e *dense) addNeighbors(b *batch, mask []uint64, into *frontier) {
	marks := into.Words
	lines := into.lines
	for i := range e.occupied(mask, e.live).all {
		runs := mask[i]
		neighbors := e.graph.Of(b.node(i))
		e.ringContacts += len(neighbors) * bits.OnesCount64(runs)
		for _, u := range neighbors {
			marks[u] |= runs
			lines[uint32(u)/lineNodes] = 1
		}
	}
}

// encloseTriggers finds the triggers of a batch, given its new states, and adds the neighbors of those that are traced
// to F.
func (e *dense) encloseTriggers(b *batch, states simd.Planes) {
	q := e.quarantine
	if e.time < q.Delay {
		return
	}
	triggers := e.find(b, e.sampler.classes[ordinary], states, e.sets.transmitting)
	if e.time > q.Delay && !q.Renew {
		infectiousBefore := e.find(b, e.moved, e.before, e.sets.transmitting)
		e.Exclude(triggers, infectiousBefore)
	}
	traced := e.sampler.try(&e.tracing, e.time)
	e.addNeighbors(b, traced, &q.enclosed)
}

// placeRings follows once F is complete. It puts the ring in quarantine, empties F, and writes each lane's numbers of
// susceptible nodes in quarantine and in F.
func (e *dense) placeRings(quarantined, enclosed []uint32) {
	q := e.quarantine
	q.enclosed.lines.eachBatch(&e.batch, func(b *batch) {
		inF := q.enclosed.gatherMask(b)
		susceptibleInF := e.moved[:b.words()]
		e.Intersect(susceptibleInF, inF, e.susceptible.gatherMask(b))
		e.countLanes(&q.enclosedCount, susceptibleInF)
		if q.Steps > 0 {
			e.addNeighbors(b, inF, &q.candidates)
		}
	})
	q.candidates.lines.eachBatch(&e.batch, func(b *batch) {
		e.countLanes(&q.quarantinedCount, e.updateQuarantine(b))
	})
	q.enclosed.lines.eachBatch(&e.batch, q.enclosed.erase)
	clear(q.enclosed.lines)
	*(*[lanes]uint32)(enclosed) = q.enclosedCount.take()
	*(*[lanes]uint32)(quarantined) = q.quarantinedCount.take()
	if !q.Endless {
		e.ringContacts += e.sumOfLive((*[lanes]uint32)(quarantined))
	}
}

// updateQuarantine ends and starts the quarantines of a batch, and returns the susceptible nodes that are then in one.
func (e *dense) updateQuarantine(b *batch) []uint64 {
	q := e.quarantine
	e.visitedLines += len(b.lines) / ringLinesPerVisit
	quarantined := q.quarantined.gatherMask(b)
	releaseTimes := q.releaseTimes.gather(b)
	susceptible := e.susceptible.gatherMask(b)
	if !q.Endless {
		released := e.moved[:b.words()]
		e.Match(released, quarantined, releaseTimes, e.time)
		e.Exclude(quarantined, released)
	}

	e.sampler.setPlaces(e.places.gatherMask(b))
	ring := e.sampler.classes[ordinary]
	e.Intersect(ring, q.candidates.gatherMask(b), susceptible)
	e.Exclude(ring, q.enclosed.gatherMask(b))
	complying := e.sampler.try(&e.compliance, e.time)
	e.Include(quarantined, complying)
	e.Assign(releaseTimes, complying, e.time+q.Steps)
	q.quarantined.scatter(b)
	q.releaseTimes.scatter(b)

	q.candidates.erase(b)
	quarantinedNodes := e.occupied(quarantined, e.live)
	for i, line := range b.lines {
		q.candidates.lines[line] = quarantinedNodes.anyInLine(i)
	}
	counted := e.moved[:b.words()]
	e.Intersect(counted, quarantined, susceptible)
	return counted
}

// clocks yields the clock of everyone who is in quarantine.
func (e *dense) clocks(yield func(clock) bool) {
	q := e.quarantine
	modulus := 1 << q.releaseTimes.Depth
	for v, node := range e.graph.Original {
		for runs := q.quarantined.Words[v]; runs != 0; runs &= runs - 1 {
			c := clock{node: node, lane: bits.TrailingZeros64(runs), left: 1}
			if !q.Endless {
				release := numberAt(q.releaseTimes.Planes, v, c.lane)
				c.left = int32((release - e.time) & (modulus - 1))
			}
			if !yield(c) {
				return
			}
		}
	}
}

// setClocks puts in quarantine those who have a clock, and nobody else.
func (e *dense) setClocks(clocks iter.Seq[clock]) {
	q := e.quarantine
	q.reset()
	for c := range clocks {
		v := int(e.graph.Rank[c.node])
		q.quarantined.Words[v] |= 1 << c.lane
		q.candidates.lines[v/lineNodes] = 1
		setNumberAt(q.releaseTimes.Planes, v, c.lane, e.time+int(c.left))
	}
}

package network

import (
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
)

// rings is the quarantine of 64 runs.
type rings struct {
	*network.Quarantine
	tracing, keeping odds
	// shielded marks the runs in which a node is in quarantine. releases has the last digits of the time at
	// which that ends: enough of them not to come round before.
	shielded, releases nodeField
	// The lines of ring also take in those with anybody shielded.
	front, ring           nodeMarks
	inFront, inQuarantine laneCounter
}

// nodeMarks marks some runs of some nodes.
type nodeMarks struct {
	nodeField
	lines lineSet
}

func newRings(q *network.Quarantine, n int) *rings {
	return &rings{
		Quarantine: q, tracing: newOdds(network.TracingDraw, q.Tracing, 0), keeping: newOdds(network.ComplianceDraw, q.Compliance, 0),
		shielded: newNodeField(n, 1), releases: newNodeField(n, max(bits.Len(uint(q.Steps)), 1)),
		front: nodeMarks{newNodeField(n, 1), newLineSet(n)}, ring: nodeMarks{newNodeField(n, 1), newLineSet(n)},
	}
}

func (r *rings) reset() {
	clear(r.shielded.Words)
	clear(r.ring.lines)
}

// around marks the neighbors of a batch's nodes, in some runs of each.
func (e *tuned) around(b *batch, from []uint64, into *nodeMarks) {
	marks, lines := into.Words, into.lines
	for i := range e.occupied(from, e.live).all {
		runs := from[i]
		for _, u := range e.graph.Of(b.node(i)) {
			marks[u] |= runs
			lines[uint32(u)/lineNodes] = 1
		}
	}
}

// trigger puts the neighbors of a batch's triggers in the front, which is F.
func (e *tuned) trigger(b *batch, states simd.Planes) {
	r, l := e.rings, &e.lottery
	if e.time < r.Delay {
		return
	}
	e.find(b, l.cases[0], states, e.transmitting)
	if e.time > r.Delay && !r.Renew {
		e.Exclude(l.cases[0], e.find(b, e.moved, e.before, e.transmitting))
	}
	e.around(b, l.try(&r.tracing, e.time), &r.front)
}

// placeRings is the rest of reference.placeRings.
func (e *tuned) placeRings(quarantined, enclosed []uint32) {
	r := e.rings
	r.front.lines.each(&e.batch, func(b *batch) {
		front, susceptible := r.front.runs(b), e.moved[:b.words()]
		e.Both(susceptible, front, e.atRisk.runs(b))
		e.tally(&r.inFront, susceptible)
		if r.Steps > 0 {
			e.around(b, front, &r.ring)
		}
	})
	r.ring.lines.each(&e.batch, func(b *batch) { e.tally(&r.inQuarantine, e.confine(b)) })
	r.front.lines.each(&e.batch, r.front.erase)
	clear(r.front.lines)
	*(*[64]uint32)(enclosed), *(*[64]uint32)(quarantined) = r.inFront.take(), r.inQuarantine.take()
}

// confine ends and starts the quarantines of a batch, and returns the susceptibles who are then in one.
func (e *tuned) confine(b *batch) []uint64 {
	r := e.rings
	l := &e.lottery
	marked := e.moved[:b.words()]
	shielded := r.shielded.runs(b)
	releases := r.releases.open(b)
	atRisk := e.atRisk.runs(b)
	if !r.Endless {
		e.Match(marked, shielded, releases, e.time)
		e.Exclude(shielded, marked)
	}
	l.seat(e.places.runs(b))
	e.Both(l.cases[0], r.ring.runs(b), atRisk)
	e.Exclude(l.cases[0], r.front.runs(b))
	kept := l.try(&r.keeping, e.time)
	e.Include(shielded, kept)
	e.Assign(releases, kept, e.time+r.Steps)
	r.shielded.close(b)
	r.releases.close(b)
	r.ring.erase(b)
	held := e.occupied(shielded, e.live)
	for i, line := range b.lines {
		r.ring.lines[line] = held.inLine(i)
	}
	e.Both(marked, shielded, atRisk)
	return marked
}

func (e *tuned) Clocks(lane int, into []int32) error {
	r := e.rings
	for v, node := range e.graph.Original {
		into[node] = int32(numberAt(r.shielded.Planes, v, lane))
		if !r.Endless {
			into[node] *= int32((numberAt(r.releases.Planes, v, lane) - e.time) & (1<<r.releases.Depth - 1))
		}
	}
	return nil
}

func (e *tuned) SetClocks(clocks []int32) error {
	r := e.rings
	r.reset()
	for v, node := range e.graph.Original {
		if left := int(clocks[node]); left > 0 {
			r.shielded.Words[v], r.ring.lines[v/lineNodes] = 1, 1
			setNumber(r.releases.Planes, v, e.time+left)
		}
	}
	return nil
}

package cpu

import (
	"math/bits"

	"github.com/epigpu/epigpu/internal/plan"
)

// rings is the quarantine of 64 runs.
type rings struct {
	policy *plan.Quarantine
	// clocks has, for each node, the steps of quarantine left in each run, a binary digit to a word.
	clocks []uint64
	digits int
	// shielded marks the runs in which a node's clock is running, and kept lists the nodes that have any.
	shielded              []uint64
	kept                  []int32
	triggers, front, ring nodeMarks
	// forgets says that nobody comes to be at risk again, so that others' clocks do not matter.
	forgets bool
}

// nodeMarks marks some runs of a few nodes.
type nodeMarks struct {
	runs  []uint64
	nodes []int32
	count int
}

func newNodeMarks(n int) nodeMarks {
	return nodeMarks{runs: make([]uint64, n), nodes: make([]int32, n+1)}
}

// mark marks some runs, of which there must be any, at each of some nodes.
func (m *nodeMarks) mark(nodes []int32, runs uint64) {
	marks, listed, count := m.runs, m.nodes, m.count
	for _, u := range nodes {
		before := marks[u]
		listed[count], marks[u], count = u, before|runs, count+1-some(before)
	}
	m.count = count
}

// some returns 1 if there are any runs, and else 0.
func some(runs uint64) int { return int((runs | -runs) >> 63) }

// ends returns the sum of the degrees of the marked nodes.
func (m *nodeMarks) ends(g *plan.Graph) (sum int) {
	for _, v := range m.nodes[:m.count] {
		sum += g.Degree(int(v))
	}
	return sum
}

// around marks the neighbors of the nodes marked in another set, which have so many ends. If those are many,
// it lists the nodes afterward, which also puts them in order.
func (m *nodeMarks) around(g *plan.Graph, from *nodeMarks, ends int) {
	marks, dense := m.runs, ends > len(m.runs)
	for _, v := range from.nodes[:from.count] {
		runs := from.runs[v]
		if !dense {
			m.mark(g.Of(int(v)), runs)
			continue
		}
		for _, u := range g.Of(int(v)) {
			marks[u] |= runs
		}
	}
	if dense {
		m.relist()
	}
}

func (m *nodeMarks) relist() {
	listed, count := m.nodes, 0
	for v, runs := range m.runs {
		listed[count], count = int32(v), count+some(runs)
	}
	m.count = count
}

func (m *nodeMarks) clear() {
	for _, v := range m.nodes[:m.count] {
		m.runs[v] = 0
	}
	m.count = 0
}

func newRings(q *plan.Quarantine, n int) *rings {
	digits := bits.Len(uint(q.Steps))
	return &rings{policy: q, clocks: make([]uint64, n*digits), digits: digits, shielded: make([]uint64, n), triggers: newNodeMarks(n), front: newNodeMarks(n), ring: newNodeMarks(n)}
}

func (r *rings) reset() {
	clear(r.clocks)
	clear(r.shielded)
	r.kept = r.kept[:0]
}

// tick runs the clocks down by a step.
func (r *rings) tick(atRisk []uint64) {
	still := 0
	for _, v := range r.kept {
		borrow, running, matters := r.shielded[v], uint64(0), ^uint64(0)
		if r.forgets {
			matters = atRisk[v]
		}
		clock := r.clocks[int(v)*r.digits:][:r.digits]
		for i, digit := range clock {
			clock[i], borrow = (digit^borrow)&matters, borrow&^digit
			running |= clock[i]
		}
		r.shielded[v], r.kept[still], still = running, v, still+some(running)
	}
	r.kept = r.kept[:still]
}

// confine starts the clocks of some runs of a node.
func (r *rings) confine(v int32, runs uint64) {
	if r.digits == 0 {
		return
	}
	if r.shielded[v] == 0 {
		r.kept = append(r.kept, v)
	}
	r.shielded[v] |= runs
	clock := r.clocks[int(v)*r.digits:][:r.digits]
	for i := range clock {
		clock[i] = clock[i]&^runs | runs&-uint64(r.policy.Steps>>i&1)
	}
}

// placeRings is plainNetwork.placeRings, going out from the triggers.
func (e *network) placeRings(quarantined, enclosed *[64]uint32) {
	q, g, l, atRisk := e.policy, e.plan.Graph, &e.lottery, e.atRisk.runs
	if l.lot.Step = uint32(e.time); !q.Endless {
		e.tick(atRisk)
	}
	l.open(plan.TracingDraw, q.Tracing, 0, func(v int32, runs uint64) { e.triggers.mark([]int32{v}, runs) })
	for state, members := range e.members {
		for i := 0; i < len(members) && e.transmitting[state] && (e.time == q.Delay || e.time > q.Delay && q.Renew); i++ {
			l.enter(members[i], members[i], e.in[state][members[i]]&e.live, 0)
		}
	}
	for _, m := range e.moves {
		if e.time > q.Delay && !q.Renew && e.transmitting[m.to] && !e.transmitting[m.from] {
			l.enter(m.node, m.node, m.runs, 0)
		}
	}
	l.draw()
	var inFront, inQuarantine laneCounter
	e.front.around(g, &e.triggers, e.triggers.ends(g))
	for _, v := range e.front.nodes[:e.front.count] {
		inFront.add(e.front.runs[v] & atRisk[v])
	}
	e.findRing()
	l.open(plan.KeepingDraw, q.Keeping, 0, e.confine)
	for _, v := range e.ring.nodes[:e.ring.count] {
		l.enter(v, v, e.ring.runs[v]&atRisk[v]&^e.front.runs[v], 0)
	}
	l.draw()
	e.triggers.clear()
	e.front.clear()
	e.ring.clear()
	for _, v := range e.kept {
		inQuarantine.add(e.shielded[v] & atRisk[v])
	}
	inFront.addTo(enclosed)
	inQuarantine.addTo(quarantined)
}

// findRing goes out from the front, or in from those who could be in the ring if that is less work.
func (e *network) findRing() {
	g, front, ring := e.plan.Graph, e.front.runs, &e.ring
	if ends := e.front.ends(g); ends < e.atRiskEnds/2+g.Nodes() {
		ring.around(g, &e.front, ends)
		return
	}
	for v, runs := range e.atRisk.runs {
		ring.nodes[ring.count], ring.count = int32(v), ring.count+some(runs&^front[v]&e.live)
	}
	for _, v := range ring.nodes[:ring.count] {
		var near uint64
		for _, u := range g.Of(int(v)) {
			near |= front[u]
		}
		ring.runs[v] = near
	}
}

func (r *rings) Clocks(lane int, into []int32) error {
	for v := range into {
		into[v] = 0
		for i, digit := range r.clocks[v*r.digits:][:r.digits] {
			into[v] |= int32(digit>>lane&1) << i
		}
	}
	return nil
}

func (r *rings) SetClocks(clocks []int32) error {
	r.reset()
	for v, left := range clocks {
		for i := range r.digits {
			r.clocks[v*r.digits+i] = uint64(left >> i & 1)
		}
		if left > 0 {
			r.shielded[v], r.kept = 1, append(r.kept, int32(v))
		}
	}
	return nil
}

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
	shielded    []uint64
	kept        []int32
	front, ring nodeMarks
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

// spread marks some runs, of which there must be any, at each of some nodes.
func (m *nodeMarks) spread(nodes []int32, runs uint64) {
	marks, listed, count := m.runs, m.nodes, m.count
	for _, u := range nodes {
		before := marks[u]
		if listed[count], marks[u] = u, before|runs; before == 0 {
			count++
		}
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
	return &rings{policy: q, clocks: make([]uint64, n*digits), digits: digits, shielded: make([]uint64, n), front: newNodeMarks(n), ring: newNodeMarks(n)}
}

func (r *rings) reset() {
	clear(r.clocks)
	clear(r.shielded)
	r.kept = r.kept[:0]
}

// tick runs the clocks down by a step.
func (r *rings) tick() {
	still := 0
	for _, v := range r.kept {
		borrow, running := r.shielded[v], uint64(0)
		clock := r.clocks[int(v)*r.digits:][:r.digits]
		for i, digit := range clock {
			clock[i], borrow = digit^borrow, borrow&^digit
			running |= clock[i]
		}
		if r.shielded[v], r.kept[still] = running, v; running != 0 {
			still++
		}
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
		e.tick()
	}
	l.open(plan.TracingDraw, q.Tracing, 0, func(v int32, runs uint64) { e.front.spread(g.Of(int(v)), runs) })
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
	for _, v := range e.front.nodes[:e.front.count] {
		e.ring.spread(g.Of(int(v)), e.front.runs[v])
		inFront.add(e.front.runs[v] & atRisk[v])
	}
	l.open(plan.KeepingDraw, q.Keeping, 0, e.confine)
	for _, v := range e.ring.nodes[:e.ring.count] {
		l.enter(v, v, e.ring.runs[v]&atRisk[v]&^e.front.runs[v], 0)
	}
	l.draw()
	e.front.clear()
	e.ring.clear()
	for _, v := range e.kept {
		inQuarantine.add(e.shielded[v] & atRisk[v])
	}
	inFront.addTo(enclosed)
	inQuarantine.addTo(quarantined)
}

func (e *network) Quarantined(lane int) (kept []bool, err error) {
	for v, runs := range e.shielded {
		kept = append(kept, (runs&e.atRisk.runs[v])>>lane&1 != 0)
	}
	return kept, nil
}

package network

import (
	"iter"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// A sparseQuarantine says who is in quarantine in one run.
type sparseQuarantine struct {
	members bitmap
	// susceptibles is the number of members who are susceptible.
	susceptibles int
	// nodes lists the members, and left has the steps that each has left. An endless quarantine needs neither.
	nodes, left []int32
}

// reset releases everyone.
func (q *sparseQuarantine) reset() {
	clear(q.members)
	q.susceptibles = 0
	q.nodes = q.nodes[:0]
	q.left = q.left[:0]
}

// recount takes in that some nodes have become susceptible, or have ceased to be.
func (q *sparseQuarantine) recount(nodes []int32, areSusceptible bool) {
	if areSusceptible {
		q.susceptibles += q.members.count(nodes)
	} else {
		q.susceptibles -= q.members.count(nodes)
	}
}

// placeRings finds F and the ring by two levels of a breadth-first search from the triggers, and puts the ring in
// quarantine. It returns the number of susceptible nodes in F.
func (e *sparse) placeRings(r *sparseRun, time int) (enclosed int) {
	policy := e.rule.Quarantine
	if time < policy.Delay {
		return 0
	}
	if time == policy.Delay || policy.Renew {
		e.triggers = e.triggers[:0]
		for _, state := range e.activeStates {
			if e.sets.roles[state].transmitting {
				e.triggers = append(e.triggers, r.members[state]...)
			}
		}
	}
	_, e.tried = e.sampler.takeSuccesses(e.triggers, &e.tracing, e.tried[:0])
	r.ringContacts = 0
	e.enclosed = e.markNeighbors(r, e.tried, e.enclosed)
	e.ring = e.ring[:0]
	if policy.Steps > 0 {
		e.ring = e.markNeighbors(r, e.enclosed, e.ring)
	}
	e.mark(e.enclosed, 0)
	e.mark(e.ring, 0)

	ring := e.filters.Members(e.ring, e.ring, r.susceptible)
	_, e.tried = e.sampler.takeSuccesses(ring, &e.compliance, e.tried[:0])
	e.countDown(r, e.tried)
	for _, node := range e.tried {
		e.confine(r, node, int32(policy.Steps))
	}

	r.ringContacts += len(r.quarantine.nodes) // Counting a clock down costs about as much as an edge.
	e.visits += len(r.quarantine.nodes)
	e.survey.addWork(r.ringContacts)
	e.survey.addRing(r.quarantine.nodes)
	return r.susceptible.count(e.enclosed)
}

// markNeighbors marks the neighbors of some nodes, and returns those that had no mark, in the memory of a list.
func (e *sparse) markNeighbors(r *sparseRun, nodes, list []int32) []int32 {
	list = list[:0]
	for len(nodes) > 0 {
		taken, neighbors := e.listNeighbors(nodes)
		r.ringContacts += len(neighbors)
		list = e.markAll(neighbors, list)
		nodes = nodes[taken:]
	}
	return list
}

// markAll sets the marks of some nodes to 1, and adds to a list those whose mark was 0.
func (e *sparse) markAll(nodes, list []int32) []int32 {
	e.isFirst = withRoom(e.isFirst[:0], len(nodes))
	marks, isFirst := e.marks, e.isFirst[:len(nodes)]
	for i, node := range nodes {
		isFirst[i] = 1 - marks[node]
		marks[node] = 1
	}
	return e.appendFirsts(list, nodes)
}

// countDown takes a step off every clock, and releases those whose clock has run out. Some nodes start anew instead.
func (e *sparse) countDown(r *sparseRun, renewed []int32) {
	q := &r.quarantine
	if len(q.nodes) == 0 {
		return
	}
	e.mark(renewed, 1)
	e.ring = withRoom(e.ring[:0], len(q.nodes))
	released, marks := e.ring, e.marks
	whole := int32(e.rule.Quarantine.Steps)
	kept := 0
	for i, node := range q.nodes {
		left := max(q.left[i]-1, whole*int32(marks[node]))
		released[i-kept] = node
		q.nodes[kept] = node
		q.left[kept] = left
		kept += simd.Any(uint64(left))
	}
	released = released[:len(q.nodes)-kept]
	q.members.flipAll(released)
	q.susceptibles -= r.susceptible.count(released)
	q.nodes = q.nodes[:kept]
	q.left = q.left[:kept]
	e.mark(renewed, 0)
}

// confine puts a node in quarantine for so many steps, unless it is there already.
func (e *sparse) confine(r *sparseRun, node, steps int32) {
	q := &r.quarantine
	if q.members.at(node) == 1 {
		return
	}
	q.members.flip(node)
	q.susceptibles += r.susceptible.at(node)
	if !e.rule.Quarantine.Endless {
		q.nodes = append(q.nodes, node)
		q.left = append(q.left, steps)
	}
}

// clocks yields the clock of everyone who is in quarantine.
func (e *sparse) clocks(yield func(clock) bool) {
	for row := range e.runs {
		r := &e.runs[row]
		nodes := r.quarantine.nodes
		if e.rule.Quarantine.Endless {
			for i, word := range r.quarantine.members {
				nodes = appendOnes(nodes, 64*i, word)
			}
		}
		for i, node := range nodes {
			c := clock{node: node, lane: r.lane, left: 1}
			if !e.rule.Quarantine.Endless {
				c.left = r.quarantine.left[i]
			}
			if !yield(c) {
				return
			}
		}
	}
}

// setClocks puts in quarantine those who have a clock, and nobody else.
func (e *sparse) setClocks(clocks iter.Seq[clock]) {
	for row := range e.runs {
		e.runs[row].quarantine.reset()
	}
	for c := range clocks {
		e.confine(&e.runs[c.lane-e.firstLane], c.node, c.left)
	}
}

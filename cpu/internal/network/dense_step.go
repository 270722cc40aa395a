package network

import (
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// These are the bits of a line in the active set. A step visits a line that has either, and shifts its bits down. So a
// line is visited twice after it last had an active node, which clears both buffers of its infectious marks.
const (
	// activeNow is for one visit, which a line also gets when one of its nodes may be infected.
	activeNow = 1
	// activeTwice is for a line with a node in an active state.
	activeTwice = 2
)

// beginBatch gathers the states of a batch, and returns them. It keeps a copy in e.before, and points the sampler at
// the batch.
func (e *dense) beginBatch(b *batch) simd.Planes {
	states := e.states.gather(b)
	for p := range states.Depth {
		copy(e.before.Words[p*batchNodes:], states.Words[p*states.Span:][:b.words()])
	}
	e.sampler.setPlaces(e.places.gatherMask(b))
	return states
}

// nodesIn returns the number of a batch's words that are nodes, and not the padding of the graph's last line.
func (e *dense) nodesIn(b *batch) int {
	end := b.node(b.words()-1) + 1
	return b.words() - max(end-e.graph.Nodes(), 0)
}

// find marks the live lanes in which the nodes of a batch are in a set of states. It writes to out, and returns the
// part of it that it has used.
func (e *dense) find(b *batch, out []uint64, states simd.Planes, set network.StateSet) []uint64 {
	out = out[:b.words()]
	e.matchSet(out, e.allLive, states, set)
	clear(out[e.nodesIn(b):])
	return out
}

// rebuild visits every node, and works out from the states alone all that a step keeps up incrementally. With
// findsTriggers it also starts the placing of rings, as a step does.
func (e *dense) rebuild(findsTriggers bool) {
	e.stale = false
	counters := make([]laneCounter, len(e.counts))
	simd.Fill(e.active, activeNow)
	e.active.eachBatch(&e.batch, func(b *batch) {
		states := e.beginBatch(b)
		for state, c := range e.plan.CompartmentOf {
			inState := e.find(b, e.moved, states, network.StateSet{{First: state}})
			e.countLanes(&counters[c], inState)
		}
		e.updateMarks(b, states)
		if findsTriggers && e.quarantine != nil {
			e.encloseTriggers(b, states)
		}
	})
	for c := range counters {
		e.counts[c] = counters[c].take()
	}
	e.fingerprint = planes.Fingerprint{}
	if e.plan.SearchesCycle() {
		for v, node := range e.graph.Original {
			state := numberAt(e.states.Planes, v, 0)
			e.fingerprint = e.fingerprint.Plus(network.NodeTerm(node, uint8(state)))
		}
	}
	e.swapInfectious()
	for i := range e.groups {
		clear(e.groups[i].next.Words) // The next step writes only the lines that are active.
	}
	e.chooseDirection()
}

// step makes one time step, and adds each lane's new cases to infections.
func (e *dense) step(infections []uint32) {
	e.activateExposed()
	e.time++
	e.active.eachBatch(&e.batch, e.stepBatch)
	e.swapInfectious()
	e.chooseDirection()
	for exit, t := range e.disease.Transitions {
		if e.flows[exit].words == 0 {
			continue
		}
		from := &e.counts[e.plan.CompartmentOf[t.From]]
		to := &e.counts[e.plan.CompartmentOf[t.To]]
		for lane, flow := range e.flows[exit].take() {
			from[lane] -= flow
			to[lane] += flow
			if t.IsCase {
				infections[lane] += flow
			}
		}
	}
}

// stepBatch makes the transitions of a batch: the nodes in each state try its exits in order, until one succeeds. The
// time is already that of the end of the step, so the random numbers are those of e.time-1.
func (e *dense) stepBatch(b *batch) {
	e.visitedLines += len(b.lines)
	states := e.beginBatch(b)
	for g := range e.groups {
		e.countNeighbors(b, &e.groups[g])
	}
	for _, state := range e.sets.withExits {
		unmoved := e.find(b, e.unmoved, e.before, network.StateSet{{First: state}})
		for _, exit := range e.disease.Exits[state] {
			var moved []uint64
			t := &e.disease.Transitions[exit]
			if t.Cause == plan.Spontaneous {
				copy(e.sampler.classes[ordinary], unmoved)
				moved = e.sampler.try(&e.trials[exit][0], e.time-1)
				e.Exclude(unmoved, moved)
			} else {
				moved = e.infect(b, unmoved, &e.groups[t.Cause], e.trials[exit])
			}
			e.Assign(states, moved, t.To)
			e.countLanes(&e.flows[exit], moved)
		}
	}
	if len(e.sets.aging) > 0 {
		aging := e.find(b, e.moved, e.before, e.sets.aging)
		e.Increment(states, aging, e.unmoved[:b.words()])
	}
	e.states.scatter(b)
	e.updateMarks(b, states)
	if e.quarantine != nil {
		e.encloseTriggers(b, states)
	}
	if e.plan.SearchesCycle() {
		e.updateFingerprint(b, states)
	}
}

// updateMarks notes who is susceptible, infectious, active or a case, given the new states of a batch.
func (e *dense) updateMarks(b *batch, states simd.Planes) {
	e.find(b, e.susceptible.maskToOverwrite(b), states, e.sets.susceptible)
	e.susceptible.scatter(b)
	for g := range e.groups {
		e.markInfectious(b, &e.groups[g], states)
	}
	activeNodes := e.occupied(e.find(b, e.moved, states, e.sets.active), e.live)
	for i, line := range b.lines {
		e.active[line] = e.active[line]>>1 | activeNodes.anyInLine(i)*activeTwice
	}
	if e.cases != nil {
		cases := e.find(b, e.moved, states, e.sets.cases)
		for i := range e.occupied(cases, e.live).all {
			e.cases.note(e.graph.Original[b.node(i)], cases[i], e.time)
		}
	}
}

// updateFingerprint replaces the terms of the nodes of a batch whose state has changed in lane 0.
func (e *dense) updateFingerprint(b *batch, states simd.Planes) {
	for i := range e.nodesIn(b) {
		was := numberAt(e.before, i, 0)
		is := numberAt(states, i, 0)
		if was != is {
			node := e.graph.Original[b.node(i)]
			e.fingerprint = e.fingerprint.Plus(network.NodeTerm(node, uint8(is)))
			e.fingerprint = e.fingerprint.Minus(network.NodeTerm(node, uint8(was)))
		}
	}
}

package contact

import (
	"math"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// nextReaction is the tuned algorithm, a form of Gibson and Bruck's next-reaction method.
//
// It schedules only what can change a state. Each node has one next event at an absolute time: the end of its sojourn,
// or else the earliest meeting that would infect it. Meetings are a Poisson process and have no memory, so the first
// one that transmits over an edge can be drawn whenever one end becomes infectious or the other susceptible. It counts
// if it comes before either sojourn ends. An event thus costs one pass over a node's neighbors, however often they meet.
type nextReaction struct {
	*epidemic
	nextEvents []nextEvent
	// queue has the next event of each node. An event that has been superseded stays in it, and is skipped when its time
	// turns out not to be that in nextEvents.
	queue radixHeap
	// targets is a buffer for scheduleTransmissions.
	targets []int32
	// prefetched keeps the compiler from dropping the reads of prefetch.
	prefetched uint64
}

// A nextEvent is a node's infection by another or, if the infector is nobody, the end of its sojourn.
type nextEvent struct {
	time     float64
	infector int32
}

// never is the next event of a node to which nothing is due to happen.
var never = nextEvent{math.Inf(1), nobody}

func newNextReaction(run *epidemic) *nextReaction {
	e := &nextReaction{epidemic: run, nextEvents: memory.Make[nextEvent](len(run.states))}
	simd.Fill(e.nextEvents, never)
	return e
}

// scheduleAll finds the old events through the queue, which has every one that is due.
func (e *nextReaction) scheduleAll() {
	e.queue.drain(func(events []event) {
		for _, queued := range events {
			e.nextEvents[queued.node] = never
		}
	})
	for v := range e.touched.ascending() {
		e.setNextEvent(v, nextEvent{e.sojournEnds[v], nobody})
	}
	infectious := e.rates.infectious
	for v := range e.touched.ascending() {
		if infectious[e.states[v]] {
			e.scheduleTransmissions(v)
		}
	}
}

func (e *nextReaction) rebuildQueue() {
	e.queue.reset()
	for v, next := range e.nextEvents {
		if next.time < math.Inf(1) {
			e.queue.push(next.time, int32(v))
		}
	}
}

func (e *nextReaction) setNextEvent(v int32, next nextEvent) {
	e.nextEvents[v] = next
	if next.time < math.Inf(1) {
		e.queue.push(next.time, v)
	}
}

func (e *nextReaction) fireEvents(until float64, untilEnd bool) (reached bool) {
	q := &e.queue
	for range eventsPerAdvance {
		if untilEnd && e.Over() {
			break
		}
		for q.next == len(q.ready) {
			q.refill()
			if len(q.ready) == 0 {
				return true
			}
			e.prefetch()
		}
		time := math.Float64frombits(q.ready[q.next].key)
		v := q.ready[q.next].node
		if time > until {
			return true
		}
		q.next++
		if time != e.nextEvents[v].time {
			continue // The event has been superseded.
		}
		e.AdvanceClock(time)
		if e.nextEvents[v].infector != nobody {
			e.infect(v)
		} else {
			e.endSojourn(v)
			e.scheduleAfterMove(v)
		}
	}
	return false
}

// cachedNodes is about the most nodes whose data stay in a processor's cache.
const cachedNodes = 1 << 17

// prefetch drops the ready events that have been superseded, and reads what the others will need. Their misses of the
// cache then overlap. Its first loop has no branch: it always writes an item, and keeps it by adding 1 to a length.
func (e *nextReaction) prefetch() {
	g := e.graph
	ready := e.queue.ready
	kept := 0
	infections := 0
	sum := uint64(0)
	var buffer [64]int32
	for _, queued := range ready {
		v := queued.node
		next := &e.nextEvents[v]
		isCurrent := 1 - simd.Any(queued.key^math.Float64bits(next.time))
		isInfection := simd.Any(uint64(next.infector - nobody))
		ready[kept] = queued
		kept += isCurrent
		buffer[infections%len(buffer)] = v
		infections += isCurrent & isInfection
		sum += math.Float64bits(e.sojournEnds[v]) + uint64(e.states[v]) + uint64(g.Starts[v])
	}
	e.queue.ready = ready[:kept]
	soonInfected := buffer[:min(infections, len(buffer))]
	for _, v := range soonInfected { // Each has at least one neighbor, its infector.
		sum += uint64(g.Neighbors[g.Starts[v]] + g.Neighbors[g.Starts[v+1]-1])
	}
	if len(e.states) > cachedNodes {
		for _, v := range soonInfected {
			for _, u := range g.Of(int(v)) {
				sum += uint64(e.nextEvents[u].infector) + uint64(e.states[u])
			}
		}
	}
	e.prefetched = sum
}

// infect fires a node's infection. If the node was infectious already, the transmissions scheduled from it assumed a
// longer sojourn. All its susceptible neighbors then draw again, since keeping the transmissions that came before its
// own would favor the early ones.
func (e *nextReaction) infect(v int32) {
	wasInfectious := e.rates.infectious[e.states[v]]
	e.transmit(e.nextEvents[v].infector, v)
	if wasInfectious {
		// With a sojourn that seems to be over, the node infects nobody in these draws. scheduleAfterMove draws that, once.
		end := e.sojournEnds[v]
		e.sojournEnds[v] = 0
		for _, u := range e.graph.Of(int(v)) {
			if e.rates.susceptible[e.states[u]] != 0 {
				e.scheduleSusceptible(u)
			}
		}
		e.sojournEnds[v] = end
	}
	e.scheduleAfterMove(v)
}

// scheduleAfterMove schedules what follows from a node's new compartment.
func (e *nextReaction) scheduleAfterMove(v int32) {
	c := e.states[v]
	if e.rates.susceptible[c] != 0 {
		e.scheduleSusceptible(v)
	} else {
		e.setNextEvent(v, nextEvent{e.sojournEnds[v], nobody})
	}
	if e.rates.infectious[c] {
		e.scheduleTransmissions(v)
	}
}

// scheduleSusceptible draws the first transmission to a node from each of its neighbors. The node's next event is the
// earliest of those, or the end of its sojourn if that comes first.
func (e *nextReaction) scheduleSusceptible(v int32) {
	earliest := nextEvent{e.sojournEnds[v], nobody}
	for entry := e.graph.Starts[v]; entry < e.graph.Starts[v+1]; entry++ {
		u := e.graph.Neighbors[entry]
		probability := e.rates.transmissions[e.states[u]][e.states[v]].probability
		if probability == 0 {
			continue
		}
		time := e.Timeline.Time + e.draws.Exponential()/(probability*e.meetingRate(entry))
		if time < e.sojournEnds[u] && time < earliest.time {
			earliest = nextEvent{time, u}
		}
	}
	e.setNextEvent(v, earliest)
}

// scheduleTransmissions draws the first transmission from a node to each of its neighbors. It narrows them down to the
// susceptible ones, and then to those reached in time, without a branch that could not be predicted.
func (e *nextReaction) scheduleTransmissions(v int32) {
	neighbors := e.graph.Of(int(v))
	if len(e.targets) < len(neighbors) {
		e.targets = make([]int32, 2*len(neighbors))
	}
	targets := e.selectSusceptible(neighbors)
	times := e.draws.Exponentials(len(targets))
	if e.drawnWeights != nil || e.rule.Weights != nil {
		e.divideByWeights(v, times)
	}
	for k, u := range e.selectReachedInTime(v, targets, times) {
		e.nextEvents[u] = nextEvent{times[k], v}
		e.queue.push(times[k], u)
	}
}

// selectSusceptible returns the susceptible ones among some nodes. It is not inlined, so that its loop has all the
// registers.
//
//go:noinline
func (e *nextReaction) selectSusceptible(neighbors []int32) []int32 {
	targets := e.targets
	n := 0
	states := e.states
	susceptible := &e.rates.susceptible
	for _, u := range neighbors {
		targets[n] = u
		n += int(susceptible[states[u]])
	}
	return targets[:n]
}

// divideByWeights divides the delay until each of a node's susceptible neighbors is infected by the weight of its edge.
func (e *nextReaction) divideByWeights(v int32, delays []float64) {
	entry := e.graph.Starts[v]
	for len(delays) > 0 {
		if e.rates.susceptible[e.states[e.graph.Neighbors[entry]]] != 0 {
			delays[0] *= e.rule.Scale / e.meetingRate(entry)
			delays = delays[1:]
		}
		entry++
	}
}

// selectReachedInTime keeps the targets that a node reaches before anything else happens to either. It is given their
// delays in units of the mean, and leaves the absolute times of those that it keeps in the same slice. It is not
// inlined, so that its loop has all the registers.
//
//go:noinline
func (e *nextReaction) selectReachedInTime(v int32, targets []int32, times []float64) []int32 {
	meanDelays := e.rates.meanDelays[e.states[v]]
	nextEvents := e.nextEvents
	now := e.Timeline.Time
	end := e.sojournEnds[v]
	states := e.states[:len(nextEvents)]
	times = times[:len(targets)]
	reached := 0
	for k, u := range targets {
		time := now + times[k]*meanDelays[states[u]]
		targets[reached] = u
		times[reached] = time
		reached += simd.Before(time, end) & simd.Before(time, nextEvents[u].time)
	}
	return targets[:reached]
}

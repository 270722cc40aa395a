package contact

import (
	"math"

	"github.com/epigpu/epigpu/cpu/internal/simd"
)

// nextInfection schedules only what can change a state: for each node, the end of its stay and the
// earliest meeting that would infect it.
//
// Meetings have no memory, so the first one that transmits over an edge can be drawn whenever one end
// starts to spread or the other to be at risk. It counts if it comes before either stay ends. An event
// thus costs one pass over a node's neighbors, however often they meet.
type nextInfection struct {
	*people
	due     []fate // for each node
	queue   calendar
	exposed []int32
	touched uint64 // keeps the reads of lookAhead from being dropped
}

// A fate is what happens to a node next: another infects it or, if that is nobody, its stay ends.
type fate struct {
	time float64
	by   int32
}

func (e *nextInfection) schedule() {
	due := e.due[:len(e.ends)]
	for v, end := range e.ends {
		due[v] = fate{end, nobody}
	}
	e.enqueue()
	spreads := e.rates.spreads
	for v, c := range e.states {
		if spreads[c] {
			e.threaten(int32(v))
		}
	}
}

// enqueue makes the queue afresh.
func (e *nextInfection) enqueue() {
	e.queue.reset()
	for v, next := range e.due {
		if next.time < math.Inf(1) {
			e.queue.push(next.time, int32(v))
		}
	}
}

func (e *nextInfection) book(v int32, next fate) {
	e.due[v] = next
	if next.time < math.Inf(1) {
		e.queue.push(next.time, v)
	}
}

func (e *nextInfection) proceed(until float64, events int, untilEnd bool) bool {
	for q := &e.queue; events > 0 && (e.Infected > 0 || !untilEnd); events-- {
		for q.next == len(q.ready) {
			q.refill()
			if len(q.ready) == 0 {
				return true
			}
			e.lookAhead()
		}
		time := math.Float64frombits(q.ready[q.next].time)
		v := q.ready[q.next].node
		if time > until {
			return true
		}
		q.next++
		if time != e.due[v].time {
			continue
		}
		e.AdvanceClock(time)
		if e.due[v].by != nobody {
			e.spring(v)
		} else {
			e.leave(v)
			e.arrive(v)
		}
	}
	return false
}

// cachedNodes is about the most whose data stay in a processor's cache.
const cachedNodes = 1 << 17

// lookAhead drops those of the next events that have been overtaken, and reads what the rest will need.
// Their misses of the cache then overlap.
func (e *nextInfection) lookAhead() {
	g := e.graph
	ready := e.queue.ready
	kept := 0
	infections := 0
	sum := uint64(0)
	var room [64]int32
	for _, d := range ready {
		stands := 1 - simd.Any(d.time^math.Float64bits(e.due[d.node].time))
		ready[kept], kept = d, kept+stands
		room[infections%len(room)], infections = d.node, infections+stands&simd.Any(uint64(e.due[d.node].by-nobody))
		sum += math.Float64bits(e.ends[d.node]) + uint64(e.states[d.node]) + uint64(g.Starts[d.node])
	}
	e.queue.ready = ready[:kept]
	falling := room[:min(infections, len(room))]
	for _, v := range falling { // each has a neighbor: the one who infects it
		sum += uint64(g.Neighbors[g.Starts[v]] + g.Neighbors[g.Starts[v+1]-1])
	}
	if len(e.states) > cachedNodes {
		for _, v := range falling {
			for _, u := range g.Of(int(v)) {
				sum += uint64(e.due[u].by) + uint64(e.states[u])
			}
		}
	}
	e.touched = sum
}

// spring infects a node. If it was spreading, its threats to others assumed a longer stay. All of its
// neighbors draw again: keeping the threats that came before its own would favor the early ones.
func (e *nextInfection) spring(v int32) {
	spread := e.rates.spreads[e.states[v]]
	e.infect(v, e.due[v].by)
	if spread {
		// Meanwhile it threatens nobody: arrive draws that, once.
		end := e.ends[v]
		e.ends[v] = 0
		for _, u := range e.graph.Of(int(v)) {
			if e.rates.catches[e.states[u]] != 0 {
				e.beThreatened(u)
			}
		}
		e.ends[v] = end
	}
	e.arrive(v)
}

// arrive schedules what follows from a node's new state.
func (e *nextInfection) arrive(v int32) {
	c := e.states[v]
	if e.rates.catches[c] != 0 {
		e.beThreatened(v)
	} else {
		e.book(v, fate{e.ends[v], nobody})
	}
	if e.rates.spreads[c] {
		e.threaten(v)
	}
}

// threaten draws the first transmission from a node to each of its neighbors. It narrows them down to those
// at risk, and then to those reached in time, without a branch that could not be predicted.
func (e *nextInfection) threaten(v int32) {
	neighbors := e.graph.Of(int(v))
	if len(e.exposed) < len(neighbors) {
		e.exposed = make([]int32, 2*len(neighbors))
	}
	exposed := e.atRisk(neighbors)
	times := e.draws.Exponentials(len(exposed))
	if e.weights != nil || e.rule.Weights != nil {
		e.weigh(v, times)
	}
	for k, u := range e.inTime(v, exposed, times) {
		e.due[u] = fate{times[k], v}
		e.queue.push(times[k], u)
	}
}

// These loops are functions of their own so that each has all the registers.
//
//go:noinline
func (e *nextInfection) atRisk(neighbors []int32) []int32 {
	exposed := e.exposed
	n := 0
	states := e.states
	catches := &e.rates.catches
	for _, u := range neighbors {
		exposed[n] = u
		n += int(catches[states[u]])
	}
	return exposed[:n]
}

// weigh stretches the waits of a node's neighbors at risk, as their edges are light.
func (e *nextInfection) weigh(v int32, waits []float64) {
	for i := e.graph.Starts[v]; len(waits) > 0; i++ {
		if e.rates.catches[e.states[e.graph.Neighbors[i]]] != 0 {
			waits[0] *= e.rule.Scale / e.meetingRate(i)
			waits = waits[1:]
		}
	}
}

// inTime turns waits into times, and keeps those who are reached before anything else happens to either.
//
//go:noinline
func (e *nextInfection) inTime(v int32, exposed []int32, times []float64) []int32 {
	waits := e.rates.waits[e.states[v]]
	due := e.due
	now := e.Timeline.Time
	end := e.ends[v]
	states, reached := e.states[:len(due)], 0
	times = times[:len(exposed)]
	for k, u := range exposed {
		time := now + times[k]*waits[states[u]]
		exposed[reached], times[reached] = u, time
		reached += simd.Before(time, end) & simd.Before(time, due[u].time)
	}
	return exposed[:reached]
}

// beThreatened draws the first transmission to a node from any of its neighbors, and books it or the end
// of the stay, whichever is earlier.
func (e *nextInfection) beThreatened(v int32) {
	earliest := fate{e.ends[v], nobody}
	for i := e.graph.Starts[v]; i < e.graph.Starts[v+1]; i++ {
		u := e.graph.Neighbors[i]
		if chance := e.rates.meetings[e.states[u]][e.states[v]].chance; chance > 0 {
			if time := e.Timeline.Time + e.draws.Exponential()/(chance*e.meetingRate(i)); time < e.ends[u] && time < earliest.time {
				earliest = fate{time, u}
			}
		}
	}
	e.book(v, earliest)
}

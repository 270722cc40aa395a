package cpu

import "math"

// nextInfection schedules only what can change a state: for each node, the end of its stay and the
// earliest meeting that would infect it.
//
// Meetings have no memory, so the first one that transmits over an edge can be drawn whenever one end
// starts to spread or the other to be at risk. It counts if it comes before either stay ends. An event
// thus costs one pass over a node's neighbors, however often they meet.
type nextInfection struct {
	*people
	threats []threat
	queue   calendar
	exposed []int32
	touched int // keeps the reads of lookAhead from being dropped
}

type threat struct {
	time float64
	by   int32
}

func (e *nextInfection) schedule() {
	fill(e.threats, threat{time: math.Inf(1)})
	e.enqueue()
	for v, c := range e.states {
		if e.rates.spreads[c] {
			e.threaten(int32(v))
		}
	}
}

// enqueue makes the queue afresh from the ends and the threats.
func (e *nextInfection) enqueue() {
	e.queue.reset()
	for v, end := range e.ends {
		if end < math.Inf(1) {
			e.queue.push(end, int32(v))
		}
		if time := e.threats[v].time; time < math.Inf(1) {
			e.queue.push(time, int32(v))
		}
	}
}

func (e *nextInfection) proceed(until float64, events int, untilEnd bool) bool {
	for q := &e.queue; events > 0 && (e.Infected > 0 || !untilEnd); events-- {
		for q.next == len(q.ready) {
			if q.refill(); len(q.ready) == 0 {
				return true
			}
			e.lookAhead()
		}
		time, v := math.Float64frombits(q.ready[q.next].time), q.ready[q.next].node
		if time > until {
			return true
		}
		switch q.next++; time {
		case e.threats[v].time:
			e.Reach(time)
			e.spring(v)
		case e.ends[v]:
			e.Reach(time)
			e.leave(v)
			e.arrive(v)
		}
	}
	return false
}

// cachedNodes is about the most whose data stay in a processor's cache.
const cachedNodes = 1 << 17

// lookAhead drops those of the next events that have been overtaken, and reads what the infections among
// them will need. Their misses of the cache then overlap.
func (e *nextInfection) lookAhead() {
	g, ready, kept, infections, sum := e.graph, e.queue.ready, 0, 0, 0
	var falling [64]int32
	for _, d := range ready {
		safe, stays := some(d.time^math.Float64bits(e.threats[d.node].time)), some(d.time^math.Float64bits(e.ends[d.node]))
		ready[kept], kept = d, kept+1-safe&stays
		falling[infections%len(falling)], infections = d.node, infections+1-safe
		sum += int(e.states[d.node]) + int(g.Starts[d.node])
	}
	e.queue.ready = ready[:kept]
	for _, v := range falling[:min(infections, len(falling))] { // each has a neighbor: the one who infects it
		sum += int(g.Neighbors[g.Starts[v]] + g.Neighbors[g.Starts[v+1]-1])
	}
	for i := 0; i < min(infections, len(falling)) && len(e.states) > cachedNodes; i++ {
		for _, u := range g.Of(int(falling[i])) {
			sum += int(e.threats[u].by) + int(e.states[u])
		}
	}
	e.touched = sum
}

// spring infects a node. If it was spreading, its threats to others assumed a longer stay. All of its
// neighbors draw again: keeping the threats that came before its own would favor the early ones.
func (e *nextInfection) spring(v int32) {
	spread := e.rates.spreads[e.states[v]]
	e.infect(v, e.threats[v].by)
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
	if e.threats[v].time = math.Inf(1); e.ends[v] < math.Inf(1) {
		e.queue.push(e.ends[v], v)
	}
	if e.rates.catches[c] != 0 {
		e.beThreatened(v)
	}
	if e.rates.spreads[c] {
		e.threaten(v)
	}
}

// threaten draws the first transmission from a node to each of its neighbors. It narrows them down to those
// at risk, and then to those reached in time, without a branch that could not be predicted.
func (e *nextInfection) threaten(v int32) {
	first, neighbors := e.graph.Starts[v], e.graph.Of(int(v))
	if len(e.exposed) <= len(neighbors) {
		e.exposed = make([]int32, 2*len(neighbors)+1)
	}
	exposed, n, states, catches := e.exposed, 0, e.states, &e.rates.catches
	for i, u := range neighbors {
		exposed[n] = int32(i)
		n += int(catches[states[u]])
	}
	times, meetings, threats, now, end := e.draws.exponentials(n), e.rates.meetings[states[v]], e.threats, e.Timeline.Time, e.ends[v]
	weighted, reached := e.weights != nil || e.plan.Contact.Weights != nil, 0
	for k, wait := range times {
		i := exposed[k]
		u := neighbors[i]
		if wait *= meetings[states[u]].wait; weighted {
			wait *= e.plan.Contact.Scale / e.meetingRate(first+uint32(i))
		}
		time := now + wait
		exposed[reached], times[reached] = u, time
		reached += before(time, end) & before(time, threats[u].time)
	}
	for k, u := range exposed[:reached] {
		threats[u] = threat{times[k], v}
		e.queue.push(times[k], u)
	}
}

// before returns 1 if a < b, and else 0. Neither may be negative; NaN comes after everything.
func before(a, b float64) int {
	return int((math.Float64bits(a)&(1<<63-1) - math.Float64bits(b)) >> 63)
}

// beThreatened draws the first transmission to a node from any of its neighbors.
func (e *nextInfection) beThreatened(v int32) {
	earliest := threat{time: math.Inf(1)}
	for i := e.graph.Starts[v]; i < e.graph.Starts[v+1]; i++ {
		u := e.graph.Neighbors[i]
		if chance := e.rates.meetings[e.states[u]][e.states[v]].chance; chance > 0 {
			if time := e.Timeline.Time + e.draws.exponential()/(chance*e.meetingRate(i)); time < e.ends[u] && time < earliest.time {
				earliest = threat{time, u}
			}
		}
	}
	if e.threats[v] = earliest; earliest.time < math.Inf(1) {
		e.queue.push(earliest.time, v)
	}
}

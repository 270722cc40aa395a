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
	touched float64 // keeps the reads of lookAhead from being dropped
}

type threat struct {
	time float64
	by   int32
}

func (e *nextInfection) schedule() {
	e.queue.reset()
	fill(e.threats, threat{time: math.Inf(1)})
	for v, c := range e.states {
		if e.ends[v] < math.Inf(1) {
			e.queue.push(e.ends[v], int32(v))
		}
		if e.rates.spreads[c] {
			e.threaten(int32(v))
		}
	}
}

func (e *nextInfection) proceed(until float64, events int, untilEnd bool) bool {
	for ; events > 0 && (e.Infected > 0 || !untilEnd); events-- {
		time, v, found := e.queue.pop(until)
		if len(e.states) > cachedNodes {
			e.lookAhead()
		}
		switch {
		case !found:
			return true
		case time == e.threats[v].time:
			e.Reach(time)
			e.spring(v)
		case time == e.ends[v]:
			e.Reach(time)
			e.leave(v)
			e.arrive(v)
		}
	}
	return false
}

// cachedNodes is about the most whose data stay in a processor's cache.
const cachedNodes = 1 << 17

// lookAhead reads what the next few events will need. Their misses of the cache then overlap.
func (e *nextInfection) lookAhead() {
	g, sum := e.graph, 0.0
	for _, d := range e.queue.soon {
		sum += e.threats[d.node].time + e.ends[d.node] + float64(e.states[d.node])
		if first := g.Starts[d.node]; int(first) < len(g.Neighbors) {
			sum += float64(g.Neighbors[first])
		}
	}
	e.touched, e.queue.soon = sum, nil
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

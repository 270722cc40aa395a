package contact

import (
	"container/heap"
	"math"
)

// everyMeeting is the definition of contact. Each edge has meetings as a Poisson process, disease or no
// disease, and all of them go through one queue of absolute times, along with the ends of stays.
type everyMeeting struct {
	*people
	queue appointments
}

// An appointment is a meeting of two nodes at some rate, or with a rate of 0 the end of a's stay.
type appointment struct {
	time, rate float64
	a, b       int32
}

func (e *everyMeeting) schedule() {
	e.queue = e.queue[:0]
	for v := range int32(len(e.states)) {
		e.book(appointment{time: e.ends[v], a: v})
		for i := e.graph.Starts[v]; i < e.graph.Starts[v+1]; i++ {
			if u, rate := e.graph.Neighbors[i], e.meetingRate(i); u > v && rate > 0 {
				e.book(appointment{e.Timeline.Time + e.draws.Exponential()/rate, rate, v, u})
			}
		}
	}
}

func (e *everyMeeting) book(a appointment) {
	if !math.IsInf(a.time, 1) {
		e.queue = append(e.queue, a)
		heap.Fix(&e.queue, len(e.queue)-1)
	}
}

func (e *everyMeeting) proceed(until float64, events int, untilEnd bool) bool {
	for ; events > 0 && (e.Infected > 0 || !untilEnd); events-- {
		if len(e.queue) == 0 || e.queue[0].time > until {
			return true
		}
		next := e.queue[0]
		e.AdvanceClock(next.time)
		if next.rate == 0 {
			heap.Pop(&e.queue)
			if next.time == e.ends[next.a] { // or else an infection cut the stay short
				e.leave(next.a)
				e.book(appointment{time: e.ends[next.a], a: next.a})
			}
			continue
		}
		e.queue[0].time += e.draws.Exponential() / next.rate
		heap.Fix(&e.queue, 0)
		if !e.transmits(next.a, next.b) {
			e.transmits(next.b, next.a)
		}
	}
	return false
}

func (e *everyMeeting) transmits(from, to int32) bool {
	chance := e.rates.meetings[e.states[from]][e.states[to]].chance
	if chance == 0 || e.draws.Uniform() >= chance {
		return false
	}
	e.infect(to, from)
	e.book(appointment{time: e.ends[to], a: to})
	return true
}

// appointments implements heap.Interface.
type appointments []appointment

func (q appointments) Len() int           { return len(q) }
func (q appointments) Less(i, j int) bool { return q[i].time < q[j].time }
func (q appointments) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *appointments) Push(x any)        { *q = append(*q, x.(appointment)) }

func (q *appointments) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}

package contact

import (
	"container/heap"
	"math"
)

// A referenceEvent is a meeting of a node with a neighbor of a higher number, or else the end of the node's sojourn.
type referenceEvent struct {
	time float64
	// meetingRate is the weight of the edge. It is 0 for the end of a sojourn.
	meetingRate    float64
	node, neighbor int32
}

func (event referenceEvent) isMeeting() bool { return event.meetingRate != 0 }

// A referenceQueue is a binary heap of events, with the earliest first. It implements heap.Interface.
type referenceQueue []referenceEvent

// add queues an event, unless its time is never. It does what heap.Push does, without allocating an interface value.
func (q *referenceQueue) add(event referenceEvent) {
	if math.IsInf(event.time, 1) {
		return
	}
	*q = append(*q, event)
	heap.Fix(q, len(*q)-1)
}

func (q referenceQueue) Len() int           { return len(q) }
func (q referenceQueue) Less(i, j int) bool { return q[i].time < q[j].time }
func (q referenceQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *referenceQueue) Push(event any)    { *q = append(*q, event.(referenceEvent)) }

// Pop returns nothing, since the reference reads the first event before it removes it.
func (q *referenceQueue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}

package contact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The heap is held to a plain list that is searched for its earliest event.
func TestRadixHeapGivesEventsInOrder(t *testing.T) {
	var h radixHeap
	var waiting []event
	random := rand.New(rand.NewPCG(1, 2))
	now := 0.0
	for i := range 30000 {
		// In each cycle the queue runs nearly empty, grows in a burst, and then grows slowly.
		inCycle := i % 10000
		grows := inCycle >= 4000 && (inCycle < 4500 || i%5 < 3)
		if grows || len(waiting) == 0 {
			// The delays span 17 orders of magnitude, and rounding makes ties.
			time := now + math.Round(random.ExpFloat64()*1e3)*math.Pow(10, -float64(i%17))
			node := random.Int32N(9)
			waiting = append(waiting, event{key: math.Float64bits(time), node: node})
			h.push(time, node)
			continue
		}
		if h.next == len(h.ready) {
			h.refill()
		}
		first := slices.Index(waiting, slices.MinFunc(waiting, event.compare))
		if h.ready[h.next] != waiting[first] {
			t.Fatalf("got %v, want %v", h.ready[h.next], waiting[first])
		}
		h.next++
		now = math.Float64frombits(waiting[first].key)
		waiting = slices.Delete(waiting, first, first+1)
	}
}

package contact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCalendarSorts(t *testing.T) {
	var c calendar
	random := rand.New(rand.NewPCG(1, 2))
	now := 0.0
	waiting := []date(nil)
	for i := range 30000 {
		// The queue runs nearly empty, grows in a burst, and then slowly.
		if phase := i % 10000; len(waiting) == 0 || phase >= 4000 && (phase < 4500 || i%5 < 3) {
			time := now + math.Round(random.ExpFloat64()*1e3)*math.Pow(10, -float64(i%17)) // with ties
			waiting = append(waiting, date{math.Float64bits(time), random.Int32N(9)})
			c.push(time, waiting[len(waiting)-1].node)
			continue
		}
		if c.next == len(c.ready) {
			c.refill()
		}
		first := slices.Index(waiting, slices.MinFunc(waiting, date.compare))
		if c.ready[c.next] != waiting[first] {
			t.Fatalf("got %v, want %v", c.ready[c.next], waiting[first])
		}
		c.next++
		now = math.Float64frombits(waiting[first].time)
		waiting = slices.Delete(waiting, first, first+1)
	}
}

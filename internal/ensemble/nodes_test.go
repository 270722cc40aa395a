package ensemble

import (
	"math"
	"testing"
)

func TestArrivalTimesCarryIntoTheSecondWord(t *testing.T) {
	var n Node
	if !math.IsNaN(n.MeanTime()) {
		t.Errorf("a node that was never reached has the mean time %v", n.MeanTime())
	}
	for range 5 {
		n.Add(2, 1<<63)
	}
	if want := (Node{Runs: 10, Time: [2]uint64{1 << 63, 2}}); n != want {
		t.Errorf("the node is %+v, want %+v", n, want)
	}
	near(t, "the mean time", n.MeanTime(), 1<<62, 0)
}

func TestCitiesCountArrivalsAndOutbreaksApart(t *testing.T) {
	var n Node
	n.AddCity(math.NaN(), false)
	n.AddCity(2.6, false)
	n.AddCity(4.4, true)
	n.AddCity(0, false)
	if want := (Node{Runs: 3, Time: [2]uint64{3 + 4}, Outbreaks: 1}); n != want {
		t.Errorf("the city is %+v, want %+v", n, want)
	}
}

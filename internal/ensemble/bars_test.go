package ensemble

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEachBarHoldsExactlyTheValuesOfItsWidth(t *testing.T) {
	draws := rand.New(rand.NewPCG(1, 2))
	// In the second range the bins are 8 wide, and the greatest value cuts the last one short.
	for _, span := range [][2]int64{{1, 500}, {27_001, 27_090}, {1, 3_000_000}, {7, 7}} {
		h := Histogram{Bits: outcomeBits}
		var values []int64
		for range 2000 {
			v := span[0] + draws.Int64N(span[1]-span[0]+1)
			h.Add(v)
			values = append(values, v)
		}
		low, high := h.Range()
		bars := h.Bars(low, high, 125)
		want := make([]float64, len(bars.Heights))
		for _, v := range values {
			want[(v-bars.Low)/bars.Width]++
		}
		if !slices.Equal(bars.Heights, want) || len(want) > 125 {
			t.Errorf("%v in bars of %d: got %v, want %v", span, bars.Width, bars.Heights, want)
		}
	}
}

func TestHumps(t *testing.T) {
	draws := rand.New(rand.NewPCG(3, 4))
	bell := func() int64 { return int64(430 + 12*draws.NormFloat64()) }
	falling := func() int64 { return 1 + int64(20*draws.ExpFloat64()) }
	mixture := func(minorShare float64) func() int64 {
		return func() int64 {
			if draws.Float64() < minorShare {
				return falling()
			}
			return bell()
		}
	}
	for name, test := range map[string]struct {
		draw func() int64
		runs int
		want bool
	}{
		"a bell":               {bell, 10_000, true},
		"a fall":               {falling, 10_000, true},
		"a constant":           {func() int64 { return 5 }, 100, true},
		"a bell and a fall":    {mixture(0.3), 300, false},
		"a few that die early": {mixture(0.02), 200, false},
		"too few to tell":      {bell, 10, false},
	} {
		h := Histogram{Bits: outcomeBits}
		for range test.runs {
			h.Add(test.draw())
		}
		if got := h.HasOneHump(200); got != test.want {
			t.Errorf("%s: one hump is %v", name, got)
		}
	}
}

func TestAGapAwayFromTheThresholdMakesTwoHumps(t *testing.T) {
	for name, major := range map[string]func(i int64) int64{
		"on a linear scale":      func(i int64) int64 { return 120 + 2*i },
		"on a logarithmic scale": func(i int64) int64 { return 800 + 14*i*i },
	} {
		h := Histogram{Bits: outcomeBits}
		for i := range int64(40) {
			h.Add(major(i))
		}
		for i := range int64(11) {
			h.Add(2 + i)
		}
		if h.HasOneHump(10) {
			t.Errorf("the gap %s is not seen", name)
		}
	}
}

func TestARunThatHasEndedKeepsItsLastRowOfPlaces(t *testing.T) {
	var p Places
	p.AddSeries([]float64{1, 2}, 2)
	p.AddSeries([]float64{10, 20, 30, 40, 50, 60}, 2)
	p.AddSeries([]float64{100, 200, 300, 400}, 2)
	if want := []float64{111, 222, 331, 442, 351, 462}; !slices.Equal(p.Series, want) {
		t.Errorf("got %v, want %v", p.Series, want)
	}
}

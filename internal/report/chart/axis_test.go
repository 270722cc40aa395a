package chart

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
)

func labelsOf(ticks []plot.Tick) string {
	var labels []string
	for _, tick := range ticks {
		labels = append(labels, tick.Label)
	}
	return strings.Join(labels, " ")
}

func TestTicksAreRoundNumbers(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		most      int
		want      []float64
	}{
		{0, 5, 5, []float64{0, 1, 2, 3, 4, 5}},
		{0, 10, 7, []float64{0, 2, 4, 6, 8, 10}},
		{-7, 12, 7, []float64{-5, 0, 5, 10}},
		{3, 45, 7, []float64{10, 20, 30, 40}},
		{0.07, 0.115, 5, []float64{0.07, 0.08, 0.09, 0.1, 0.11}}, // In floating point, 0.07/0.01 is just above 7.
		{4, 4, 7, []float64{4}},
		{4, math.Inf(1), 7, []float64{4}},
		{4, math.NaN(), 7, []float64{4}},
	} {
		if got := Ticks(c.low, c.high, c.most); !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("Ticks(%v, %v, %d) = %v, want %v", c.low, c.high, c.most, got, c.want)
		}
	}
}

func TestTicksEndInARangeThatRoundingBlurs(t *testing.T) {
	if got := Ticks(1e17, 1e17+16, 7); len(got) == 0 || len(got) > 9 {
		t.Errorf("got %d ticks", len(got))
	}
}

func TestZeroHasNoSign(t *testing.T) {
	if got := labelsOf(linearTicks(-0.1, 2)); got != "0 0.5 1 1.5 2" {
		t.Errorf("got %q", got)
	}
}

func TestLogTicksThinOutAsTheRangeGrows(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		want      string
	}{
		{10, 35, "10 15 20 25 30 35"},
		{1.5, 120, "2 5 10 20 50 100"},
		{0.05, 2e5, "0.1 1 10 100 1000 10k 100k"},
		{0.5, 2e10, "1 100 10k 1M 100M 10G"},
	} {
		if got := labelsOf(logTicks(c.low, c.high)); got != c.want {
			t.Errorf("from %v to %v: got %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

func TestNamesNeverOverlap(t *testing.T) {
	if got := labelsOf(nameTicks([]string{"a", "b", "c"}, 400)); got != "a b c" {
		t.Errorf("with room for all, got %q", got)
	}
	// A digit of Liberation Sans is 0.556 of its size wide, so at 9 points four of them and the gap of 8 take 28. The axis
	// has 310 points for 100 names, and so every tenth fits but not every ninth.
	ticks := nameTicks(slices.Repeat([]string{"2020"}, 100), 400)
	if len(ticks) != 10 || ticks[1].Value != 10 {
		t.Errorf("got the ticks %v", ticks)
	}
}

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0", 0.30000000000000004: "0.3", 1e-7: "1e-07", 9999: "9999", 1e4: "10k", -250_000: "-250k",
		1e6: "1M", 1_234_567: "1.23457M", 1e9: "1G", 1e12: "1e+12",
	} {
		if got := Number(v); got != want {
			t.Errorf("%v is written %q, want %q", v, got, want)
		}
	}
}

func TestLongNamesAreTiltedSoThatAllShow(t *testing.T) {
	a, p := Axis{Names: slices.Repeat([]string{"traced quarantine"}, 6)}, plot.New()
	a.apply(&p.X, 400)
	a.tiltNames(&p.X, 400)
	if ticks := p.X.Tick.Marker.Ticks(0, 5); len(ticks) != 6 || p.X.Tick.Label.Rotation == 0 {
		t.Errorf("%d names are shown, at an angle of %v", len(ticks), p.X.Tick.Label.Rotation)
	}
}

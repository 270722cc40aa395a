package ensemble

import (
	"math"
	"reflect"
	"slices"
	"testing"
)

func TestBinsByHand(t *testing.T) {
	// With 3 bits, 0 to 7 have a bin each. Then 8 to 15 have four bins of 2, 16 to 31 four of 4, and 32 to 63 four of 8.
	h := histogramOf(3, 0, 7, 7, 9, 10, 15, 16, 19, 31, 42)
	want := []Bin{
		{Index: 0, Low: 0, High: 0, Count: 1},
		{Index: 7, Low: 7, High: 7, Count: 2},
		{Index: 8, Low: 9, High: 9, Count: 1}, // No large value is below 9.
		{Index: 9, Low: 10, High: 11, Count: 1},
		{Index: 11, Low: 14, High: 15, Count: 1},
		{Index: 12, Low: 16, High: 19, Count: 2},
		{Index: 15, Low: 28, High: 31, Count: 1},
		{Index: 17, Low: 40, High: 42, Count: 1}, // None is above 42.
	}
	if got := slices.Collect(h.Bins()); !slices.Equal(got, want) {
		t.Errorf("the bins are %v, want %v", got, want)
	}
	for bin := range h.Bins() {
		if bin != want[0] {
			t.Errorf("the first bin is %v", bin)
		}
		break
	}
	// Of ten values, 100 thousandths are exactly one, and 101 take a second.
	got := h.Quantiles(levels(0, 100, 101, 300, 301, 500, 800, 1000))
	if want := []float64{0, 0, 7, 7, 9, 10.5, 17.5, 42}; !slices.Equal(got, want) {
		t.Errorf("the quantiles are %v, want %v", got, want)
	}
}

func TestHistogramAgainstASortedList(t *testing.T) {
	const precision = 10
	r := seeded()
	for bits := 1; bits <= 63; bits++ {
		values := randomValues(r, 1+r.IntN(200), bits)
		h := histogramOf(precision, values...)
		if got, want := h.Sum(), sumOf(values...); got != want {
			t.Fatalf("the sums are %v, want %v", got, want)
		}
		slices.Sort(values)
		rest := values
		for bin := range h.Bins() {
			if rest[0] < bin.Low || rest[bin.Count-1] > bin.High {
				t.Fatalf("the bin %v holds %v", bin, rest[:bin.Count])
			}
			rest = rest[bin.Count:]
		}
		if len(rest) > 0 {
			t.Fatalf("%v are in no bin", rest)
		}
		thousandths := []int64{1, 25, 500, 975, 1000}
		for i, got := range h.Quantiles(levels(thousandths...)) {
			rank := (int(thousandths[i])*len(values) + 999) / 1000
			want := float64(values[rank-1])
			near(t, "a quantile", got, want, math.Floor(want/(1<<precision))*1.001)
		}
	}
}

func TestHistogramsMergeExactly(t *testing.T) {
	values := append([]int64{5, 64, 1023}, randomValues(seeded(), 30, 20)...)
	values = append(values, 1024, 3)
	whole := histogramOf(10, values...)
	for cut := range values {
		merged := histogramOf(10, values[:cut]...)
		merged.Merge(histogramOf(10, values[cut:]...))
		if !reflect.DeepEqual(merged, whole) {
			t.Errorf("the parts cut at %d do not merge to the whole", cut)
		}
	}
}

func TestPagesAreAllocatedOnlyWhereThereAreValues(t *testing.T) {
	h := histogramOf(10, 64, 200, 127, 130)
	want := []*page{nil, {0: 1, 63: 1}, {2: 1}, {8: 1}}
	if !reflect.DeepEqual(h.Pages, want) {
		t.Errorf("the pages are %v", h.Pages)
	}
}

func levels(thousandths ...int64) (all []Level) {
	for _, n := range thousandths {
		all = append(all, LevelOf(float64(n)/1000))
	}
	return all
}

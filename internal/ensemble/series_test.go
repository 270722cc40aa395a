package ensemble

import (
	"reflect"
	"slices"
	"testing"
)

func TestEndedRunsKeepTheirLastSample(t *testing.T) {
	totals := New(Schema{Columns: 2})
	totals.Add(&Record{Run: 0, Samples: []int64{1, 100, 10, 200}})
	totals.Add(&Record{Run: 1, Samples: []int64{3, 300, 4, 400, 6, 600, 8, 800}})
	for column, want := range [][]float64{{2, 7, 8, 9}, {200, 300, 400, 500}} {
		var means []float64
		for h := range totals.Column(column) {
			means = append(means, h.Sum().Mean())
		}
		if !slices.Equal(means, want) {
			t.Errorf("the means of column %d are %v, want %v", column, means, want)
		}
	}
	for h := range totals.Column(0) {
		if h.Sum() != sumOf(1, 3) {
			t.Errorf("the first sample has the sums %v", h.Sum())
		}
		break
	}
}

func TestTheFirstRunsKeepTheirPaths(t *testing.T) {
	totals := New(Schema{Columns: 1})
	samples := []int64{0} // Engines use a record again, so the totals must copy it.
	for _, run := range []int{MaxPaths, MaxPaths - 1, 0, 3} {
		samples[0] = int64(10 * run)
		totals.Add(&Record{Run: run, End: int64(run + 1), Samples: samples})
	}
	want := []Path{
		{Run: 0, End: 1, Samples: []int64{0}},
		{Run: 3, End: 4, Samples: []int64{30}},
		{Run: 19, End: 20, Samples: []int64{190}},
	}
	if !reflect.DeepEqual(totals.Series.Paths, want) {
		t.Errorf("the paths are %v, want %v", totals.Series.Paths, want)
	}
}

func TestASingleRunHasAPathAndNoHistograms(t *testing.T) {
	totals := New(Schema{Columns: 1, Single: true})
	totals.Add(&Record{Run: 500, Samples: []int64{1, 2}})
	if s := totals.Series; len(s.Paths) != 1 || s.Live != nil || s.Last != nil {
		t.Errorf("the series is %+v", s)
	}
}

func TestADroppedSeriesStaysEmpty(t *testing.T) {
	totals := New(Schema{Columns: 1})
	totals.Add(&Record{Run: 0, Samples: []int64{1}})
	totals.DropSeries()
	totals.Add(&Record{Run: 1, Samples: []int64{1}})
	if !reflect.DeepEqual(totals.Series, Series{}) || totals.Runs != 2 {
		t.Errorf("%d runs have the series %+v", totals.Runs, totals.Series)
	}
}

package ensemble_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestHistogramAgainstASortedList(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(r *rapid.T) {
		values := rapid.SliceOfN(rapid.Int64Range(0, 1<<rapid.IntRange(1, 62).Draw(r, "bits")), 2, 200).Draw(r, "values")
		h := ensemble.Histogram{Bits: 10}
		var sorted []float64
		for _, v := range values {
			h.Add(v)
			sorted = append(sorted, float64(v))
		}
		slices.Sort(sorted)
		mean, sd := stat.MeanStdDev(sorted, nil)
		testkit.Near(t, "mean", h.Sum().Mean(), mean, 1e-12*mean)
		testkit.Near(t, "SD", h.Sum().SD(), sd, 1e-9*mean)
		thousandths := []int64{25, 500, 975}
		for i, got := range h.Quantiles(thousandths) {
			want := sorted[(int(thousandths[i])*len(sorted)+999)/1000-1]
			testkit.Near(t, "a quantile", got, want, math.Floor(want/1024)*1.001)
		}
	})
}

func TestMarginIsStudents(t *testing.T) {
	var s ensemble.Sum
	for _, v := range []int64{1, 2, 3, 4, 5} {
		s.Add(v)
	}
	testkit.Near(t, "the margin", s.Margin(0.95), 2.776445*math.Sqrt(2.5/5), 1e-6)
}

func TestAnySplitGivesTheSameTotals(t *testing.T) {
	testkit.Seeded(t)
	schema := ensemble.Schema{Compartments: 1, Outcomes: 1, Major: 10, Columns: 1}
	rapid.Check(t, func(r *rapid.T) {
		whole := ensemble.New(schema)
		parts := []*ensemble.Totals{ensemble.New(schema), ensemble.New(schema), ensemble.New(schema)}
		for run, samples := range rapid.SliceOfN(rapid.SliceOfN(rapid.Int64Range(0, 1<<40), 1, 4), 1, 40).Draw(r, "runs") {
			record := ensemble.Record{Run: run, Hash: uint64(samples[0]), Final: samples[:1], Outcomes: samples[:1], End: int64(len(samples)), Samples: samples}
			whole.Add(&record)
			parts[rapid.IntRange(0, 2).Draw(r, "part")].Add(&record)
		}
		parts[2].Merge(parts[0])
		parts[2].Merge(parts[1])
		got, _ := json.Marshal(parts[2])
		if want, _ := json.Marshal(whole); string(got) != string(want) {
			r.Fatal("the totals differ")
		}
	})
}

func TestEndedRunsKeepTheirLastSample(t *testing.T) {
	totals := ensemble.New(ensemble.Schema{Columns: 1})
	totals.Add(&ensemble.Record{Run: 0, Samples: []int64{1, 10}})
	totals.Add(&ensemble.Record{Run: 1, Samples: []int64{3, 4, 6, 8}})
	var means []float64
	for h := range totals.Column(0) {
		means = append(means, h.Sum().Mean())
	}
	if !slices.Equal(means, []float64{2, 7, 8, 9}) {
		t.Errorf("means %v", means)
	}
}

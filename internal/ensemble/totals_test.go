package ensemble

import (
	"reflect"
	"slices"
	"strconv"
	"testing"
)

func TestTotalsByHand(t *testing.T) {
	totals := New(Schema{Compartments: 2, Outcomes: 2, Major: 10, Rows: true})
	totals.Add(&Record{Run: 0, Hash: 11, Final: []int64{91, 9}, Outcomes: []int64{9, 4}, FinalSize: 9, End: 5})
	totals.Add(&Record{Run: 1, Hash: 22, Final: []int64{90, 10}, Outcomes: []int64{10, 5}, FinalSize: 10, End: 8, Going: true})
	totals.Add(&Record{Run: 2, Hash: 33, Final: []int64{20, 80}, Outcomes: []int64{80, 30}, FinalSize: 80, End: 6, Cycle: Cycle{Period: 3}})
	want := &Totals{
		Schema:     totals.Schema,
		Runs:       3,
		StillGoing: 1,
		End:        8,
		Digest:     Term(0, 11) + Term(1, 22) + Term(2, 33),
		Final:      []Sum{sumOf(91, 90, 20), sumOf(9, 10, 80)},
		Outcome:    []Histogram{*histogramOf(12, 9, 10, 80), *histogramOf(12, 4, 5, 30)},
		Majors:     sumOf(10, 80),
		Node:       []Node{},
		Tables:     Tables{Outcomes: []int64{0, 9, 4, 1, 10, 5, 2, 80, 30}},
	}
	if !reflect.DeepEqual(totals, want) {
		t.Errorf("the totals are\n%+v, want\n%+v", totals, want)
	}
}

func TestOnlyWhatTheSchemaAsksForIsKept(t *testing.T) {
	totals := New(Schema{Outcomes: 1})
	totals.Add(&Record{Outcomes: []int64{7}, FinalSize: 7, Samples: []int64{1}})
	if totals.Majors.N != 0 || totals.Tables.Outcomes != nil || totals.Series.Paths != nil {
		t.Errorf("the totals are %+v", totals)
	}
}

func TestAnySplitGivesTheSameTotals(t *testing.T) {
	r := seeded()
	schema := Schema{Compartments: 2, Outcomes: 2, Major: 10, Columns: 2, Nodes: 2}
	for range 20 {
		whole := New(schema)
		parts := []*Totals{New(schema), New(schema), New(schema)}
		for run := range 1 + r.IntN(40) {
			samples := randomValues(r, 2+2*r.IntN(4), 24)
			record := Record{
				Run: run, Hash: r.Uint64(), Final: samples[:2], Outcomes: samples[:2], FinalSize: samples[0],
				Going: r.IntN(2) == 0, End: r.Int64N(1000), Samples: samples,
			}
			for _, totals := range []*Totals{whole, parts[r.IntN(3)]} {
				totals.Add(&record)
				totals.Node[run%2].AddCity(float64(record.Hash>>2), record.Going)
			}
		}
		parts[2].Merge(parts[0])
		parts[2].Merge(parts[1])
		if !reflect.DeepEqual(parts[2], whole) {
			t.Fatalf("the merged totals are\n%+v, want\n%+v", parts[2], whole)
		}
		if !whole.Valid(false) {
			t.Fatal("the totals of real runs are not valid")
		}
	}
}

func TestMergeKeepsRowsInOrder(t *testing.T) {
	first, later := New(Schema{}), New(Schema{})
	first.Tables = Tables{Outcomes: []int64{0}, Events: []Event{{Run: 0}}, Solved: []float64{0.5}}
	later.Tables = Tables{Outcomes: []int64{1}, Events: []Event{{Run: 1}}, Solved: []float64{1.5}}
	first.Merge(later)
	want := Tables{Outcomes: []int64{0, 1}, Events: []Event{{Run: 0}, {Run: 1}}, Solved: []float64{0.5, 1.5}}
	if !reflect.DeepEqual(first.Tables, want) {
		t.Errorf("the tables are %+v", first.Tables)
	}
}

func TestASingleRunSurvivesAMergeWithNoRuns(t *testing.T) {
	schema := Schema{Compartments: 1, Outcomes: 1, Single: true}
	solution := &Solution{Final: []float64{1, 2}, Outcomes: []float64{3.5}}
	run := New(schema)
	run.Add(&Record{Cycle: Cycle{Period: 9}, Solution: solution, Final: []int64{1}})
	merged := New(schema)
	merged.Merge(run)
	merged.Merge(New(schema))
	if merged.Cycle.Period != 9 || merged.Solution != solution || !slices.Equal(merged.Tables.Solved, []float64{3.5}) {
		t.Errorf("the totals are %+v", merged)
	}
	if merged.Final[0].N != 0 {
		t.Error("a solution went into the sums")
	}
}

func TestBytesByHand(t *testing.T) {
	if strconv.IntSize != 64 {
		t.Skip("the sizes are those of a 64-bit machine")
	}
	// A histogram has 12 words: Bits, a slice of 3, a Sum of 6, Least and Most.
	const word, node, histogram, pageBytes = 8, 4 * 8, 12 * 8, 64 * 4
	totals := New(Schema{Outcomes: 1, Columns: 1, Nodes: 5})
	totals.Add(&Record{Outcomes: []int64{130}, Samples: []int64{1, 2}})
	const outcome = histogram + 3*word + pageBytes  // The value is on the third page.
	const series = 4*histogram + 2*(word+pageBytes) // Two of the four histograms hold a value.
	const want = 5*node + outcome + series + 2*word
	near(t, "the bytes", float64(totals.Bytes()), want, 0)
	totals.Solution = &Solution{Samples: make([]float64, 10)}
	near(t, "the bytes with a solution", float64(totals.Bytes()), float64(want+10*len("-1.2345678901234567e-08,")), 0)
}

package engine_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
)

func TestCuttingPartsLosesNoRun(t *testing.T) {
	parts := []engine.Part{{From: 2, To: 5}, {From: 0, To: 4}}
	for runs, want := range map[int][2][]engine.Part{
		0: {nil, parts},
		3: {parts[:1], parts[1:]},
		4: {{{From: 2, To: 5}, {From: 0, To: 1}}, {{From: 1, To: 4}}},
		9: {parts, nil},
	} {
		if first, rest := engine.CutParts(parts, runs); !slices.Equal(first, want[0]) || !slices.Equal(rest, want[1]) {
			t.Errorf("%d runs are %v, and leave %v", runs, first, rest)
		}
	}
}

func TestRunsAddedInParallelStayInOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	totals := ensemble.New(ensemble.Schema{Rows: true})
	engine.AddInParallel(totals, 7, 1, func(from, to int, into *ensemble.Totals) {
		for run := from; run < to; run++ {
			into.Add(&ensemble.Record{Run: run})
		}
	})
	if want := []int64{0, 1, 2, 3, 4, 5, 6}; !slices.Equal(totals.Tables.Outcomes, want) {
		t.Errorf("the rows are %v", totals.Tables.Outcomes)
	}
}

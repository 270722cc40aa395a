package ensemble

import (
	"math"
	"slices"
	"testing"
)

// checkSpoiled checks that some totals are valid, and that each of some edits makes them invalid.
func checkSpoiled(t *testing.T, sound func() *Totals, deterministic bool, edits map[string]func(*Totals)) {
	t.Helper()
	if !sound().Valid(deterministic) {
		t.Fatal("sound totals are invalid")
	}
	for name, spoil := range edits {
		totals := sound()
		spoil(totals)
		if totals.Valid(deterministic) {
			t.Errorf("totals with %s are valid", name)
		}
	}
}

func TestValidityOfAnEnsemble(t *testing.T) {
	// The totals are at every limit: all runs are major, still going and kept as paths, and the values reach from
	// the first shared bin to the last.
	sound := func() *Totals {
		totals := New(Schema{Compartments: 1, Outcomes: 1, Major: 1, Columns: 2, Nodes: 2})
		sizes := []int64{4095, 4096, math.MaxInt64}
		for run := range MaxPaths {
			size := sizes[run%3]
			samples := []int64{1, 2, 3, size}[2*(run%2):]
			totals.Add(&Record{Run: run, Final: []int64{5}, Outcomes: []int64{size}, FinalSize: size, Going: true, Samples: samples})
			totals.Node[1].AddCity(1, true)
		}
		return totals
	}
	checkSpoiled(t, sound, false, map[string]func(*Totals){
		"a run too many":           func(t *Totals) { t.Runs++ },
		"too many still going":     func(t *Totals) { t.StillGoing++ },
		"a negative count going":   func(t *Totals) { t.StillGoing = -1 },
		"a negative end":           func(t *Totals) { t.End = -1 },
		"a negative period":        func(t *Totals) { t.Cycle.Period = -1 },
		"a negative transient":     func(t *Totals) { t.Cycle.Transient = -1 },
		"a missing sum":            func(t *Totals) { t.Final = nil },
		"a missing outcome":        func(t *Totals) { t.Outcome = nil },
		"a missing node":           func(t *Totals) { t.Node = t.Node[:1] },
		"a final count too many":   func(t *Totals) { t.Final[0].Add(5) },
		"a negative variance":      func(t *Totals) { t.Final[0].Squares[0]-- },
		"a major too many":         func(t *Totals) { t.Majors.Add(1) },
		"a sum of no majors":       func(t *Totals) { t.Majors.N = 0 },
		"a negative count major":   func(t *Totals) { t.Majors = Sum{N: -1} },
		"squares of no majors":     func(t *Totals) { t.Majors = Sum{Squares: [3]uint64{1}} },
		"another precision":        func(t *Totals) { t.Outcome[0].Bits = seriesBits },
		"a bin out of range":       func(t *Totals) { t.Outcome[0].Most = 5000 },
		"a page too many":          func(t *Totals) { t.Outcome[0].Pages = append(t.Outcome[0].Pages, nil) },
		"a large value too many":   func(t *Totals) { t.Outcome[0].Large.Add(5000) },
		"impossible large values":  func(t *Totals) { t.Outcome[0].Large.Squares = [3]uint64{} },
		"a node reached too often": func(t *Totals) { t.Node[1].Runs++ },
		"too many outbreaks":       func(t *Totals) { t.Node[1].Outbreaks++ },
		"a negative count reached": func(t *Totals) { t.Node[0].Runs-- },
		"negative outbreaks":       func(t *Totals) { t.Node[0].Outbreaks-- },
		"no series":                func(t *Totals) { t.Series = Series{} },
		"an unasked series":        func(t *Totals) { t.Columns = 0 },
		"half a sample":            func(t *Totals) { t.Series = Series{Live: t.Series.Live[:3], Last: t.Series.Last[:3]} },
		"too few last samples":     func(t *Totals) { t.Series.Last = t.Series.Last[:2] },
		"a sample too many":        func(t *Totals) { t.Series.Live[0].Add(1) },
		"a path too many":          func(t *Totals) { t.Series.Paths = append(t.Series.Paths, t.Series.Paths[0]) },
		"an empty path":            func(t *Totals) { t.Series.Paths[0].Samples = nil },
		"a path past the series":   func(t *Totals) { t.Series.Paths[0].Samples = make([]int64, 6) },
		"a solution":               func(t *Totals) { t.Solution = &Solution{} },
		"a bad histogram, made up for": func(t *Totals) {
			t.Series.Live[2].Bits = 0
			t.Series.Last[2].Add(1)
		},
	})
}

func TestABadHistogramOfOneRunIsInvalid(t *testing.T) {
	sound := func() *Totals {
		totals := New(Schema{Outcomes: 1, Columns: 1, Single: true})
		totals.Add(&Record{Outcomes: []int64{5000}, Samples: []int64{1}})
		return totals
	}
	checkSpoiled(t, sound, false, map[string]func(*Totals){
		"another precision":      func(t *Totals) { t.Outcome[0].Bits++ },
		"a bin out of range":     func(t *Totals) { t.Outcome[0].Least = 6000 },
		"a large value too many": func(t *Totals) { t.Outcome[0].Large.Add(5000) },
	})
}

func TestValidityOfASingleRun(t *testing.T) {
	sound := func() *Totals {
		totals := New(Schema{Columns: 2, Single: true})
		totals.Add(&Record{Samples: []int64{1, 2}})
		return totals
	}
	checkSpoiled(t, sound, false, map[string]func(*Totals){
		"no path":         func(t *Totals) { t.Series.Paths = nil },
		"two paths":       func(t *Totals) { t.Series.Paths = slices.Repeat(t.Series.Paths, 2) },
		"half a sample":   func(t *Totals) { t.Series.Paths[0].Samples = []int64{1, 2, 3} },
		"live histograms": func(t *Totals) { t.Series.Live = grow(nil, 1) },
		"last histograms": func(t *Totals) { t.Series.Last = grow(nil, 1) },
	})
}

func TestValidityOfNoRuns(t *testing.T) {
	sound := func() *Totals { return New(Schema{Compartments: 1, Outcomes: 1, Columns: 2}) }
	for _, deterministic := range []bool{false, true} {
		checkSpoiled(t, sound, deterministic, map[string]func(*Totals){
			"negative runs": func(t *Totals) { t.Runs = -1 },
			"a path":        func(t *Totals) { t.Series.Paths = []Path{{}} },
			"a histogram":   func(t *Totals) { t.Series.Live = grow(nil, 1) },
			"a solution":    func(t *Totals) { t.Solution = &Solution{} },
		})
	}
}

func TestValidityOfASolution(t *testing.T) {
	for _, columns := range []int{0, 3} {
		sound := func() *Totals {
			totals := New(Schema{Compartments: 2, Outcomes: 1, Columns: columns, Single: true})
			solution := Solution{Final: make([]float64, 3), Outcomes: make([]float64, 1), Samples: make([]float64, 2*columns)}
			totals.Add(&Record{Solution: &solution})
			return totals
		}
		checkSpoiled(t, sound, true, map[string]func(*Totals){
			"no solution":      func(t *Totals) { t.Solution = nil },
			"no cases":         func(t *Totals) { t.Solution.Final = t.Solution.Final[:2] },
			"no outcome":       func(t *Totals) { t.Solution.Outcomes = nil },
			"part of a sample": func(t *Totals) { t.Solution.Samples = append(t.Solution.Samples, 0) },
			"a final count":    func(t *Totals) { t.Final[0].Add(1) },
		})
	}
}

func TestValidityOfTables(t *testing.T) {
	const nodes = 5
	schema := Schema{Outcomes: 2}
	for name, c := range map[string]struct {
		tables Tables
		valid  bool
	}{
		"nothing":             {Tables{}, true},
		"a whole row":         {Tables{Outcomes: make([]int64, 3)}, true},
		"part of a row":       {Tables{Outcomes: make([]int64, 4)}, false},
		"a solution":          {Tables{Solved: make([]float64, 2)}, true},
		"part of a solution":  {Tables{Solved: make([]float64, 1)}, false},
		"the extreme nodes":   {Tables{Events: []Event{{Node: 0, By: -1}, {Node: 4, By: 4}}}, true},
		"a negative node":     {Tables{Events: []Event{{Node: -1}}}, false},
		"a negative infector": {Tables{Events: []Event{{By: -2}}}, false},
		"a node past the end": {Tables{Events: []Event{{Node: 5}}}, false},
		"an unknown infector": {Tables{Events: []Event{{By: 5}}}, false},
	} {
		if got := c.tables.Valid(schema, nodes); got != c.valid {
			t.Errorf("tables with %s: valid is %v", name, got)
		}
	}
}

package ensemble

import "testing"

func TestTotalsThatNoRunsCouldHaveAreInvalid(t *testing.T) {
	sound := func() *Totals {
		totals := New(Schema{Compartments: 1, Outcomes: 1, Major: 5000, Columns: 2, Nodes: 1})
		for run, size := range []int64{3, 7000, 1 << 62} {
			totals.Add(&Record{Run: run, Final: []int64{size}, Outcomes: []int64{size}, Samples: []int64{1, 2, 3, size}[2*(run%2):]})
		}
		return totals
	}
	if !sound().Valid(false) {
		t.Fatal("sound totals are invalid")
	}
	for name, spoil := range map[string]func(*Totals){
		"a run too many":         func(t *Totals) { t.Runs++ },
		"a missing sum":          func(t *Totals) { t.Final = nil },
		"a negative variance":    func(t *Totals) { t.Final[0].Squares = [3]uint64{} },
		"another precision":      func(t *Totals) { t.Outcome[0].Bits = seriesBits },
		"a bin out of range":     func(t *Totals) { t.Outcome[0].Most = 5000 },
		"too many pages":         func(t *Totals) { t.Outcome[0].Pages = append(t.Outcome[0].Pages, make([]*page, 2000)...) },
		"a node reached often":   func(t *Totals) { t.Node[0].Runs = 4 },
		"half a sample":          func(t *Totals) { t.Series.Live = t.Series.Live[:3] },
		"a sample too many":      func(t *Totals) { t.Series.Live[0].Add(1) },
		"a path past the series": func(t *Totals) { t.Series.Paths[0].Samples = make([]int64, 6) },
		"a solution":             func(t *Totals) { t.Solution = &Solution{} },
	} {
		totals := sound()
		spoil(totals)
		if totals.Valid(false) {
			t.Errorf("totals with %s are valid", name)
		}
	}
}

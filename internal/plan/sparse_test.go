package plan_test

import (
	"slices"
	"testing"

	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/testkit/plantest"
)

func TestASparseStartHasTheCellsOfFill(t *testing.T) {
	const sir = "lattice beta=.5 gamma=.5 "
	for _, words := range []string{
		sir + "size=1x1",
		sir + "size=70x33 source=69,32 source=0,0 source=1,0",
		sir + "size=333x222 init=I=17,R=18 source=5,0 source=332,221",
		sir + "size=4200x1 init=I=1",
		"lattice disease=seir beta=.5 gamma=.5 sigma=.5 size=200x150 init=E=7,I=3",
		"gh infectious-steps=21 immune-steps=3 stage=random size=500x200 init=I=24",
	} {
		p := plantest.Plan(t, words)
		for run := range 5 {
			sparse, is := p.Cells.SparseStart(p.Stream(run))
			if !is {
				t.Fatalf("%s: the start is not sparse", words)
			}
			want := fill(p, run)
			got := planes.New(want.Layout)
			sparse.Fill(got)
			if x, y, differ := planes.FirstDifference(got, want); differ {
				t.Errorf("%s, run %d: the cell at %d,%d differs", words, run, x, y)
			}
			plantest.Equal(t, words+": the counts", sparse.Histogram(p.Cells.States()), want.Histogram(p.Cells.States()))
			plantest.Equal(t, words+": the fingerprint", sparse.Fingerprint(), want.Fingerprint(0))
			plantest.Equal(t, words+": in order", slices.IsSortedFunc(sparse.Cells, planes.CompareCells), true)
		}
	}
}

func TestAStartThatTakesBernoulliTrialsIsNotSparse(t *testing.T) {
	for _, words := range []string{"lattice beta=.5 gamma=.5 size=128 init=I=5", "gh size=128 soup=true"} {
		p := plantest.Plan(t, words)
		if _, is := p.Cells.SparseStart(p.Stream(0)); is {
			t.Errorf("%s: the start is sparse", words)
		}
	}
}

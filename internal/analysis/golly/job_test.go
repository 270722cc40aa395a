package golly_test

import (
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/analysis/golly"
	"github.com/epigpu/epigpu/internal/testkit"
)

// With two infectious steps and one immune step, the states 1 and 2 infect, and 3 returns to 0.
func TestTheRuleTableByHand(t *testing.T) {
	folder := t.TempDir()
	p := testkit.Plan(t, "gh size=4x4 infectious-steps=2 immune-steps=1 neighborhood=von-neumann")
	_, err := golly.NewJob(p, folder)
	testkit.OK(t, err)
	got, err := os.ReadFile(filepath.Join(folder, "GH.rule"))
	testkit.OK(t, err)

	const want = `@RULE GH
@TABLE
n_states:4
neighborhood:vonNeumann
symmetries:none
var i={1,2}
var n0={0,1,2,3}
var n1={0,1,2,3}
var n2={0,1,2,3}
var n3={0,1,2,3}
0,i,n1,n2,n3,1
0,n0,i,n2,n3,1
0,n0,n1,i,n3,1
0,n0,n1,n2,i,1
1,n0,n1,n2,n3,2
2,n0,n1,n2,n3,3
3,n0,n1,n2,n3,0
`
	if string(got) != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// A random start stays active at every edge, as State needs.
func TestAJobEndsAsTheReferenceEngineDoes(t *testing.T) {
	testkit.Tools(t, "bgolly")
	for _, rule := range []string{
		"infectious-steps=1 immune-steps=2 neighborhood=von-neumann boundary=wrap",
		"infectious-steps=2 immune-steps=3 neighborhood=von-neumann boundary=closed",
		"infectious-steps=3 immune-steps=4 neighborhood=moore boundary=wrap",
	} {
		p := testkit.Plan(t, "gh size=24x17 soup=true seed=1 steps=9 "+rule)
		job, err := golly.NewJob(p, t.TempDir())
		testkit.OK(t, err)
		theirs, err := job.State(t.Context(), 9)
		testkit.OK(t, err)
		ours := inGolly(testkit.FinalCells(t, cpu.Reference(), p))
		if len(ours) == 0 || !maps.Equal(ours, inGolly(theirs)) {
			t.Errorf("%s:\nours   %v\ntheirs %v", rule, ours, inGolly(theirs))
		}
	}
}

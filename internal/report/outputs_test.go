package report_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/testkit"
)

func TestOutputsThatAPlanCannotGiveAreRefused(t *testing.T) {
	for _, c := range []struct {
		keys    string
		outputs report.Outputs
		want    string
	}{
		{decay, report.Outputs{Save: "a.rle"}, "--save: ode has no cells to save"},
		{"gh size=9 runs=2", report.Outputs{Save: "a.rle"}, "--save: an ensemble has no one final state"},
		{"diffusion size=9 beta=1 gamma=1 diffusion=I=1", report.Outputs{Save: "a.rle"}, "npy"},
		{ring, report.Outputs{Events: "a.csv"}, "--events: only contact knows who infected whom"},
		{decay, report.Outputs{Nodes: "a.csv"}, "--nodes: there is no graph"},
		{ring, report.Outputs{Exact: true}, "--exact: only reedfrost"},
		{decay, report.Outputs{Against: "ode"}, "--against"},
	} {
		if _, err := c.outputs.Schema(testkit.Plan(t, c.keys)); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestFilesThatCannotBeWrittenAreRefused(t *testing.T) {
	input := testkit.File(t, "input.csv", "")
	for _, outputs := range []report.Outputs{{Plot: "a.doc"}, {Save: "a.doc"}, {CSV: input}, {CSV: "-", JSON: true}} {
		if err := outputs.Check(input); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%+v gives %v", outputs, err)
		}
	}
}

func TestASessionKeepsOnlyWhatTheOutputsNeed(t *testing.T) {
	p := testkit.Plan(t, "contact graph=complete:n=5 beta=1 gamma=1")
	for _, c := range []struct {
		outputs report.Outputs
		want    ensemble.Schema
	}{
		{report.Outputs{JSON: true}, ensemble.Schema{}},
		{report.Outputs{Plot: "a.png"}, ensemble.Schema{Columns: 4}},
		{report.Outputs{Against: "ode"}, ensemble.Schema{Columns: 4}},
		{report.Outputs{Outcomes: "a.csv"}, ensemble.Schema{Rows: true}},
		{report.Outputs{Events: "a.csv", Nodes: "b.csv"}, ensemble.Schema{Events: true, Nodes: 5}},
	} {
		schema, err := c.outputs.Schema(p)
		testkit.OK(t, err)
		kept := ensemble.Schema{Columns: schema.Columns, Rows: schema.Rows, Events: schema.Events, Nodes: schema.Nodes}
		if kept != c.want || !c.outputs.Wanted() {
			t.Errorf("%+v keeps %+v", c.outputs, kept)
		}
	}
}

func TestLaterFlagsOverrideAndTakeStandardOutput(t *testing.T) {
	for _, c := range []struct{ first, later, want report.Outputs }{
		{report.Outputs{CSV: "a", Plot: "b", Exact: true}, report.Outputs{CSV: "c"}, report.Outputs{CSV: "c", Plot: "b", Exact: true}},
		{report.Outputs{CSV: "-"}, report.Outputs{JSON: true}, report.Outputs{JSON: true}},
		{report.Outputs{JSON: true}, report.Outputs{Nodes: "-"}, report.Outputs{Nodes: "-"}},
		{report.Outputs{JSON: true, Show: "peak"}, report.Outputs{CSV: "a"}, report.Outputs{JSON: true, Show: "peak", CSV: "a"}},
	} {
		got := c.first
		got.Override(c.later)
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%+v and then %+v give %+v", c.first, c.later, got)
		}
	}
}

func TestOnlyRelativePathsCountFromAFolder(t *testing.T) {
	folder := t.TempDir()
	absolute := filepath.Join(t.TempDir(), "b.png")
	o := report.Outputs{CSV: "a.csv", Plot: absolute, Nodes: "-"}
	o.Within(filepath.Join(folder, "gone"))
	o.Within(folder)
	if want := (report.Outputs{CSV: filepath.Join(folder, "a.csv"), Plot: absolute, Nodes: "-"}); !reflect.DeepEqual(o, want) {
		t.Errorf("got %+v", o)
	}
}

func TestADiscardedTableLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	o := report.Outputs{Outcomes: filepath.Join(folder, "outcomes.csv")}
	emit, err := o.Attach(testkit.Plan(t, ring))
	testkit.OK(t, err)
	testkit.OK(t, emit(ensemble.Tables{}))
	if o.Unread() {
		t.Error("a file counts as a stream that nobody reads")
	}
	o.Discard()
	if entries, err := os.ReadDir(folder); err != nil || len(entries) != 0 {
		t.Errorf("the folder has %v (%v)", entries, err)
	}
}

func TestAnOutputThatFailsDoesNotStopTheOthers(t *testing.T) {
	folder := t.TempDir()
	o := report.Outputs{Save: "missing/state.rle", CSV: "series.csv", Plot: "figure.svg"}
	o.Within(folder)
	stdout, err := os.Create(filepath.Join(folder, "stdout"))
	testkit.OK(t, err)
	defer stdout.Close()
	defer func(original *os.File) { os.Stdout = original }(os.Stdout)
	os.Stdout = stdout
	if err := o.Write(simulate(t, "gh size=3 steps=1", report.Outputs{})); err == nil {
		t.Error("a file was written in a folder that does not exist")
	}
	for name, want := range map[string]string{"series.csv": "time,S,I,R", "figure.svg": "<svg", "stdout": "digest"} {
		if content, err := os.ReadFile(filepath.Join(folder, name)); err != nil || !strings.Contains(string(content), want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
}

package output

import (
	"errors"
	"io"
	"math"
	"os"
	"strings"
	"testing"
)

func TestCellsAreSafeInASpreadsheet(t *testing.T) {
	var out strings.Builder
	table := NewTable(&out, false, "a", "b", "c", "d")
	table.Text("=1+1", "@home", "-x", "-1.5")
	table.EndRow()
	table.Text(`Lima, "Peru"`)
	table.Numbers(1e6, math.NaN(), -0.25)
	table.EndRow()
	must(t, table.Flush())

	const want = `a,b,c,d
'=1+1,'@home,'-x,-1.5
"Lima, ""Peru""",1000000,,-0.25
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

func TestAnInterruptedRunMarksEveryRow(t *testing.T) {
	var out strings.Builder
	table := NewTable(&out, true, "step")
	for step := range 2 {
		table.Numbers(float64(step))
		table.EndRow()
	}
	must(t, table.Flush())
	if want := "step,partial\n0,true\n1,true\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestFlushReportsAFailedWrite(t *testing.T) {
	reader, writer := io.Pipe()
	must(t, reader.Close())
	if err := NewTable(writer, false, "a").Flush(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestJSONIsIndentedAndNotEscapedForHTML(t *testing.T) {
	var out strings.Builder
	must(t, JSON(&out, map[string][]int{"S->I": {1}}))
	if want := "{\n  \"S->I\": [\n    1\n  ]\n}\n"; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestTheSummaryMakesWayForAFileOnStandardOutput(t *testing.T) {
	for path, want := range map[string]*os.File{"out.csv": os.Stdout, "-": os.Stderr} {
		console := Files{{"--png", ""}, {"--csv", path}}.Console()
		if console.(*pipe).to != want {
			t.Errorf("with --csv %s the summary does not go to %s", path, want.Name())
		}
	}
}

package report_test

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/report"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/internal/testkit"
)

// On this ring, the infection takes the next node on either side at each step, and each case lasts one step.
const ring = "network graph=ws:n=5,k=2,p=0 beta=1 gamma=1 source=0"

// With no transmission, these equations give I(t) = 800 exp(-t/2).
const decay = "ode population=1000 init=I=800 beta=0 gamma=.5"

// simulate makes the runs of some keys, and keeps what some outputs need besides the time series.
func simulate(t *testing.T, keys string, outputs report.Outputs) *run.Session {
	t.Helper()
	p := testkit.Plan(t, keys)
	outputs.CSV = "-"
	schema, err := outputs.Schema(p)
	testkit.OK(t, err)
	s := run.New(p, schema)
	testkit.OK(t, s.Complete(t.Context(), public.Of(cpu.New(cpu.Options{Threads: 1})), p.Runs))
	return s
}

// fourChains returns an ensemble of four Reed-Frost chains among three people, which are written out by hand. Their
// final sizes are 1, 2, 2 and 3, with the mean 2 and the SD sqrt(2/3). Three cases count as a major outbreak.
func fourChains(t *testing.T) *run.Session {
	t.Helper()
	p := testkit.Plan(t, "reedfrost population=3 p=.5 runs=4 major=3")
	schema, err := p.Schema(true, false)
	testkit.OK(t, err)
	s := run.New(p, schema)
	for number, newCases := range [][]int64{{1, 0}, {1, 1, 0}, {1, 1, 0}, {1, 2, 0}} {
		r := ensemble.Record{Run: number, End: int64(len(newCases) - 1), Outcomes: make([]int64, len(p.Outcomes))}
		for _, infectious := range newCases {
			removed := r.FinalSize
			r.FinalSize += infectious
			r.Final = []int64{3 - r.FinalSize, infectious, removed}
			r.Samples = append(r.Samples, r.Final...)
			r.Samples = append(r.Samples, r.FinalSize)
		}
		r.Outcomes[p.OutcomeIndex(plan.FinalSize)] = r.FinalSize
		s.Totals.Add(&r)
		s.Next++
	}
	return s
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	testkit.OK(t, write(&out))
	return out.String()
}

// checkLines looks for whole lines in a text, whatever the spaces between their words.
func checkLines(t *testing.T, text string, lines ...string) {
	t.Helper()
	has := map[string]bool{}
	for line := range strings.Lines(text) {
		has[strings.Join(strings.Fields(line), " ")] = true
	}
	for _, line := range lines {
		if !has[line] {
			t.Errorf("the line %q is missing from\n%s", line, text)
		}
	}
}

// numbersIn returns a column of a table, by its name.
func numbersIn(t *testing.T, table, name string) (numbers []float64) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	testkit.OK(t, err)
	for column, heading := range rows[0] {
		if heading != name {
			continue
		}
		for _, row := range rows[1:] {
			v, err := strconv.ParseFloat(row[column], 64)
			testkit.OK(t, err)
			numbers = append(numbers, v)
		}
	}
	return numbers
}

func allNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
	for i := range want {
		testkit.Near(t, what+" at "+strconv.Itoa(i), got[i], want[i], tolerance)
	}
}

func TestNumbersInWords(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{report.Percent(0.025), "2.5%"},
		{report.Rate(3000, 2), "1,500"},
		{report.Rate(2e6, 2), "1 million"},
		{report.Rate(9.2e9, 0.5), "18.4 billion"},
		{report.Rate(2.3e10, 0.002), "11.5 trillion"},
		{report.Rate(1e13, 0.002), "5 quadrillion"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestProgressCountsRunsOrTime(t *testing.T) {
	s := fourChains(t)
	s.Backend = "cpu"
	s.First, s.End = 1, 9
	if what, done, total := report.Progress(s); what != "cpu: 3 of 8 runs" || done != 3 || total != 8 || report.Reached(s) != "4 runs" {
		t.Errorf("an ensemble has got to %q, %v of %v", what, done, total)
	}
	single := simulate(t, ring, report.Outputs{})
	if _, _, total := report.Progress(single); total != 0 || report.Reached(single) != "3 steps" {
		t.Errorf("a run of unknown length has the total %v, and reached %s", total, report.Reached(single))
	}
}

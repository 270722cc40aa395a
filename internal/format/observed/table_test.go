package observed

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/testkit"
)

// An example is a table, the way in which it is read, and what must come of that.
type example struct {
	name, content string
	options       Options
	selection     Selection
	// source is where the counts are, and measure what they are. The default is the column n.
	source  string
	measure Measure
	// want has the points, each as time:value, or for incidence as since-time:value. axis names their time.
	want, axis string
	// note is part of some note, or "none" if there must be none. refusal is part of the error.
	note, refusal string
}

func (e example) read(t testing.TB) (*Cases, Series, error) {
	cases, err := ReadCases(input.Path(testkit.File(t, "d.csv", e.content)), e.options, e.selection)
	if err != nil {
		return nil, Series{}, err
	}
	series, err := cases.Series(Request{Quantity: "n", Source: e.source, Measure: e.measure})
	return cases, series, err
}

func (e example) format(series Series) string {
	var points []string
	for _, p := range series.Points {
		point := fmt.Sprintf("%.6g:%v", p.Time, p.Value)
		if e.measure == Incidence {
			point = fmt.Sprintf("%.6g-%s", p.Since, point)
		}
		points = append(points, point)
	}
	return strings.Join(points, " ")
}

func check(t *testing.T, examples []example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			cases, series, err := e.read(t)
			if e.refusal != "" {
				if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), e.refusal) {
					t.Fatalf("got %v, want the refusal %q", err, e.refusal)
				}
				return
			}
			testkit.OK(t, err)
			if got := e.format(series); got != e.want {
				t.Errorf("got %s, want %s", got, e.want)
			}
			if got := cases.Summary().Axis(); e.axis != "" && got != e.axis {
				t.Errorf("the time is %q, want %q", got, e.axis)
			}
			notes := strings.Join(cases.Notes, "\n")
			if e.note == "none" && notes != "" || e.note != "none" && !strings.Contains(notes, e.note) {
				t.Errorf("the notes are %q, want %q", notes, e.note)
			}
		})
	}
}

var forms = []string{
	"time,ill\n0,1.5\n1,NA\n13,2000\n",
	"```\ntime,ill\ndays,people\n0,1.5\n1,\n13,2000\n```",
	"0 1.5\n1 -\n13 2e3\n",
	"\ufeffCases, 1978\r\n\r\nDatum;krank\r\n31.01.1978;1,5\r\n01.02.1978;\r\n13.02.1978;2.000\r\nTotal;2.001,5",
	"date,ill\n1/31/78,1.5\n2/1/78,\n2/13/78,\"2,000\"\n",
	"date\till\n31 Jan 1978\t1.5\n\"Wed, February 1st, 1978\"\t?\n13-Feb-78\t2000\n",
	"date,ill\n1978-01-31T00:00:00Z,1.5\n1978-02-01 01:00:00+01:00,\n1978/2/13,2000\n",
	"date,ill\n19780131,1.5\n19780201,\n19780213,2000\n",
	"date,ill\n28521,1.5\n28522,X\n28534,2000\nSource: a school\n",
	"day,age 0-4,age 5-14\n0,1.5,1\n1,,1\n13,2000,1\n",
	"Deaths\nweek,2019,2020\n0,1.5,1\n1,,1\n13,2000,1\n",
	"Date:,2024-05-01\nday,ill,well\nDay 0,1.5,1\nDay 1,,1\nDay 13,2000,1\n",
	"place,ill,date\nAyr,1.5,1978-01-31\nAyr,2000,1978-02-13\nAyr,2001.5,Total\n",
}

func TestEveryFormGivesTheSameData(t *testing.T) {
	var examples []example
	for _, content := range forms {
		examples = append(examples, example{content: content, source: "2", want: "0:1.5 13:2000"})
	}
	check(t, examples)
}

func TestUnclearDataIsRefused(t *testing.T) {
	const unclear = "date,n\n01/02/2024,1\n01/03/2024,2\n"
	check(t, []example{
		{name: "order", content: unclear, refusal: "d.csv:2: 01/02/2024 could have the day or the month first"},
		{name: "order given", content: unclear, options: Options{DateOrder: "dmy"}, want: "0:1 29:2"},
		{name: "no such day", content: "date,n\n2024-02-28,1\n2024-02-30,2\n", refusal: `d.csv:3: "2024-02-30" is not a date`},
		{name: "word", content: "time,n\n0,1\n1,many\n", refusal: `d.csv:3: in the column n, "many"`},
		{name: "formula", content: "time,n\n0,1\n#REF!,2\n", refusal: `d.csv:3: "#REF!"`},
		{name: "long row", content: "time,n\n0,1\n1,2,5\n", refusal: "d.csv:3: the row has more fields"},
		{name: "header alone", content: "time,n\n", refusal: "only one row"},
		{name: "no time", content: "time,n\n0,1\n,2\n", refusal: "d.csv:3: the row has a count but no time"},
		{name: "counts as times", content: "n,m\n3,1\n8,2\n", refusal: "cannot hold both times and counts"},
		{name: "too many empty fields", content: "time,n\n0,1\n1,2" + strings.Repeat(",", maxMarks+1), refusal: "d.csv:3: the row is past the limit"},
		{name: "too wide", content: strings.Repeat("1,", maxColumns+1), refusal: "d.csv:1: the row is past the limit of 100,000 columns"},
	})
}

func TestArrivals(t *testing.T) {
	index := map[string]int{"Ayr": 0, "Bath": 1, "Cork": 2}
	for content, want := range map[string]string{
		"city,arrival_time\nBath,45300\nAyr,45292\nCork,\n": "[45292 45300 NaN]",
		"date,city\n2024-01-09,Bath\n2024-01-01,Ayr\n":      "[0 8 NaN]",
		"Ayr,1,2,3\nBath,4,5,6\nTotal,5,7,9\n":              "[1 4 NaN]",
	} {
		table, err := Read(input.Path(testkit.File(t, "a.csv", content)), Options{})
		testkit.OK(t, err)
		arrivals, err := table.Arrivals(index, 3)
		if got := fmt.Sprint(arrivals); err != nil || got != want {
			t.Errorf("%q gives %s, %v; want %s", content, got, err, want)
		}
	}
}

func FuzzReadCases(f *testing.F) {
	for _, content := range forms {
		f.Add(content, "", "", uint8(0))
	}
	for i, e := range slices.Concat(timeExamples, clockExamples, layoutExamples, startExamples, lineListExamples) {
		f.Add(e.content, e.selection.Start, e.selection.Until, uint8(i))
	}
	f.Fuzz(func(t *testing.T, content, start, until string, flags uint8) {
		e := example{content: content, measure: Measure(flags >> 4 % 3)}
		e.selection = Selection{Start: start, Until: until, Sum: flags&3 == 1, LineList: flags&3 == 2, Interval: []float64{0, 0, 7, 0.3}[flags>>2&3]}
		cases, series, err := e.read(t)
		if err != nil {
			if !errors.Is(err, fault.ErrInput) {
				t.Error(err)
			}
			return
		}
		end := cases.End()
		if e.measure == Incidence {
			end = cases.EndOfIncidence()
		}
		for _, p := range series.Points {
			if !(0 <= p.Since && p.Since <= p.Time && p.Time <= end) || math.IsNaN(p.Value) {
				t.Errorf("the point %+v is not within 0 to %v", p, end)
			}
		}
	})
}

package observed

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/testkit"
)

func read(t testing.TB, content string, options Options) (string, error) {
	table, err := Read(testkit.File(t, "d.csv", content), options)
	if err != nil {
		return "", err
	}
	times, err := table.Times("", 0)
	if err != nil {
		return "", err
	}
	counts, err := table.Counts(len(table.Header) - 1)
	return fmt.Sprint(times, counts), err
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
}

func TestEveryFormGivesTheSameData(t *testing.T) {
	for _, content := range forms {
		if got, err := read(t, content, Options{}); err != nil || got != "[0 1 13] [1.5 NaN 2000]" {
			t.Errorf("%q gives %s, %v", content, got, err)
		}
	}
}

func TestUnclearDataIsRefused(t *testing.T) {
	const unclear = "date,ill\n01/02/2024,1\n01/03/2024,2\n"
	for content, want := range map[string]string{
		unclear:                                  "d.csv:2: 01/02/2024 could have the day or the month first",
		"date,ill\n2024-02-28,1\n2024-02-30,2\n": `d.csv:3: "2024-02-30" is not a date`,
		"time,ill\n0,1\n1,many\n":                `d.csv:3: in the column ill, "many"`,
		"time,ill\n0,1\n#REF!,2\n":               `d.csv:3: "#REF!"`,
		"time,ill\n0,1\n1,2,5\n":                 "d.csv:3: the row has more fields",
	} {
		if _, err := read(t, content, Options{}); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
	if got, _ := read(t, unclear, Options{DateOrder: "dmy"}); got != "[0 29] [1 2]" {
		t.Errorf("with the day first: %s", got)
	}
}

func FuzzRead(f *testing.F) {
	for _, content := range forms {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := read(t, content, Options{}); err != nil && !errors.Is(err, fault.ErrInput) {
			t.Error(err)
		}
	})
}

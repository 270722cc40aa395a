package text

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// outline writes rows as "LINE:FIELD|FIELD", with a space between rows.
func outline(rows ...Row) string {
	var parts []string
	for _, row := range rows {
		parts = append(parts, fmt.Sprintf("%d:%s", row.Line, strings.Join(row.Fields, "|")))
	}
	return strings.Join(parts, " ")
}

func allRows(table *Table) (rows []Row) {
	for table.Next() {
		rows = append(rows, Row{slices.Clone(table.Fields()), table.Line()})
	}
	return rows
}

func tableOf(content string) *Table { return NewTable("f", strings.NewReader(content)) }

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for content, want := range map[string]string{
		"a,b\n1,2":                     "1:a|b 2:1|2",
		"a\t\tc\n":                     "1:a||c",
		"a | b\n":                      "1:a|b",
		"  a   b\n1\u00a02\n":          "1:a|b 2:1|2",
		"a;b\n1,5;2,5\n":               "1:a|b 2:1,5|2,5",
		"1 2 0,5\n2 3 1,5\n":           "1:1|2|0,5 2:2|3|1,5",
		"New York,1\nSan Jose,2\n":     "1:New York|1 2:San Jose|2",
		"Cases, 1978\n1 2\n3 4\n":      "1:Cases,|1978 2:1|2 3:3|4",
		"a b {'w': 1, 'c': 2}\n":       "1:a|b|{'w':|1,|'c':|2}",
		"a b,\nc d,\n":                 "1:a b 2:c d",
		"a,b,,\n\n,,\n,d\n":            "1:a|b 4:|d",
		"sep=;\n# x\n % y\n```\n1;2\n": "5:1|2",
		"#N/A,1\n#DIV/0!,2\n":          "1:#N/A|1 2:#DIV/0!|2",
		`" a,b ","say ""hi""",""x`:     `1:a,b|say "hi"|x`,
		"\"a\n\nb\",1\nc,2\n":          "1:a\n\nb|1 4:c|2",
	} {
		table := tableOf(content)
		if got := outline(allRows(table)...); got != want || table.Err() != nil {
			t.Errorf("%q gives %q, %v; want %q", content, got, table.Err(), want)
		}
	}
}

func TestAQuotedFieldHasALimitedNumberOfLines(t *testing.T) {
	quoted := func(breaks int) *Table { return tableOf("a,b\nc,\"" + strings.Repeat("x\n", breaks) + "\"\n") }
	if rows := allRows(quoted(MaxBreaks)); len(rows) != 2 {
		t.Errorf("a field at the limit gives %s", outline(rows...))
	}
	for _, table := range []*Table{quoted(MaxBreaks + 1), tableOf("a,b\nc,\"d\n")} {
		allRows(table)
		wantRefusal(t, table.Err(), "f:2: a quotation mark is never closed")
	}
}

func TestCommentsAreKept(t *testing.T) {
	table := tableOf("# first\n%second\na,b\n# late\n#flu,c\n")
	var marked []Row
	table.OnMarkedRow = func(row Row) { marked = append(marked, row) }
	allRows(table)
	if want := []string{"# first", "%second"}; !slices.Equal(table.Comments, want) {
		t.Errorf("the comments are %q, want %q", table.Comments, want)
	}
	if got := outline(marked...); got != "2:%second 5:#flu|c" {
		t.Errorf("the marked rows are %s", got)
	}
}

func TestASampleIsReadAgain(t *testing.T) {
	for _, test := range []struct {
		n     int
		want  string
		whole bool
	}{
		{2, "1:a|1 3:b|2", false},
		{4, "1:a|1 3:b|2 4:c|3", true},
	} {
		table := tableOf("a,1\n\nb,2\nc,3\n")
		sample, whole := table.Sample(test.n)
		if got := outline(allRows(table)...); got != "1:a|1 3:b|2 4:c|3" {
			t.Errorf("after a sample of %d, the rows are %s", test.n, got)
		}
		if outline(sample...) != test.want || whole != test.whole {
			t.Errorf("a sample of %d is %s, and whole is %v", test.n, outline(sample...), whole)
		}
	}
}

// The table is larger than the reader's buffers, so some rows lie across two blocks.
func TestVerbatimReadsWhatEncodingCSVWrites(t *testing.T) {
	awkward := []string{" padded", `"`, "a,b", "two\nlines", "São Paulo", "a;b c"}
	var records [][]string
	for i := range 10_000 {
		records = append(records, []string{fmt.Sprint(i), awkward[i%len(awkward)], "end"})
	}
	var content strings.Builder
	if err := csv.NewWriter(&content).WriteAll(records); err != nil {
		t.Fatal(err)
	}
	rows := allRows(NewVerbatim("f", strings.NewReader(content.String()), ','))
	if len(rows) != len(records) {
		t.Fatalf("%d rows come back as %d", len(records), len(rows))
	}
	for i, row := range rows {
		if !slices.Equal(row.Fields, records[i]) {
			t.Fatalf("%q comes back as %q", records[i], row.Fields)
		}
	}
}

func TestTheHeaderIsFoundBelowTitlesAndAboveUnits(t *testing.T) {
	for _, test := range []struct{ content, header, body string }{
		{"day,cases\n1,3\n", "1:day|cases", "2:1|3"},
		{"1,3\n2,8,9\n", "0:1|2|3", "1:1|3 2:2|8|9"},
		{"Influenza\n1,3\n", "0:1|2", "2:1|3"},
		{"a,b\nc,d\n", "0:1|2", "1:a|b 2:c|d"},
		{"Influenza\nday,cases\n1,3\n", "2:day|cases", "3:1|3"},
		{"Cases,1978\nday,cases\n1,3\n", "2:day|cases", "3:1|3"},
		{"day,cases\nd,people\n1,3\n", "1:day|cases", "3:1|3"},
		{"day,cases\n,people\n1,3\n", "1:day|cases", "3:1|3"},
		{"day,cases\n1,3,4\n", "1:day|cases|3", "2:1|3|4"},
		{"city,size\nLima,9\nQuito,NA\n", "1:city|size", "2:Lima|9 3:Quito|NA"},
		{"city,Infected\nLima,9\n", "1:city|Infected", "2:Lima|9"},
		{"date,city\n1978-01-22,Lima\n", "1:date|city", "2:1978-01-22|Lima"},
	} {
		header, body := SplitHeader(allRows(tableOf(test.content)))
		if outline(header) != test.header || outline(body...) != test.body {
			t.Errorf("%q has the header %s over %s", test.content, outline(header), outline(body...))
		}
	}
}

func TestColumnsGoByNameAndThenByNumber(t *testing.T) {
	header := []string{"i", "I", "cases", "1"}
	for name, want := range map[string]int{"I": 1, "CASES": 2, "1": 3, "2": 1} {
		if got, err := FindColumn(header, 4, name); got != want || err != nil {
			t.Errorf("%q is column %d, %v; want %d", name, got, err, want)
		}
	}
	_, err := FindColumn(header, 4, "casses")
	wantRefusal(t, err, "did you mean cases?")
	_, err = FindColumn(nil, 4, "5")
	wantRefusal(t, err, "columns go by number, from 1 to 4")
}

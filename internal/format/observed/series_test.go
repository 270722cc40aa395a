package observed

import (
	"fmt"
	"strings"
	"testing"
)

const (
	regions = "day,region,n\n1,North,1\n1,South,10\n1,East,100\n2,North,2\n2,South,20\n2,East,200\n"
	wide    = "Province,Country,Lat,3/12/20,3/13/20,3/14/20,Total\n,Ayr,1.5,1,2,3,6\nNorth,\"Bath, New\",2,10,20,30,60\nSouth,\"Bath, New\",3,100,200,300,600\n"
)

func where(conditions ...string) Selection { return Selection{Where: conditions} }

var sum = Selection{Sum: true}

var layoutExamples = []example{
	{name: "regions", content: regions, refusal: "d.csv:3: 1 has several rows, which the column region tells apart; choose one, as with --where region=North"},
	{name: "numbered groups", content: "day,age,n\n1,0,1\n1,5,2\n2,0,3\n2,5,4\n3,0,5\n3,5,6\n", refusal: "--where age=0"},
	{name: "where", content: regions, selection: where("Region=south"), want: "1:10 2:20", note: "none"},
	{name: "where either", content: regions, selection: Selection{Where: []string{"region=South", "region=East"}, Sum: true}, want: "1:110 2:220"},
	{name: "where not", content: regions, selection: where("region!=South", "region!=East"), want: "1:1 2:2"},
	{name: "where both", content: regions, selection: where("region=East", "day=2"), want: "2:200"},
	{name: "where misspelled", content: regions, selection: where("region=Suoth"), refusal: "did you mean South?"},
	{name: "where none", content: regions, selection: where("region=East", "n=1"), refusal: "meets all of the conditions"},
	{name: "where alone", content: regions, selection: where("region"), refusal: "expected COLUMN=VALUE"},
	{name: "accents", content: "day,town,n\n1,Le\u0301on,1\n1,Ayr,2\n", selection: where("town=Léon"), want: "1:1"},
	{name: "repeats", content: "day,m,n\n1,9,1\n1,8,2\n2,7,3\n2,6,4\n3,5,5\n3,4,6\n", want: "1:1 1:2 2:3 2:4 3:5 3:6", note: "repeated measurements"},
	{name: "replicates", content: "day,run,n\n1,1,1\n1,2,2\n2,1,3\n2,2,4\n", want: "1:1 1:2 2:3 2:4"},
	{name: "a row for each column", content: "day,kind,m,n\n1,a,5,\n1,b,,1\n2,a,6,\n2,b,,2\n", want: "1:1 2:2", note: "none"},

	{name: "sum", content: regions, selection: sum, want: "1:111 2:222", note: "none"},
	{name: "sum and totals", content: regions + "1,All,111\n2,All,222\n,Total,333\n", selection: sum, want: "1:111 2:222", note: "totals"},
	{name: "totals chosen", content: "region,day,n\nAyr,1,1\nTotal,1,5\nAyr,2,2\nTotal,2,6\n", selection: where("region=Total"), want: "1:5 2:6"},
	{name: "sum and a blank", content: regions + "3,North,3\n3,South,\n3,East,300\n", selection: sum, want: "1:111 2:222", note: "passes over 1 time"},
	{name: "sum and silence", content: regions + "1,West,X\n2,West,X\n", selection: sum, want: "1:111 2:222", note: "blank throughout"},
	{name: "sum and absence", content: regions + "3,North,3\n", selection: sum, want: "1:111 2:222 3:3", note: "only 1 at 3"},
	{name: "sum and the world", content: regions + "3,North,1\n3,South,1\n3,East,1\n1,World,111\n2,World,222\n3,World,3\n", selection: sum, want: "1:222 2:444 3:6", note: "--where 'region!=World'"},

	{name: "wide", content: wide, source: "Ayr", want: steady, axis: "days since 2020-03-12", note: "none"},
	{name: "wide provinces", content: wide, source: "Bath, New", refusal: "--where Province=North"},
	{name: "wide sum", content: wide, source: "Bath, New", selection: sum, want: "0:110 1:220 2:330"},
	{name: "wide where", content: wide, selection: where("Province="), want: steady},
	{name: "wide misspelled", content: wide, source: "Air", refusal: "did you mean Ayr?"},
	{name: "wide namesakes", content: wide + "Ayr,Cork,4,5,5,5,15\n", source: "Ayr", selection: sum, refusal: "in the columns Province and Country"},
	{name: "wide weeks", content: "Cases\nplace,2020-W53,2021-W01,2021-W02\nAyr,1,2,3\n", source: "Ayr", want: steady},
	{name: "wide serials", content: "place,45292,45293,45294\nAyr,1,2,3\n", source: "Ayr", want: steady},
	{name: "wide from R", content: "place,X1.31.20,X2.1.20,X2.2.20\nAyr,1,2,3\n", source: "Ayr", want: steady},
	{name: "transposed", content: "day,0,1,2\nn,1,2,3\nm,4,5,6\n", want: steady, axis: "days"},
	{name: "seasons across", content: "week,2018-19,2019-20,2020-21\n1,5,1,5\n2,5,2,5\n", source: "2019-20", want: "1:1 2:2"},
	{name: "ages across", content: "date,0,1,2\n2024-01-01,1,5,5\n2024-01-02,2,5,5\n", source: "0", want: "0:1 1:2"},
}

func TestLayouts(t *testing.T) { check(t, layoutExamples) }

func TestWindows(t *testing.T) {
	const hourly = "date,n\n2024-01-01T18:00,1\n2024-01-02T18:00,2\n2024-01-03T18:00,3\n"
	const plain = "time,n\n-1,9\n0,1\n1,2\n2,3\n"
	check(t, []example{
		{name: "both ends", content: plain, selection: Selection{Start: "0", Until: "1"}, want: "0:1 1:2"},
		{name: "before 0", content: plain, refusal: "d.csv:2: the time is before the start"},
		{name: "a whole last day", content: hourly, selection: Selection{Until: "2024-01-02"}, want: "0:1 1:2"},
		{name: "a number of days", content: hourly, selection: Selection{Until: "1"}, want: "0:1 1:2"},
		{name: "the table's order", content: "date,n\n13/01/2024,1\n01/02/2024,2\n02/02/2024,3\n", selection: Selection{Start: "01/02/2024"}, want: "0:2 1:3"},
		{name: "too late", content: plain, selection: Selection{Start: "5"}, refusal: "--start: 5 is after the last time"},
		{name: "backward", content: plain, selection: Selection{Start: "2", Until: "1"}, refusal: "--until: 1 is not after the start"},
		{name: "a date for numbers", content: plain, selection: Selection{Until: "2024-01-01"}, refusal: "--until"},
	})
}

func TestIntervals(t *testing.T) {
	const gap = "day,n\n1,1\n2,2\n5,3\n6,4\n"
	examples := []example{
		{name: "late", content: "day,n\n12,3\n11,2\n10,1\n", want: "11-12:3 10-11:2 9-10:1", note: "--interval"},
		{name: "at the start", content: "day,n\n0,9\n1,1\n", want: "0-1:1", note: "left out"},
		{name: "blank", content: "day,n\n1,1\n2,\n3,3\n", want: "0-1:1 2-3:3", note: "none"},
		{name: "uneven", content: gap, want: "0-1:1 1-2:2 2-5:3 5-6:4", note: "--interval 1"},
		{name: "uneven from the start", content: "day,n\n3,1\n4,2\n5,3\n8,4\n", want: "0-3:1 3-4:2 4-5:3 5-8:4"},
		{name: "given", content: gap, selection: Selection{Interval: 1}, want: "0-1:1 1-2:2 4-5:3 5-6:4", note: "none"},
		{name: "rolling", content: gap, selection: Selection{Interval: 2}, want: "0-1:1 0-2:2 3-5:3 4-6:4", note: "overlap"},
		{name: "mostly blank", content: "day,n\n1,\n2,1\n3,\n4,2\n5,\n6,3\n7,\n8,4\n", want: "1-2:1 3-4:2 5-6:3 7-8:4", note: "--interval 2"},
		{name: "start inside", content: "day,n\n7,1\n14,2\n21,3\n", selection: Selection{Start: "10"}, want: "0-4:2 4-11:3", note: "inside the interval"},
		{name: "months are even", content: "date,n\n2023-01-31,\n2023-02-28,1\n2023-03-31,2\n2023-04-30,3\n", want: "0-28:1 28-59:2 59-89:3", note: "none"},
		{name: "correction", content: "day,n\n1,5\n2,-2\n", want: "0-1:5 1-2:-2", note: "below 0 at 1 time"},
		{
			name: "running total", content: "day,n\n1,1\n2,9\n3,30\n4,40\n5,43\n6,44\n7,44\n8,44\n",
			want: "0-1:1 1-2:9 2-3:30 3-4:40 4-5:43 5-6:44 6-7:44 7-8:44", note: "--observe cases=n",
		},
	}
	for i := range examples {
		examples[i].measure = Incidence
	}
	check(t, examples)
}

func TestWhereSievesAFileOfMoreRowsThanAreKept(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads a million rows")
	}
	var content strings.Builder
	content.WriteString("day,town,n\n" + strings.Repeat("1,a,1\n", maxRows))
	for day := range 3 {
		fmt.Fprintf(&content, "%d,b,%d\n", day, day+1)
	}
	check(t, []example{
		{name: "whole", content: content.String(), refusal: "past the limit of 1000000 rows"},
		{name: "sieved", content: content.String(), selection: where("town=b"), want: steady},
	})
}

const onsets = "id,onset\n1,2024-03-04\n2,2024-03-01\n3,2024-03-04\n4,2024-03-02\n"

var lineListExamples = []example{
	{name: "days", content: onsets, want: "0-1:1 1-2:0 2-3:2", note: "2024-03-01 are left out"},
	{name: "window", content: onsets, selection: Selection{Start: "2024-02-28", Until: "2024-03-05"}, want: "0-1:0 1-2:1 2-3:1 3-4:0 4-5:2 5-6:0", note: "none"},
	{name: "short last interval", content: onsets, selection: Selection{Interval: 2}, want: "0-2:1 2-3:2"},
	{name: "so far", content: onsets, measure: Cumulative, want: "1:2 2:2 3:4"},
	{name: "one column", content: "onset\n2024-03-01\n2024-03-02\n2024-03-02\n", want: "0-1:2"},
	{name: "no header", content: "2024-03-01\n2024-03-01\n2024-03-02\n", want: "0-1:1"},
	{name: "hours", content: "onset\n2024-03-01 23:00\n2024-03-02 01:00\n2024-03-02 23:30\n", want: "0-1:2"},
	{name: "numbers", content: "id,day\na,0.5\nb,1\nc,2.5\n", want: "0-1:2 1-2:0 2-2.5:1"},
	{name: "weeks", content: "id,year,week\na,2022,52\nb,2023,2\n", want: "0-1:0 1-2:1"},
	{
		name: "missing onsets", content: "id,date_of_report,date_of_onset,sex\na,NA,NA,f\nb,NA,NA,m\nc,NA,,m\nd,2024-03-05,2024-03-01,f\ne,2024-03-09,2024-03-02,f\n",
		want: "0-1:1", note: "left out: 3 of 5",
	},
	{name: "several dates", content: "id,admitted,died\n1,2024-03-01,2024-03-05\n2,2024-03-02,2024-03-06\n", refusal: "admitted, died"},
	{name: "no dates", content: "id,age\n1,30\n2,40\n", refusal: "--time-column: missing"},
	{name: "numbers alone", content: "id\n1\n2\n3\n", refusal: "--time-column: missing"},
	{name: "late year", content: onsets + "5,2204-03-03\n", refusal: "d.csv:6: 2204-03-03 is"},
	{name: "early year", content: onsets + "5,2023-03-03\n", refusal: "d.csv:6: 2023-03-03 is 364 days before"},
	{name: "two wrong years", content: onsets + "5,2014-03-03\n6,2034-03-03\n", selection: Selection{Start: "2024-03-01"}, refusal: "d.csv:7: 2034-03-03 is"},
	{name: "year left out", content: onsets + "5,2204-03-03\n", selection: Selection{Until: "2024-03-03"}, want: "0-1:1 1-2:0"},
	{name: "half days", content: onsets, selection: Selection{Interval: 0.5}, refusal: "--interval"},
	{name: "tiny interval", content: "day\n0.5\n9.5\n", selection: Selection{Interval: 1e-9}, refusal: "limit of 100,000 intervals"},
	{name: "a column of counts", content: onsets, source: "id", refusal: "rows are counted"},
}

func TestLineLists(t *testing.T) {
	var examples []example
	for _, e := range lineListExamples {
		e.selection.LineList = true
		if e.measure != Cumulative {
			e.measure = Incidence
		}
		examples = append(examples, e)
	}
	check(t, examples)
}

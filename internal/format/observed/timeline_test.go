package observed

import (
	"fmt"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/epigpu/epigpu/internal/testkit"
)

const (
	newYear = "year,week,n\n2022,51,1\n2022,52,2\n2023,1,3\n"
	counted = "day,date,n\n1,2024-03-30,1\n2,2024-03-31,2\n3,2024-04-01,3\n"
	steady  = "0:1 1:2 2:3"
)

var timeExamples = []example{
	{name: "day of the month", content: "dateRep,day,n\n01/02/2024,1,3\n31/01/2024,31,2\n30/01/2024,30,1\n", want: "2:3 1:2 0:1", axis: "days since 2024-01-30"},
	{name: "days of one month", content: "day,reported,n\n14,2024-03-14,1\n15,2024-03-15,2\n16,2024-03-16,3\n", want: steady},
	{name: "day of the week", content: "day,when,n\nMon,2024-01-01,1\nTue,2024-01-02,2\nWed,2024-01-03,3\n", want: steady},
	{name: "time of day", content: "time,Date_reported,n\n08:00,2024-01-01,1\n08:00,2024-01-02,2\n09:00,2024-01-03,3\n", want: steady},
	{name: "week beside days", content: "week,datum,n\n1,2024-01-06,1\n1,2024-01-07,2\n2,2024-01-08,3\n", want: steady},
	{name: "row names", content: "\"\",\"onset\",\"n\"\n1,2024-01-06,1\n2,2024-01-07,2\n3,2024-01-08,3\n", want: steady},
	{name: "day of the outbreak", content: counted, want: "1:1 2:2 3:3", axis: "days", note: "--start 2024-03-30"},
	{name: "day of the outbreak and a date", content: counted, selection: Selection{Start: "2024-03-30"}, want: steady},
	{name: "date of printing", content: "printed,day,n\n2024-05-01,0,1\n2024-05-01,1,2\n2024-05-01,2,3\n", want: steady, note: "none"},
	{name: "dates of revision", content: "day,revised,n\n0,2024-05-01,1\n1,2024-05-01,2\n2,2024-05-01,3\n3,2024-05-01,4\n4,2024-06-01,5\n", want: steady + " 3:4 4:5"},
	{name: "two columns of dates", content: "from,date,n\n2024-01-01,2024-01-07,1\n2024-01-08,2024-01-14,2\n", want: "0:1 7:2", axis: "days since 2024-01-07", note: "--time-column"},
	{name: "cases to date", content: "day,cases_to_date,n\n0,45000,1\n1,45100,2\n2,45300,3\n", want: steady, note: "none"},
	{name: "parts without a year", content: "month,day,n\nJan,31,1\nFeb,1,2\n", refusal: "no year"},
	{name: "serials beside a day", content: "day,report_date,n\n31,45322,1\n1,45323,2\n2,45324,3\n", want: steady},
	{name: "date in parts", content: "Day,Month,Year,n\n28,2,2024,1\n29,2,2024,2\n1,3,2024,3\n", want: steady, axis: "days since 2024-02-28"},
	{name: "named parts", content: "a,b,c,n\n2024,Feb,29,1\n2024,Mar,1,2\n", options: Options{TimeColumn: "a,b,c"}, want: "0:1 1:2"},

	{name: "year and week", content: newYear, want: steady, axis: "weeks since 2022-W51", note: "none"},
	{name: "named week", content: newYear, options: Options{TimeColumn: "week"}, want: steady},
	{name: "packed start", content: newYear, selection: Selection{Start: "202250", Until: "2022-W52"}, want: "1:1 2:2"},
	{name: "dated start", content: newYear, selection: Selection{Start: "2022-12-28"}, want: "0:2 1:3"},
	{name: "start without a year", content: newYear, selection: Selection{Start: "50"}, refusal: `--start: "50" is not a time like those`},
	{name: "one year from week 1", content: "year,week,n\n2022,1,1\n2022,2,2\n", want: "1:1 2:2", axis: "weeks"},
	{name: "one year from week 40", content: "year,week,n\n2022,40,1\n2022,41,2\n", want: "0:1 1:2", note: "starts at the first row, 2022-W40; --start"},
	{name: "one year and a numbered start", content: "year,week,n\n2022,40,1\n2022,41,2\n", selection: Selection{Start: "39"}, want: "1:1 2:2"},
	{name: "weeks that count on", content: "year,week,n\n2022,1,1\n2022,2,2\n2023,3,3\n", want: "1:1 2:2 3:3"},
	{name: "ISO week 53", content: "year_week,n\n2020-52,1\n2020-53,2\n2021-01,3\n", want: steady, note: "none"},
	{name: "MMWR week 53", content: "VISITS\nREGION,YEAR,WEEK,AGE 0-4,n\nX,2014,52,X,1\nX,2014,53,X,2\nX,2015,1,X,3\n", want: steady, note: "none"},
	{name: "MMWR year of 52", content: "YEAR,WEEK,n\n2015,51,1\n2015,52,2\n2016,1,3\n", want: steady, note: "MMWR"},
	{name: "ISO week missing", content: "iso_week,n\n2015-W52,1\n2016-W01,3\n", want: "0:1 2:3"},
	{name: "no such week", content: "week,n\n2022-W52,1\n2022-W53,2\n", refusal: `d.csv:3: "2022-W53" is not a week`},
	{name: "packed weeks", content: "epi_week,state,n\n192851,NY,1\n192852,NY,2\n192901,NY,3\n", want: steady, note: "none"},
	{name: "packed weeks called time", content: "time,n\n202251,1\n202252,2\n202301,3\n", want: steady, note: "--start 0"},
	{name: "weeks beside dates", content: "dateRep,year_week,n\n2021-01-04,2020-53,1\n2021-01-11,2021-01,2\n", want: "0:1 7:2"},
	{name: "weeks by the start", content: "dateRep,year_week,n\n2021-01-04,2020-53,1\n2021-01-11,2021-01,2\n", selection: Selection{Start: "2020-W52"}, want: "1:1 2:2"},
	{name: "first week blank", content: "week,n\n2022-W40,\n2022-W41,2\n", want: "1:2"},
	{name: "season", content: "week,n\n51,1\n52,2\n1,3\n", want: steady, note: "no year"},
	{name: "season backward", content: "week,n\n2,4\n1,3\n53,2\n52,1\n", selection: Selection{Start: "51", Until: "1"}, want: "3:3 2:2 1:1"},

	{name: "months", content: "month,n\n2023-11,1\n2023-12,2\n2024-01,3\n", want: steady, axis: "months since 2023-11"},
	{name: "named months", content: "period,n\nNov 2023,1\nDec 2023,2\nJan 2024,3\n", want: steady},
	{name: "year and month", content: "year,month,n\n2023,November,1\n2023,December,2\n2024,January,3\n", want: steady},
	{name: "a spreadsheet's months", content: "when,n\nNov-23,1\nDec-23,2\nJan-24,3\n", want: steady, axis: "months since 2023-11"},
	{name: "days without a year", content: "when,n\nNov-23,1\nNov-24,2\n", refusal: "neither a number nor a date"},
	{name: "packed months", content: "period,n\n202311,1\n202312,2\n202401,3\n", want: steady, axis: "months since 2023-11"},

	{name: "serials", content: "date,n\n45292.25,1\n45293.75,2\n", want: "0:1 1.5:2", axis: "days since 2024-01-01 06:00:00", note: "spreadsheet"},
	{name: "serials and a date", content: "time,n\n45292,1\n45293,2\n", selection: Selection{Start: "2023-12-31"}, want: "1:1 2:2"},
	{name: "serials and a serial", content: "date,n\n45292,1\n45293,2\n", selection: Selection{Start: "45290"}, want: "2:1 3:2"},
	{name: "serials denied", content: "day,n\n45292,1\n45293,2\n", selection: Selection{Start: "0"}, want: "45292:1 45293:2"},
	{name: "a model's times", content: "time,n\n45292,1\n45293,2\n", want: "45292:1 45293:2", axis: "time", note: "--start"},
	{name: "a model's steps", content: "step,n\n202240,1\n202241,2\n", want: "202240:1 202241:2"},
	{name: "seconds", content: "seconds,n\n30000,1\n40000,2\n50000,3\n", want: "30000:1 40000:2 50000:3", note: "none"},
}

func TestTimes(t *testing.T) { check(t, timeExamples) }

func TestISOWeeksAgreeWithTheStandardLibrary(t *testing.T) {
	testkit.Seeded(t)
	rapid.Check(t, func(t *rapid.T) {
		day := float64(rapid.IntRange(-40_000, 40_000).Draw(t, "day"))
		year, week := dateOf(day).ISOWeek()
		index := iso.weekOf(day)
		if iso.index(year, week) != index || iso.format(index) != fmt.Sprintf("%d-W%02d", year, week) {
			t.Errorf("%s is in week %d of %d, not in %s", dateOf(day).Format(time.DateOnly), week, year, iso.format(index))
		}
	})
}

func TestYearsOf53MMWRWeeks(t *testing.T) {
	var long []int
	for year := 1997; year <= 2026; year++ {
		if mmwr.has(period{year: year, number: 53}) {
			long = append(long, year)
		}
	}
	if got := fmt.Sprint(long); got != "[1997 2003 2008 2014 2020 2025]" {
		t.Errorf("got %s", got)
	}
}

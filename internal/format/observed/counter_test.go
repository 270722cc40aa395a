package observed

import "testing"

const (
	hours   = "time,date,n\n0,2024-01-01,1\n12,2024-01-01,2\n24,2024-01-02,3\n"
	jittery = "0,1,2024-01-11\n1,2,2024-01-19\n2,3,2024-01-24\n"
)

var clockExamples = []example{
	{name: "days beside months", content: "time,year,month,n\n0,2024,1,1\n1,2024,1,2\n2,2024,2,3\n", want: steady, note: "--time-column year,month"},
	{name: "days beside months in regions", content: "t,year,month,region,n\n0,2024,1,a,1\n0,2024,1,b,1\n1,2024,1,a,2\n1,2024,1,b,2\n", selection: sum, want: "0:2 1:4"},
	{name: "days beside weeks", content: "year,week,day,n\n2024,1,6,1\n2024,1,7,2\n2024,2,8,3\n", want: "6:1 7:2 8:3", axis: "days"},
	{name: "hours beside dates", content: hours, want: "0:1 12:2 24:3", note: "--time-column date"},
	{name: "hours and a dated start", content: hours, selection: Selection{Start: "2024-01-01"}, refusal: "if time holds the times, name it with --time-column"},
	{name: "hours of the day", content: "date,hour,n\n2024-01-01,0,1\n2024-01-01,12,2\n2024-01-02,0,3\n2024-01-02,12,4\n", refusal: "the column hour tells apart"},
	{name: "days of two months", content: "month,day,n\n2024-01,30,1\n2024-01,31,2\n2024-02,1,3\n", refusal: "the column day tells apart"},
	{name: "temperatures", content: "t,date,region,n\n9.1,2024-01-01,a,1\n3.5,2024-01-01,b,1\n9.2,2024-01-02,a,2\n1.4,2024-01-02,b,2\n", selection: sum, want: "0:2 1:4"},

	{name: "updated", content: "day,n,updated\n0,1,2024-01-02\n1,2,2024-01-06\n2,3,2024-01-03\n", want: steady, note: "--time-column updated"},
	{name: "published", content: "week,n,published\n" + jittery, want: steady, axis: "weeks"},
	{name: "updated beside weeks", content: "last_update,year,week,n\n2023-02-01,2022,52,1\n2023-02-03,2023,1,2\n", want: "0:1 1:2"},
	{name: "published alone", content: "published,n\n2024-01-02,1\n2024-01-03,2\n", want: "0:1 1:2", note: "none"},
	{name: "published and its day", content: "day,published,n\n31,2024-01-31,1\n1,2024-02-01,2\n", want: "0:1 1:2"},
	{name: "dates out of step", content: "week,n,seen\n" + jittery, want: "0:1 8:2 13:3", note: "of seen, and not of week; --time-column week"},
	{name: "dates out of step and a numbered start", content: "week,n,seen\n" + jittery, selection: Selection{Start: "0"}, want: steady},
	{name: "dates that repeat", content: "day,n,seen\n0,1,2024-01-06\n1,2,2024-01-03\n2,3,2024-01-06\n", want: steady},

	{name: "a counter from 30 January", content: "day,date,n\n30,2024-01-30,1\n31,2024-01-31,2\n32,2024-02-01,3\n", want: "30:1 31:2 32:3", note: "--start 2024-01-30"},
	{name: "a counter after the dates", content: "date,day,n\n2024-03-01,5,1\n2024-03-02,6,2\n", want: "0:1 1:2", note: "--time-column day"},
	{name: "the same days after the dates", content: "date,day,n\n2024-03-01,0,1\n2024-03-02,1,2\n", want: "0:1 1:2", note: "none"},
	{name: "a spoiled counter", content: "day,date,n\n5,2024-03-01,1\n#REF!,2024-03-02,2\n7,2024-03-03,3\n", want: steady, note: "since day cannot be read"},
	{name: "early weeks and dates", content: "week,date,n\n3,2024-01-21,1\n4,2024-01-28,2\n", want: "3:1 4:2", note: "--start 2024-01-21"},
	{name: "late weeks and dates", content: "week,date,n\n40,2024-10-06,1\n41,2024-10-13,2\n", want: "0:1 7:2", note: "--time-column week"},
	{name: "early weeks of a year", content: "year,week,n\n2024,3,1\n2024,4,2\n", want: "3:1 4:2", note: "--start 2024-W03"},
	{name: "a counter beside late weeks", content: "time,year,week,n\n2,2024,40,1\n3,2024,41,2\n", want: "2:1 3:2"},

	{name: "days past 31", content: "year,month,day,n\n2024,1,30,1\n2024,1,31,2\n2024,2,32,3\n", want: "30:1 31:2 32:3"},
	{name: "days that could be dates", content: "year,month,day,n\n2024,1,1,1\n2024,1,2,2\n2024,2,3,3\n", want: "1:1 2:2 3:3"},
	{name: "days from 0", content: "year,month,day,n\n2024,1,0,1\n2024,1,1,2\n2024,1,2,3\n", want: steady},
	{name: "a mistyped day", content: "year,month,day,n\n2024,1,31,1\n2024,2,1,2\n2024,2,32,3\n", refusal: `"2024-2-32" is not a date`},
}

func TestClocks(t *testing.T) { check(t, clockExamples) }

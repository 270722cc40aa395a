package observed

import "testing"

const weekStarts = "2024-01-02,1\n2024-01-09,2\n2024-01-16,3\n"

var newYearsDay = Selection{Start: "2024-01-01"}

var startExamples = []example{
	{name: "from the day before", content: "week_start,n\n" + weekStarts, selection: newYearsDay, want: "0-7:1 7-14:2 14-21:3", note: "from its date in week_start"},
	{name: "from the first day", content: "Week commencing,n\n" + weekStarts, want: "0-7:1 7-14:2 14-21:3"},
	{name: "from long before", content: "week_beginning,n\n" + weekStarts, selection: Selection{Start: "2023-12-22"}, want: "10-17:1 17-24:2 24-31:3"},
	{name: "a window", content: "from,n\n" + weekStarts, selection: Selection{Start: "2024-01-09", Until: "2024-01-09"}, want: "0-7:2"},
	{name: "a missing week", content: "week_start,n\n" + weekStarts + "2024-01-30,4\n", want: "0-7:1 7-14:2 14-28:3 28-35:4", note: "--interval 7"},
	{name: "a given length", content: "week_start,n\n2024-01-02,1\n2024-01-16,2\n", selection: Selection{Interval: 7}, want: "0-7:1 14-21:2"},
	{name: "hours", content: "start,n\n2024-01-01 12:00,1\n2024-01-02 00:00,2\n", selection: newYearsDay, want: "0.5-1:1 1-1.5:2"},
	{name: "single days", content: "symptom_start,n\n2024-01-02,1\n2024-01-03,2\n", selection: newYearsDay, want: "0-1:1 1-2:2", note: "none"},
	{name: "start and end", content: "StartDate,EndDate,n\n2024-01-02,2024-01-08,1\n2024-01-09,2024-01-15,2\n", selection: newYearsDay, want: "0-7:1 7-14:2", note: "EndDate is taken"},
	{name: "numbers", content: "t_start,n\n7,1\n14,2\n", want: "0-7:1 7-14:2", note: "move --start"},
	{name: "days since the start", content: "days_since_start,n\n7,1\n14,2\n", want: "0-7:1 7-14:2", note: "none"},
}

func TestStartsOfIntervals(t *testing.T) {
	var examples []example
	for _, e := range startExamples {
		e.measure = Incidence
		examples = append(examples, e)
	}
	check(t, append(examples,
		example{name: "prevalence", content: "week_start,n\n" + weekStarts, want: "0:1 7:2 14:3", note: "none"},
		example{name: "so far", content: "week_start,n\n" + weekStarts, measure: Cumulative, want: "0:1 7:2 14:3", note: "move --start"},
	))
}

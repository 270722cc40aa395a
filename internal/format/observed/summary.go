package observed

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A Summary says what was used of a table of cases.
type Summary struct {
	File string `json:"file"`
	// Layout is "long", "wide" or "line list".
	Layout string `json:"layout"`
	// TimeColumns is empty in a wide table, whose header has the times.
	TimeColumns []string `json:"time_columns"`
	// TimeUnit is "day", "week" or "month", or empty if the table does not say.
	TimeUnit string `json:"time_unit"`
	// Start is the model's time 0. First and Last are the times of the earliest and the latest point.
	Start string `json:"start"`
	First string `json:"first"`
	Last  string `json:"last"`
	// Rows is how many the file has below its header.
	Rows     int             `json:"rows"`
	RowsUsed int             `json:"rows_used"`
	Where    []string        `json:"where,omitempty"`
	Sum      bool            `json:"sum"`
	Series   []SeriesSummary `json:"series"`

	times *timeline
	start float64
}

// A SeriesSummary says where the counts of one quantity came from.
type SeriesSummary struct {
	Quantity string `json:"name"`
	Source   string `json:"source"`
	Points   int    `json:"points"`
	// Interval is the time that a count of new cases usually covers.
	Interval float64 `json:"interval,omitempty"`
}

// Summary describes the series that have been asked for, which must have some points.
func (c *Cases) Summary() Summary {
	l := c.times
	s := Summary{
		File:        c.Path,
		Layout:      "long",
		TimeColumns: append([]string{}, c.table.names(l.columns)...), // JSON shows an empty list, and not null.
		TimeUnit:    l.unit(),
		Start:       l.format(c.window.start),
		First:       l.format(c.window.start + c.first),
		Last:        l.format(c.window.start + c.last),
		Rows:        c.filter.rows,
		Where:       c.selection.Where,
		Sum:         c.selection.Sum,
		Series:      c.series,
		times:       l,
		start:       c.window.start,
	}
	if c.across != nil {
		s.Layout = "wide"
	}
	if c.selection.LineList {
		s.Layout = "line list"
	}
	for _, used := range c.used {
		if used {
			s.RowsUsed++
		}
	}
	return s
}

// Axis names the model's time, as "days since 2024-01-01".
func (s Summary) Axis() string {
	name := "time"
	if s.TimeUnit != "" {
		name = s.TimeUnit + "s"
	}
	if s.Start == "0" {
		return name
	}
	return name + " since " + s.Start
}

// Moment words a time of the model, and gives its day if the table has dates.
func (s Summary) Moment(time float64) string {
	side := " after "
	if time < 0 {
		side = " before "
	}
	words := text.Rounded(math.Abs(time))
	if s.TimeUnit != "" {
		words += " " + s.TimeUnit + "s"
	}
	words += side + s.Start
	if s.times.scale == dates {
		words += ", which is on " + s.times.format(math.Floor(s.start+time))
	}
	return words
}

// Length writes a stretch of time with its unit, as "7 days".
func (s Summary) Length(value float64) string { return s.times.length(value) }

// Write gives the summary as lines that each have a label, a tab and some words.
func (s Summary) Write(w io.Writer) {
	fmt.Fprintf(w, "data\t%s: %s of %s", s.File, text.Grouped(int64(s.RowsUsed)), text.Count(s.Rows, "row"))
	if len(s.Where) > 0 {
		fmt.Fprintf(w, ", where %s", strings.Join(s.Where, ", "))
	}
	if s.Sum {
		fmt.Fprint(w, ", added up by time")
	}
	fmt.Fprintf(w, ", from %s to %s\n", s.First, s.Last)

	source := "the header"
	switch {
	case len(s.TimeColumns) == 1:
		source = "the column " + s.TimeColumns[0]
	case len(s.TimeColumns) > 1:
		source = "the columns " + strings.Join(s.TimeColumns, ", ")
	}
	if s.TimeUnit == "" {
		fmt.Fprintf(w, "time\t%s, in its own unit since %s; rates are per that unit\n", source, s.Start)
	} else {
		fmt.Fprintf(w, "time\t%s, in %ss since %s; rates are per %[2]s\n", source, s.TimeUnit, s.Start)
	}

	kind := ""
	switch s.Layout {
	case "long":
		kind = "the column "
	case "wide":
		kind = "the counts of "
	}
	for _, series := range s.Series {
		fmt.Fprintf(w, "%s\t%s%s: %s", series.Quantity, kind, series.Source, text.Count(series.Points, "point"))
		if series.Interval > 0 {
			fmt.Fprintf(w, ", with a usual interval of %s", s.Length(series.Interval))
		}
		fmt.Fprintln(w)
	}
}

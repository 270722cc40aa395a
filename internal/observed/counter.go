package observed

import (
	"math"
	"strings"

	"github.com/epigpu/epigpu/internal/text"
)

// prefersCounter reports whether a column of numbers, such as the day of an outbreak, is a better clock than the
// calendar beside it. It is if it keeps step with the calendar, since it also says when the outbreak began and in
// what unit to count. The day of the month and the week of the year say neither.
func (c *Cases) prefersCounter(counter, calendar *timeline) bool {
	s := c.selection
	counts := counter.distinct()
	start, startIsNumber := parseNumber(s.Start)
	switch {
	case s.hasDate() || s.hasPeriod() || startIsNumber && isPackedPeriod(start):
		return false
	case 2*len(calendar.distinct()) < len(counts) && c.countsRowsOff(counter):
		return true // the dates are those of a few revisions
	case !inStep(counter, calendar):
		return false
	case startIsNumber:
		return !calendar.serial || !isSerial(start)
	case followsCalendar(counter, calendar) && (counts[0] > 1 || c.table.partColumn(monthField) >= 0):
		return false
	}
	if counts[0] != 0 && c.table.options.TimeColumn == "" && s.Start == "" {
		counter.note("the column %s keeps step with the calendar, so the model starts at its 0; --start %s starts it at the first row",
			counter.cells.name, calendar.format(calendar.origin()))
	}
	return true
}

// countsRowsOff reports whether a column has another number in each row of a table of counts, and is no part of a date.
func (c *Cases) countsRowsOff(counter *timeline) bool {
	t := c.table
	hasParts := t.partColumn(yearField) >= 0 || t.partColumn(monthField) >= 0
	return !hasParts && !c.selection.LineList && len(counter.distinct()) == len(t.rows)
}

// inStep reports whether one timeline is the other on another scale, give or take the lengths of months.
func inStep(a, b *timeline) bool {
	as, bs := a.distinct(), b.distinct()
	if len(as) != len(bs) || len(as) < 2 {
		return false
	}
	spanA, spanB := as[len(as)-1]-as[0], bs[len(bs)-1]-bs[0]
	tolerance := 0.15 / float64(len(as)-1)
	for i := range a.values {
		if math.Abs((a.values[i]-as[0])/spanA-(b.values[i]-bs[0])/spanB) > tolerance {
			return false
		}
	}
	return true
}

// followsCalendar reports whether a counter is only the day of the month, or the week of the year.
func followsCalendar(counter, calendar *timeline) bool {
	first := counter.distinct()[0]
	if calendar.scale != dates {
		return len(calendar.columns) > 1 || calendar.scale == weeks && strings.HasSuffix(calendar.format(calendar.origin()), text.FormatFloat(first))
	}
	date := dateOf(calendar.origin())
	_, week := date.ISOWeek()
	if counter.unit() == "week" {
		return math.Abs(first-float64(week)) <= 1
	}
	return counter.unit() == "day" && first == float64(date.Day())
}

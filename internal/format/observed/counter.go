package observed

import (
	"math"
	"slices"
	"strings"
)

// lastEarlyWeek is the latest week of the year at which a table may begin and still be taken to count the weeks of an
// outbreak. One that begins at week 40 does not mean that the outbreak began nine months before.
const lastEarlyWeek = 13

// counterOrCalendar chooses between a column that is named like a time, such as the day of an outbreak, and the
// calendar beside it. It notes the choice wherever the other would give another result.
func (c *Cases) counterOrCalendar(counter, calendar *timeline) *timeline {
	s := c.selection
	isInStep := counter.scale == numbers && inStep(counter, calendar)
	switch {
	case calendar.scale == numbers:
		return counter
	case s.hasCalendar():
		if isInStep || followsCalendar(counter, calendar) {
			return calendar
		}
	case counter.scale == numbers && c.startsAtNumber(calendar) && (isInStep || !followsCalendar(counter, calendar)):
		return counter
	case c.isRevision(calendar) && !c.isDayOfDates(counter, calendar):
		c.noteChoice(counter, calendar)
		return counter
	case isInStep && s.Start == "" && c.countsFromOutbreak(counter, calendar):
		if counter.distinct()[0] != 0 && c.table.options.TimeColumn == "" {
			counter.note("the column %s keeps step with the calendar, so the model starts at its 0; --start %s starts it at the first row",
				counter.cells.name, calendar.format(calendar.origin()))
		}
		return counter
	}
	switch {
	case !slices.Contains(calendar.columns, counter.columns[0]):
		c.noteChoice(calendar, counter)
	case isInStep && s.Start == "":
		calendar.note("the model starts at the first row, %s; --start sets another start, and --start 0 is the 0 of the column %s",
			calendar.format(calendar.origin()), counter.cells.name)
	}
	return calendar
}

// remarkOnCounters notes a counter that keeps step with a calendar which comes before it in the header, if it has
// another start or unit.
func (c *Cases) remarkOnCounters(calendar *timeline) {
	if c.table.options.TimeColumn != "" || c.selection.hasCalendar() {
		return
	}
	for column, name := range c.table.Header {
		if !usualTimeName.MatchString(name) || slices.Contains(calendar.columns, column) {
			continue
		}
		counter, err := c.readColumns(column)
		if err != nil || counter.scale != numbers || !inStep(counter, calendar) {
			continue
		}
		counts := counter.distinct()
		times := calendar.distinct()
		if counts[0] != 0 || counts[1] != times[1]-times[0] {
			c.noteChoice(calendar, counter)
			return
		}
	}
}

// noteChoice says that one timeline was taken over another.
func (c *Cases) noteChoice(taken, other *timeline) {
	name := func(l *timeline) string { return strings.Join(c.table.names(l.columns), ",") }
	taken.note("the times are those of %s, and not of %s; --time-column %s takes those", name(taken), name(other), quoted(name(other)))
}

// startsAtNumber reports whether the start is a number that means nothing on a calendar.
func (c *Cases) startsAtNumber(calendar *timeline) bool {
	start, isNumber := parseNumber(c.selection.Start)
	return isNumber && (!calendar.serial || !isSerial(start))
}

func (c *Cases) isRevision(l *timeline) bool {
	return len(l.columns) == 1 && revisionName.MatchString(c.table.Header[l.columns[0]])
}

// isDayOfDates reports whether a counter is the day of the month, by the calendar or by a column of months.
func (c *Cases) isDayOfDates(counter, calendar *timeline) bool {
	return counter.unit() == "day" && followsCalendar(counter, calendar) || c.table.isDayOfMonth(counter)
}

// countsFromOutbreak reports whether a counter that keeps step with the calendar also says when the outbreak began.
// The day of the month and the week of the year do not, but they cannot be told from a counter that begins early.
func (c *Cases) countsFromOutbreak(counter, calendar *timeline) bool {
	first := counter.distinct()[0]
	switch {
	case !followsCalendar(counter, calendar):
		return true
	case counter.unit() == "week":
		return first <= lastEarlyWeek
	}
	return first <= 1 && c.table.partColumn(monthField) < 0
}

// numbersEachRow reports whether a column has another number in each row of a table of counts, and is no part of a date.
func (c *Cases) numbersEachRow(counter *timeline) bool {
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
	spanA := as[len(as)-1] - as[0]
	spanB := bs[len(bs)-1] - bs[0]
	tolerance := 0.15 / float64(len(as)-1)
	for i := range a.values {
		if math.Abs((a.values[i]-as[0])/spanA-(b.values[i]-bs[0])/spanB) > tolerance {
			return false
		}
	}
	return true
}

// followsCalendar reports whether a counter is, in every row, the day of the month or the week of the year.
func followsCalendar(counter, calendar *timeline) bool {
	if slices.Contains(calendar.columns, counter.columns[0]) {
		return true
	}
	var agrees func(number, time float64) bool
	unit := counter.unit()
	switch {
	case unit == "day" && calendar.scale == dates:
		agrees = func(day, time float64) bool { return day == float64(dateOf(time).Day()) }
	case unit == "week" && calendar.scale == dates:
		agrees = isWeekOfYear
	case unit == "week" && calendar.scale == weeks:
		agrees = func(week, time float64) bool { return isWeekOfYear(week, 7*time) }
	default:
		return false
	}
	for i, number := range counter.values {
		time := calendar.values[i]
		if !math.IsNaN(number) && !math.IsNaN(time) && !agrees(number, time) {
			return false
		}
	}
	return true
}

// isWeekOfYear reports whether a day is in some week of its year, give or take the one by which calendars differ.
func isWeekOfYear(week, day float64) bool {
	_, isoWeek := dateOf(day).ISOWeek()
	apart := math.Abs(week - float64(isoWeek))
	return apart <= 1 || apart >= 51 && apart <= 53
}

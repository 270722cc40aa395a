package observed

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A scale is what the times of a table count.
type scale int

const (
	numbers scale = iota // Numbers are taken as they are written.
	dates                // Dates count the days since the start of 1970.
	weeks                // Weeks count from the start of 1970.
	months               // Months count from the year 0.
	season               // A season has weeks without a year, which count on through New Year.
)

// A timeline has a time for each row, or in a wide table for each column, with NaN in the gaps.
type timeline struct {
	scale  scale
	values []float64
	cells  *cells
	// columns are those that it was read from. A wide table has none.
	columns []int
	notes   []string

	// order is that of day and month in its dates, if that is known.
	order string
	// serial says that its dates were a spreadsheet's numbers.
	serial   bool
	calendar calendar
	// In a season, the weeks below firstWeek are in the next year, which begins after lastWeek.
	firstWeek, lastWeek float64
}

var (
	dayName   = regexp.MustCompile(`(?i)^days?$`)
	weekName  = regexp.MustCompile(`(?i)week|woche|semaine|semana|(^|[^a-z])(wk|kw|ew|w)($|[^a-z])`)
	monthName = regexp.MustCompile(`(?i)month|monat|^(mois|mes)$`)
)

func (l *timeline) note(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// readTimes reads dates, weeks, months or numbers, whichever the cells are written as.
func (t *Table) readTimes(c *cells) (*timeline, error) {
	if len(c.fields) == 0 {
		return nil, fault.At(t.Path, "no row has a time")
	}
	l := &timeline{cells: c, order: t.options.DateOrder}
	first := c.fields[:min(len(c.fields), 20)]
	switch {
	case text.IsDate(first[0]), mostly(first, text.IsDate), all(c.fields, text.IsPackedDate):
		return l, l.readDates()
	case isPeriod(first[0]), mostly(first, isPeriod):
		return l, l.readPeriods()
	}
	if periods, ok := shortMonths(c); ok {
		return l, l.setPeriods(periods)
	}
	return l, l.readNumbers(t.numbers(), t.delimiter)
}

func (l *timeline) readDates() error {
	days, order, err := text.Dates(l.cells.fields, l.order, l.cells.place)
	if err != nil {
		return err
	}
	l.scale = dates
	l.order = order
	l.values = l.cells.spread(days)
	return nil
}

func (l *timeline) readPeriods() error {
	periods := make([]period, len(l.cells.fields))
	for i, field := range l.cells.fields {
		var ok bool
		periods[i], ok = parsePeriod(field)
		if !ok {
			return fault.At(l.cells.place(i), "%q is not a week or a month like the rest", field)
		}
	}
	return l.setPeriods(periods)
}

func (l *timeline) readNumbers(column text.Column, delimiter byte) error {
	c := l.cells
	for i, field := range c.fields {
		if err := column.Add(withoutLabel(field), c.lines[i]); err != nil {
			return fault.At(c.place(i), "%q is neither a number nor a date, or not of the same kind as the rest; --time-column names the column of times", field)
		}
		if value := column.Values[i]; math.IsInf(value, 0) || math.IsNaN(value) {
			return fault.At(c.place(i), "the time is not finite")
		}
	}
	if err := column.Finish(delimiter); err != nil {
		return fault.Place(c.path, err)
	}
	if label := labeledNumber.FindStringSubmatch(c.fields[0]); label != nil {
		c.name = label[1]
	}
	l.values = c.spread(column.Values)
	return nil
}

// distinct returns the times in order, each once.
func (l *timeline) distinct() []float64 {
	known := slices.DeleteFunc(slices.Clone(l.values), math.IsNaN)
	slices.Sort(known)
	return slices.Compact(known)
}

// origin returns the time at which a model starts unless it is told otherwise.
func (l *timeline) origin() float64 {
	if l.scale == numbers {
		return 0
	}
	return l.distinct()[0]
}

// unit returns "day", "week" or "month", or nothing for numbers whose column does not say.
func (l *timeline) unit() string {
	plain := l.scale == numbers
	switch {
	case l.scale == dates, plain && dayName.MatchString(l.cells.name):
		return "day"
	case l.scale == weeks, l.scale == season, plain && weekName.MatchString(l.cells.name):
		return "week"
	case l.scale == months, plain && monthName.MatchString(l.cells.name):
		return "month"
	}
	return ""
}

// format writes a time in a form that --start takes.
func (l *timeline) format(value float64) string {
	switch l.scale {
	case dates:
		return strings.TrimSuffix(dateOf(value).Format(time.DateTime), " 00:00:00")
	case weeks:
		return l.calendar.format(value)
	case months:
		return fmt.Sprintf("%d-%02d", int(value)/12, int(value)%12+1)
	case season:
		return fmt.Sprintf("week %.0f", math.Mod(value-1, l.lastWeek)+1)
	}
	return text.FormatFloat(value)
}

// length writes a stretch of time with its unit, as "7 days".
func (l *timeline) length(value float64) string {
	written := text.Rounded(value)
	switch {
	case l.unit() == "":
		return written
	case written == "1":
		return "1 " + l.unit()
	}
	return written + " " + l.unit() + "s"
}

// parse reads the time that a flag gives. A date stands for the week or the month that holds it.
func (l *timeline) parse(flag, given string) (float64, error) {
	if l.scale != numbers && l.scale != season && (text.IsDate(given) || text.IsPackedDate(given)) {
		return l.parseDate(flag, given)
	}
	number, isNumber := parseNumber(given)
	p, isPeriod := parsePeriod(given)
	if isNumber {
		p, isPeriod = unpackPeriod(number)
	}
	switch {
	case isPeriod && (l.scale == weeks || l.scale == months):
		if index, ok := l.periodIndex(p); ok {
			return index, nil
		}
	case isNumber && l.scale == numbers:
		return number, nil
	case isNumber && l.scale == season:
		return l.inSeason(number), nil
	case isNumber && l.serial && isSerial(number):
		return number - serialOf1970, nil
	}
	return 0, fault.At(flag, "%q is not a time like those of %s, which begin at %s", given, l.cells.path, l.format(l.distinct()[0]))
}

// parseNumber reads a finite number, with either decimal mark, or one such as "week 12".
func parseNumber(given string) (float64, bool) {
	number, err := text.Float(strings.Replace(withoutLabel(given), ",", ".", 1))
	return number, err == nil
}

func (l *timeline) parseDate(flag, given string) (float64, error) {
	days, _, err := text.Dates([]string{given}, l.order, func(int) string { return flag })
	if err != nil {
		return 0, err
	}
	switch l.scale {
	case weeks:
		return l.calendar.weekOf(days[0]), nil
	case months:
		date := dateOf(days[0])
		return period{year: date.Year(), number: int(date.Month())}.monthIndex(), nil
	}
	return days[0], nil
}

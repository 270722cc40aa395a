package observed

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

var (
	usualTimeName    = regexp.MustCompile(`(?i)^(t|time|date|datum|fecha|day|days|week|step|arrival.*|mean_infection_time)$`)
	onsetName        = regexp.MustCompile(`(?i)onset`)
	runningTotalName = regexp.MustCompile(`(?i)(^|[^a-z])to.?date`)
	// revisionName marks dates that tell when a row was written, and not what time it is about.
	revisionName = regexp.MustCompile(`(?i)updat|revis|publi[sc]|modif|release|upload|download|extract|retriev|print|edited|version|(^|[^a-z])as.?of`)
)

// namedTimeColumn returns the column that the user named, or else the first with a usual name, or else -1.
func (t *Table) namedTimeColumn() (int, error) {
	if t.options.TimeColumn != "" {
		return t.find(t.options.TimeColumn)
	}
	return slices.IndexFunc(t.Header, usualTimeName.MatchString), nil
}

// readColumns returns the times in one column, or in a year's column and those of its parts.
func (c *Cases) readColumns(columns ...int) (*timeline, error) {
	cells := c.table.cells(columns)
	if len(columns) == 2 && !monthName.MatchString(cells.name) {
		cells.name += " week"
	}
	l, err := c.table.readTimes(cells)
	if err != nil {
		return nil, err
	}
	l.columns = columns
	return l, l.decode(c.selection)
}

// chooseTimes finds the times of a table that has a row for each.
func (c *Cases) chooseTimes() (*timeline, error) {
	l, err := c.likeliestTimes()
	if err != nil {
		return nil, err
	}
	return c.finestTimeline(l), nil
}

// likeliestTimes chooses between a calendar and a column that is named like a time. What a column holds outranks
// its name.
func (c *Cases) likeliestTimes() (*timeline, error) {
	t := c.table
	named, err := t.namedTimeColumn()
	if err != nil {
		return c.readParts(err)
	}
	candidates := c.calendarColumns(named)
	if len(candidates) == 0 {
		return c.readWithoutCalendar(named)
	}
	chosen, err := c.pick(candidates, named)
	if err != nil {
		return nil, err
	}
	calendar, err := c.readColumns(chosen...)
	if named < 0 || slices.Equal(chosen, []int{named}) {
		if err == nil {
			c.remarkOnCounters(calendar)
		}
		return calendar, err
	}
	counter, counterErr := c.readColumns(named)
	if counterErr != nil && err == nil && mostly(sample(t.rows, named), text.IsFigure) {
		calendar.note("the times are those of %s, since %s cannot be read (%v); mend it to choose it with --time-column", t.name(chosen[0]), t.name(named), counterErr)
	}
	if counterErr != nil || counter.scale == dates {
		return calendar, err
	}
	if err == nil {
		return c.counterOrCalendar(counter, calendar), nil
	}
	// Dates that cannot be read are no obstacle to a column that counts the rows off by itself.
	if counter.scale == numbers && c.numbersEachRow(counter) && !c.selection.hasDate() {
		counter.note("the times are those of the column %s, since %s cannot be read as dates (%v)", t.name(named), t.name(chosen[0]), err)
		return counter, nil
	}
	return nil, err
}

// readParts reads a --time-column such as year,week. It returns notFound for one that is no such list.
func (c *Cases) readParts(notFound error) (*timeline, error) {
	names := strings.Split(c.table.options.TimeColumn, ",")
	if len(names) != 2 && len(names) != 3 {
		return nil, notFound
	}
	var columns []int
	for _, name := range names {
		column, err := c.table.find(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return c.readColumns(columns...)
}

func (c *Cases) readWithoutCalendar(named int) (*timeline, error) {
	t := c.table
	column := max(named, 0)
	// The first column of a line list is more often a number for each case than a time.
	if named < 0 && c.selection.LineList && (len(t.Header) > 1 || t.headerLine != 0) {
		column = slices.IndexFunc(t.Header, dateName.MatchString)
	}
	if column < 0 {
		return nil, fault.At("--time-column", "missing: no column of %s holds dates%s", t.Path, fault.Suggest("", t.Header))
	}
	l, err := c.readColumns(column)
	if err != nil {
		return nil, err
	}
	if t.options.TimeColumn == "" && t.isDayOfMonth(l) {
		return nil, fault.At(t.Path, "the column %s is the day of the month, and there is no year to make dates of; add a column of years", t.name(column))
	}
	return l, nil
}

// holdsDates judges a column by its first values. Numbers need more than their size to be dates, since a column
// such as cases_to_date has such numbers too.
func holdsDates(name string, values []string, isUsual bool) bool {
	switch {
	case mostly(values, text.IsDate):
		return true
	case all(values, text.IsPackedDate):
		return isUsual || dateName.MatchString(name)
	case !dateName.MatchString(name) || runningTotalName.MatchString(name):
		return false
	case isUsual:
		return allNumbers(values, isSerial)
	}
	first, _ := parseNumber(values[0])
	return allNumbers(values, func(value float64) bool { return isRecentSerial(value) && math.Abs(value-first) < first/10 })
}

// calendarColumns lists the columns, alone or together, that hold a calendar: first dates, then weeks and months,
// and last the dates of revisions. If the user named a column, only the year can be added to it.
func (c *Cases) calendarColumns(named int) [][]int {
	t := c.table
	year := t.partColumn(yearField)
	month := t.partColumn(monthField)
	day := t.partColumn(dayField)
	week := t.partColumn(weekField)
	var dated, periodic, revised [][]int
	for column, name := range t.Header {
		values := sample(t.rows, column)
		if t.options.TimeColumn != "" || len(values) == 0 {
			continue
		}
		namesPeriod := weekName.MatchString(name) || monthName.MatchString(name)
		switch {
		case holdsDates(name, values, column == max(named, 0)):
			if revisionName.MatchString(name) {
				revised = append(revised, []int{column})
			} else {
				dated = append(dated, []int{column})
			}
		case mostly(values, isPeriod), namesPeriod && allNumbers(values, isPackedPeriod):
			periodic = append(periodic, []int{column})
		}
	}
	if year >= 0 && month >= 0 && day >= 0 && t.options.TimeColumn == "" && !c.dayCountsOn(year, month, day) {
		dated = append(dated, []int{year, month, day})
	}
	for _, part := range []int{week, month} {
		if year >= 0 && part >= 0 && (t.options.TimeColumn == "" || part == named) && !t.countsOn(year, part) {
			periodic = append(periodic, []int{year, part})
		}
	}
	candidates := slices.Concat(dated, periodic, revised)
	if c.selection.hasAnyPeriod() && len(periodic) > 0 {
		candidates = periodic
	}
	// A date that is the same in every row tells when the table was made.
	return slices.DeleteFunc(candidates, func(columns []int) bool {
		return len(columns) == 1 && columns[0] != named && t.isConstant(columns[0])
	})
}

func allNumbers(fields []string, test func(float64) bool) bool {
	return all(fields, func(field string) bool {
		number, ok := parseNumber(field)
		return ok && test(number)
	})
}

func (t *Table) isConstant(column int) bool {
	return len(t.rows) > 1 && all(t.rows, func(row text.Row) bool { return row.Field(column) == t.rows[0].Field(column) })
}

// pick chooses among several columns of dates, and says so. A line list's dates mean different things, so there it
// takes only the onset, or the column with a usual name. Of the start and the end of an interval it takes the end.
func (c *Cases) pick(candidates [][]int, named int) ([]int, error) {
	t := c.table
	var rivals []int
	for _, columns := range candidates {
		if len(columns) == 1 && !mostly(sample(t.rows, columns[0]), isPeriod) && !allNumbers(sample(t.rows, columns[0]), isPackedPeriod) {
			rivals = append(rivals, columns[0])
		}
	}
	if len(rivals) < 2 || candidates[0][0] != rivals[0] && revisionName.MatchString(t.Header[rivals[0]]) {
		return candidates[0], nil
	}
	listed := strings.Join(t.names(rivals[:min(len(rivals), 10)]), ", ")
	onset := slices.IndexFunc(rivals, func(column int) bool { return onsetName.MatchString(t.Header[column]) })
	end := slices.IndexFunc(rivals, func(column int) bool { return endName.MatchString(t.Header[column]) })
	chosen := rivals[0]
	switch {
	case c.selection.LineList && onset >= 0:
		chosen = rivals[onset]
	case slices.Contains(rivals, named):
		chosen = named
	case c.selection.LineList:
		return nil, fault.At("--time-column", "missing: %s has dates in the columns %s; say which to count by", t.Path, listed)
	case end >= 0 && startName.MatchString(t.Header[chosen]):
		chosen = rivals[end]
	}
	c.note("of the columns of dates (%s), %s is taken; --time-column chooses another", listed, t.name(chosen))
	return []int{chosen}, nil
}

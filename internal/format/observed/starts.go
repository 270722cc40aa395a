package observed

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/format/text"
)

// These mark the columns that have the two ends of an interval, such as week_start and week_end.
var (
	startName = regexp.MustCompile(`(?i)start|begin|commenc|(^|[^a-z])(from|w/?c|week.?of)($|[^a-z])`)
	endName   = regexp.MustCompile(`(?i)(^|[^a-z])(end|until|through|to$)|end(s|ed|ing)?(.?date)?$`)
	// elapsedName marks a counter such as days_since_start, whose times are not those of a start.
	elapsedName = regexp.MustCompile(`(?i)(since|after|from)[-_. ]+\pL`)
)

// hasStarts reports whether the times are named as the starts of intervals. Whole days that follow each other are
// not, since an interval of one day ends on the date on which it starts.
func (c *Cases) hasStarts() bool {
	l := c.times
	if !startName.MatchString(l.cells.name) {
		return false
	}
	if l.scale != dates {
		return l.scale == numbers && !elapsedName.MatchString(l.cells.name)
	}
	rows := l.distinct()
	usual := cmp.Or(c.selection.Interval, median(gapsOf(rows)))
	return usual > 1 || usual > 0 && !all(rows, isWhole)
}

// opensIntervals reports whether each count of new cases covers an interval that starts at the date of its row.
func (c *Cases) opensIntervals() bool {
	return c.times.scale == dates && !c.selection.LineList && c.hasStarts()
}

// remarkOnStarts notes counts that are taken to end at times which are named as starts.
func (c *Cases) remarkOnStarts() {
	if c.hasStarts() {
		c.note("each count is taken to end at its time in %s; if it covers the interval that starts there, move --start one interval earlier", c.times.cells.name)
	}
}

// openedIntervals returns how long after the start each time of the table is, and the interval that it opens. That
// runs for one --interval, or else up to the next row. The last is as long as is usual for the rows before it.
func (c *Cases) openedIntervals() (rows []float64, intervals []Point) {
	rows = c.rowTimes()
	gaps := gapsOf(rows)
	gaps = append(gaps, median(gaps[max(len(gaps)-usualRows, 0):]))
	// A date stands for the end of its day, so an interval that takes in its first day begins one day earlier. But
	// a model that starts on the first day of an interval is meant to have all of it.
	lead := 0.0
	if all(c.times.distinct(), isWhole) && !slices.Contains(rows, 0) {
		lead = 1
	}
	for i, time := range rows {
		since := time - lead
		intervals = append(intervals, Point{Since: since, Time: since + cmp.Or(c.selection.Interval, gaps[i])})
	}
	return rows, intervals
}

// EndOfIncidence is End for counts of new cases, whose last interval may start at the last row.
func (c *Cases) EndOfIncidence() float64 {
	if !c.opensIntervals() {
		return c.End()
	}
	rows, intervals := c.openedIntervals()
	last, _ := slices.BinarySearch(rows, c.End())
	return max(intervals[last].Time, c.End())
}

// setOpenedIntervals moves each count of new cases to the interval that its row opens.
func (c *Cases) setOpenedIntervals(points []Point) {
	rows, intervals := c.openedIntervals()
	usual := usualLength(intervals)
	uneven := 0
	for i, p := range points {
		row, _ := slices.BinarySearch(rows, p.Time)
		points[i].Since = intervals[row].Since
		points[i].Time = intervals[row].Time
		if isUnusual(points[i], usual) {
			uneven++
		}
	}
	c.note("each count is taken to cover the %s from its date in %s on; --interval sets another length, and --time-column other dates",
		c.times.length(usual), c.times.cells.name)
	if uneven > 0 {
		c.note("the rows are uneven (%s in all). Each count is taken to cover the time up to the next row; if rows are missing instead, give --interval %s",
			text.Count(uneven, "unusual gap"), text.FormatFloat(usual))
	}
	c.remarkOnSpacing(points)
	c.cutAtStart(points)
}

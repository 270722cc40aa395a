package observed

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

const (
	// maxIntervals is the limit on the counts that are made of a line list.
	maxIntervals = 100_000
	// A wrong year sets a case apart by most of a year.
	outlierGapDays = 300
)

// step returns the length of the intervals in which a line list is counted.
func (c *Cases) step() float64 { return cmp.Or(c.selection.Interval, 1) }

func isWhole(value float64) bool { return value == math.Floor(value) }

// dropTimesOfDay moves each case to its day, unless the intervals divide days.
func (c *Cases) dropTimesOfDay() {
	if c.times.scale != dates || !isWhole(c.step()) {
		return
	}
	for i, time := range c.times.values {
		c.times.values[i] = math.Floor(time)
	}
}

// extendToUntil makes a line list go on to the end of its window, since a day that has no row had no case.
func (c *Cases) extendToUntil() {
	c.window.end = c.window.until
	if c.times.scale == dates && isWhole(c.step()) {
		c.window.end = math.Floor(c.window.until)
	}
}

// counted returns a series from a line list: the rows in each interval after the start, with 0 where there are
// none. The last interval ends with the list, or at --until, so it may be shorter.
func (c *Cases) counted(r Request) (Series, error) {
	if err := c.checkLineList(r); err != nil {
		return Series{}, err
	}
	points, err := c.emptyIntervals()
	if err != nil {
		return Series{}, err
	}
	undated, earlier := 0, 0
	for row, time := range c.times.values {
		switch {
		case math.IsNaN(time):
			undated++
		case time <= c.window.start:
			earlier++
			c.used[row] = c.used[row] || r.Measure == Cumulative
		case time <= c.window.until && len(points) > 0:
			at := c.intervalsTo(time-c.window.start) - 1
			points[min(max(int(at), 0), len(points)-1)].Value++
			c.used[row] = true
		}
	}
	columns := c.table.names(c.times.columns)
	if undated > 0 {
		c.note("the rows with no time in %s are left out: %s of %s", columns[0], text.Grouped(int64(undated)), text.Grouped(int64(len(c.table.rows))))
	}
	if r.Measure == Cumulative {
		total := float64(earlier)
		for i := range points {
			total += points[i].Value
			points[i].Value = total
		}
	} else if slices.Contains(c.times.values, c.window.start) {
		c.noteLeftOutAtStart()
	}
	return Series{Source: "rows by " + columns[len(columns)-1], Points: points}, nil
}

func (c *Cases) checkLineList(r Request) error {
	if r.Measure == Prevalence {
		return fault.At("--observe", "a line list gives new_cases or cases, and not %s", r.Quantity)
	}
	if r.Source != "" {
		column, err := c.table.find(r.Source)
		if err != nil || !slices.Contains(c.times.columns, column) {
			return fault.At("--observe", "a line list's rows are counted, so give %s alone; --time-column names the dates, and --sum adds up a column of counts in place of --line-list", r.Quantity)
		}
	}
	if !isWhole(c.step()) && all(c.times.distinct(), isWhole) {
		return fault.At("--interval", "the times of %s are whole, so the interval must be too", c.Path)
	}
	return c.checkOutliers()
}

// checkOutliers refuses cases that a long gap divides from the rest, as a mistyped year does, unless the user has set
// that end of the window. The empty days would outweigh the outbreak, and a stray first case would start the model.
func (c *Cases) checkOutliers() error {
	l := c.times
	inside := slices.DeleteFunc(slices.Clone(l.values), func(time float64) bool { return !c.window.holds(time) })
	slices.Sort(inside)
	// A gap counts if it lies outside the quartiles, and is also three times the interquartile range.
	lower := len(inside) / 4
	upper := len(inside) - 1 - lower
	shortest := outlierGapDays * max(c.step(), 1)
	switch l.scale {
	case dates:
		shortest = outlierGapDays
	case weeks, season:
		shortest = outlierGapDays / 7
	case months:
		shortest = outlierGapDays / 30
	}
	shortest = max(shortest, 3*(inside[upper]-inside[lower]))
	const format = "%s is %s %s the other cases; mend it if it is mistyped, or set the window with %s"
	for i := 1; i < len(inside); i++ {
		before, after := inside[i-1], inside[i]
		if after-before < shortest {
			continue
		}
		switch {
		case i <= lower && c.selection.Start == "":
			return fault.At(c.placeOf(before), format, l.format(before), l.length(after-before), "before", "--start")
		case i > upper && c.selection.Until == "":
			return fault.At(c.placeOf(after), format, l.format(after), l.length(after-before), "after", "--until")
		}
	}
	return nil
}

// intervalsTo returns how many intervals it takes to reach a time after the start. A time on the edge of one
// belongs to it, whatever the rounding.
func (c *Cases) intervalsTo(time float64) float64 { return math.Ceil(time/c.step() - 1e-9) }

func (c *Cases) emptyIntervals() ([]Point, error) {
	count := c.intervalsTo(c.End())
	if count > maxIntervals {
		return nil, fault.At(c.Path, "from %s to %s is past the limit of %s; give a longer --interval, or a window with --start and --until",
			c.times.format(c.window.start), c.times.format(c.window.end), text.Count(maxIntervals, "interval"))
	}
	points := make([]Point, max(int(count), 0))
	for i := range points {
		points[i] = Point{Since: float64(i) * c.step(), Time: min(float64(i+1)*c.step(), c.End())}
	}
	return points, nil
}

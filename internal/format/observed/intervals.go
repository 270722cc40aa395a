package observed

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// unevenness is the share by which intervals may differ and still be alike, as months are, or reports that come at
// different hours.
const unevenness = 0.2

// usualRows is how many rows at one end of a table say how long an interval is there.
const usualRows = 7

// ByTime orders points by their times.
func ByTime(a, b Point) int { return cmp.Compare(a.Time, b.Time) }

// median returns the middle value, or the lower of two, so that it is one of the values. It is 0 for none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[(len(values)-1)/2]
}

// usualLength returns the usual length of the intervals of some points, without the noise of subtraction.
func usualLength(points []Point) float64 {
	lengths := make([]float64, len(points))
	for i, p := range points {
		lengths[i] = p.Time - p.Since
	}
	return math.Round(median(lengths)*1e9) / 1e9
}

// CheckInterval refuses an --interval that none of the series has had a use for.
func (c *Cases) CheckInterval() error {
	if c.selection.Interval > 0 && !c.selection.LineList && !c.hasIncidence {
		return fault.At("--interval", "it is the time that a count of new_cases covers, and --observe names none")
	}
	return nil
}

// withoutStart leaves out the counts of new cases whose interval ends at the start, before the model has any.
func (c *Cases) withoutStart(reports []report) []report {
	atStart := func(r report) bool { return r.time == c.window.start }
	if slices.ContainsFunc(reports, func(r report) bool { return atStart(r) && !r.isBlank() }) {
		c.noteLeftOutAtStart()
	}
	return slices.DeleteFunc(reports, atStart)
}

func (c *Cases) noteLeftOutAtStart() {
	c.note("the new cases at %s are left out, since their interval ends at the start; an earlier --start keeps them", c.times.format(c.window.start))
}

// setIntervals says since when each count of new cases runs. That is one --interval, or else since the row before.
// The row before may be blank or outside the window, so neither lengthens an interval.
func (c *Cases) setIntervals(points []Point) {
	rows := c.rowTimes()
	gaps := gapsOf(rows)
	given := c.selection.Interval
	for i, p := range points {
		row, _ := slices.BinarySearch(rows, p.Time)
		switch {
		case given > 0:
			points[i].Since = p.Time - given
		case row > 0:
			points[i].Since = rows[row-1]
		default:
			points[i].Since = c.firstSince(p.Time, gaps)
		}
	}
	if given == 0 {
		c.remarkOnUneven(points, rows[0])
	}
	c.remarkOnSpacing(points)
	c.cutAtStart(points)
}

// rowTimes returns how long after the start each time of the table is, in order.
func (c *Cases) rowTimes() []float64 {
	rows := c.times.distinct()
	for i := range rows {
		rows[i] -= c.window.start
	}
	return rows
}

// gapsOf returns the differences between successive times.
func gapsOf(times []float64) []float64 {
	var gaps []float64
	for i := 1; i < len(times); i++ {
		gaps = append(gaps, times[i]-times[i-1])
	}
	return gaps
}

// remarkOnSpacing notes intervals that mostly overlap, or that mostly leave time between them. The second happens
// when reports turn weekly in a table that still has a row for each day.
func (c *Cases) remarkOnSpacing(points []Point) {
	times := make([]float64, len(points))
	for i, p := range points {
		times[i] = p.Time
	}
	slices.Sort(times)
	gaps := gapsOf(slices.Compact(times))
	if len(gaps) < 3 {
		return
	}
	spacing := median(gaps)
	length := usualLength(points)
	given := c.selection.Interval > 0
	switch {
	case given && length > (1+unevenness)*spacing:
		c.note("the counts are %s apart, so with --interval %s they overlap", c.times.length(spacing), text.Rounded(length))
	case !given && spacing > (1+unevenness)*length:
		c.note("the counts are %s apart, with blank rows between, and each is taken to cover %s; if they cover the blanks too, give --interval %s",
			c.times.length(spacing), c.times.length(length), text.Rounded(spacing))
	}
}

// firstSince returns when the interval of the first row begins. It is one usual interval long, as the first rows
// have it. But where the start is no further off than other rows are from each other, it begins there.
func (c *Cases) firstSince(time float64, gaps []float64) float64 {
	gaps = gaps[:min(len(gaps), usualRows)]
	if len(gaps) == 0 || time <= slices.Max(gaps)*(1+1e-9) {
		return 0
	}
	usual := median(gaps)
	c.note("the first count is taken to cover the usual %s, and not all the time since the start; --interval sets what each covers", c.times.length(usual))
	return time - usual
}

func isUnusual(p Point, usual float64) bool { return math.Abs(p.Time-p.Since-usual) > unevenness*usual }

// remarkOnUneven notes rows that are unusually near to the row before, or far from it.
func (c *Cases) remarkOnUneven(points []Point, firstRow float64) {
	usual := usualLength(points)
	var uneven []Point
	for _, p := range points {
		if isUnusual(p, usual) && p.Time != firstRow {
			uneven = append(uneven, p)
		}
	}
	if len(uneven) == 0 {
		return
	}
	first := slices.MinFunc(uneven, ByTime)
	c.note("the rows are uneven: the usual gap is %s, but it is %s before %s (%s in all). Each count is taken to cover the time since the row before; if rows are missing instead, give --interval %s",
		c.times.length(usual), c.times.length(first.Time-first.Since), c.times.format(c.window.start+first.Time),
		text.Count(len(uneven), "such row"), text.FormatFloat(usual))
}

// cutAtStart ends the intervals that reach back past the start there, since the model has no cases before it.
func (c *Cases) cutAtStart(points []Point) {
	cut := 0
	for i, p := range points {
		if p.Since < -1e-9*p.Time {
			cut++
		}
		points[i].Since = max(p.Since, 0)
	}
	if cut > 0 {
		c.note("the start falls inside the interval of %s, and the model has no cases before it; an earlier --start avoids that", text.Count(cut, "count"))
	}
}

package observed

import (
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A Measure is the way in which counts depend on time.
type Measure int

// The measures.
const (
	// Prevalence counts the people who are in some state at a time.
	Prevalence Measure = iota
	// Cumulative counts the events up to a time.
	Cumulative
	// Incidence counts the events in an interval.
	Incidence
)

// A Request asks for the counts of one quantity of a model.
type Request struct {
	// Quantity is the model's name for it, and Source the column that has the counts, or a wide table's row.
	// Source may be empty. Then it is the one named like the quantity, or all rows of a wide table.
	Quantity, Source string
	Measure          Measure
}

// A Point is a count at a time after the start. One of incidence covers the interval (Since, Time].
type Point struct{ Since, Time, Value float64 }

// A Series is the points of one quantity, in the order of the table. It has none for blank reports.
type Series struct {
	Source string
	Points []Point
}

// A report is one cell of counts, with its time as the timeline has it. A blank one has the value NaN.
type report struct {
	row, column int
	time, value float64
}

// bytesPerReport allows for a report, its copy in order of time, and the point that it makes.
const bytesPerReport = 160

// Series returns the counts that a request asks for.
func (c *Cases) Series(r Request) (Series, error) {
	read := c.tabulated
	if c.selection.LineList {
		read = c.counted
	}
	s, err := read(r)
	if err != nil {
		return s, err
	}
	for _, p := range s.Points {
		c.first = min(c.first, p.Time)
		c.last = max(c.last, p.Time)
	}
	summary := SeriesSummary{Quantity: r.Quantity, Source: s.Source, Points: len(s.Points)}
	if r.Measure == Incidence {
		c.hasIncidence = true
		summary.Interval = usualLength(s.Points)
	}
	c.series = append(c.series, summary)
	return s, nil
}

// tabulated returns a series from a table of counts.
func (c *Cases) tabulated(r Request) (Series, error) {
	gather := c.columnReports
	if c.across != nil {
		gather = c.rowReports
	}
	source, reports, err := gather(r)
	if err != nil {
		return Series{}, err
	}
	if err := c.readCounts(reports); err != nil {
		return Series{}, err
	}
	opens := r.Measure == Incidence && c.opensIntervals()
	if r.Measure == Incidence && !opens {
		reports = c.withoutStart(reports)
	}
	if c.selection.Sum {
		reports = c.sum(reports)
	} else {
		reports = slices.DeleteFunc(reports, report.isBlank)
		if err := c.checkRepeats(reports); err != nil {
			return Series{}, err
		}
		c.markUsed(reports)
	}
	s := Series{Source: source}
	for _, report := range reports {
		s.Points = append(s.Points, Point{Time: report.time - c.window.start, Value: report.value})
	}
	switch {
	case opens:
		c.setOpenedIntervals(s.Points)
	case r.Measure == Incidence:
		c.setIntervals(s.Points)
		c.remarkOnStarts()
	case r.Measure == Cumulative:
		c.remarkOnStarts()
	}
	c.remarkOnValues(s, r.Measure)
	return s, nil
}

func (r report) isBlank() bool { return math.IsNaN(r.value) }

func (c *Cases) markUsed(reports []report) {
	for _, r := range reports {
		c.used[r.row] = true
	}
}

// columnReports returns the name of the column that a request means, and its cells in the window.
func (c *Cases) columnReports(r Request) (string, []report, error) {
	t := c.table
	name := r.Source
	if name == "" {
		name = r.Quantity
	}
	column, err := t.find(name)
	if err != nil {
		return "", nil, err
	}
	if slices.Contains(c.times.columns, column) {
		return "", nil, fault.At(t.Path, "the column %s cannot hold both times and counts; name the times with --time-column, or give --line-list if each row is a case", t.name(column))
	}
	if err := c.checkMemory(bytesPerReport * len(t.rows)); err != nil {
		return "", nil, err
	}
	reports := make([]report, 0, len(t.rows))
	for row, time := range c.times.values {
		if math.IsNaN(time) && !isBlank(t.rows[row].Field(column)) {
			return "", nil, fault.At(t.line(row), "the row has a count but no time")
		}
		if c.window.holds(time) {
			reports = append(reports, report{row: row, column: column, time: time})
		}
	}
	return t.name(column), reports, nil
}

// rowReports is columnReports for a wide table.
func (c *Cases) rowReports(r Request) (string, []report, error) {
	name := r.Source
	if name == "" && c.Has(r.Quantity) {
		name = r.Quantity
	}
	rows, err := c.rowsNamed(name)
	if err != nil {
		return "", nil, err
	}
	if err := c.checkMemory(bytesPerReport * len(rows) * len(c.across)); err != nil {
		return "", nil, err
	}
	reports := make([]report, 0, len(rows)*len(c.across))
	for _, row := range rows {
		for i, time := range c.times.values {
			if c.window.holds(time) {
				reports = append(reports, report{row: row, column: c.across[i], time: time})
			}
		}
	}
	if name == "" {
		name = strings.Join(c.selection.Where, ", ")
	}
	if name == "" {
		name = "all rows"
	}
	return name, reports, nil
}

// readCounts fills in the values of some reports.
func (c *Cases) readCounts(reports []report) error {
	t := c.table
	numbers := t.numbers()
	for i, r := range reports {
		field := t.rows[r.row].Field(r.column)
		if isBlank(field) {
			field = "NaN"
		}
		err := numbers.Add(field, t.rows[r.row].Line)
		if err != nil || math.IsInf(numbers.Values[i], 0) {
			return fault.At(t.line(r.row), "in the column %s, %q is not a finite number like the rest", t.name(r.column), field)
		}
	}
	if err := numbers.Finish(t.delimiter); err != nil {
		return fault.Place(t.Path, err)
	}
	for i, value := range numbers.Values {
		reports[i].value = value
	}
	return nil
}

// remarkOnValues notes counts that are below 0, and those that do not look like their measure.
func (c *Cases) remarkOnValues(s Series, measure Measure) {
	const fewest = 8
	points := slices.SortedStableFunc(slices.Values(s.Points), ByTime)
	var negatives, falls int
	steepest := 0.0
	for i, p := range points {
		if p.Value < 0 {
			negatives++
		}
		if i > 0 && p.Time > points[i-1].Time {
			rise := p.Value - points[i-1].Value
			steepest = max(steepest, rise)
			if rise < 0 {
				falls++
			}
		}
	}
	if negatives > 0 && measure != Prevalence {
		c.note("%s is below 0 at %s; such corrections are fitted as they stand", s.Source, text.Count(negatives, "time"))
	}
	n := len(points)
	if n < fewest {
		return
	}
	// New cases rise too while an outbreak grows, but they do not level off and stay there.
	levelsOff := points[n-1].Value-points[n-4].Value < steepest/2
	switch {
	case measure == Incidence && 50*falls < n && levelsOff:
		c.note("%s rises and then stays level, like a running total; if it is one, give --observe cases=%[1]s", s.Source)
	case measure == Cumulative && 5*falls > n:
		c.note("%s often falls, which cases so far cannot; if it counts new ones, give --observe new_cases=%[1]s", s.Source)
	}
}

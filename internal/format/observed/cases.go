package observed

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/text"
)

// A Selection says which part of a table of cases to use, and how its rows make counts.
type Selection struct {
	// Where has conditions such as region=North or region!=World.
	Where []string
	// Sum adds up the rows that have the same time. LineList says that each row is one case.
	Sum, LineList bool
	// Start is the time or date at which the model starts, and Until the last that is used.
	Start, Until string
	// Interval, unless it is 0, is the time that each count of new cases covers.
	Interval float64
}

func (s Selection) hasDate() bool {
	return text.IsDate(s.Start) || text.IsDate(s.Until) || text.IsPackedDate(s.Start) || text.IsPackedDate(s.Until)
}

func (s Selection) hasPeriod() bool { return isPeriod(s.Start) || isPeriod(s.Until) }

// hasAnyPeriod is hasPeriod that also takes a start such as 202240, which could be a plain number.
func (s Selection) hasAnyPeriod() bool {
	start, _ := parseNumber(s.Start)
	return s.hasPeriod() || isPackedPeriod(start)
}

// hasCalendar reports whether the window is given in a form that a column of plain numbers has no use for.
func (s Selection) hasCalendar() bool { return s.hasDate() || s.hasAnyPeriod() }

// Cases is a table of counts over time, or a line list, of any layout.
type Cases struct {
	Path string
	// Notes tell the user what was guessed or left out.
	Notes []string

	table     *Table
	selection Selection
	filter    *caseFilter
	// across has the columns of a wide table's times, which run across its header. It is nil for a long table,
	// which has a row for each time.
	across []int
	times  *timeline
	window window
	// used marks the rows that some series has drawn on.
	used   []bool
	series []SeriesSummary
	// hasIncidence says that some series is of new cases.
	hasIncidence bool
	// first and last are the times of the earliest and the latest point of any series.
	first, last float64
}

// ReadCases reads a table of cases, and finds its layout and its times.
func ReadCases(file input.File, options Options, selection Selection) (*Cases, error) {
	if selection.LineList && selection.Sum {
		return nil, fault.At("--sum", "a line list's rows are always added up; leave it out")
	}
	s := &caseFilter{timeColumn: options.TimeColumn, lineList: selection.LineList}
	for _, given := range selection.Where {
		condition, err := parseCondition(given)
		if err != nil {
			return nil, err
		}
		s.conditions = append(s.conditions, condition)
	}
	table, err := read(file, options, s)
	if err != nil {
		return nil, err
	}
	if err := s.check(table); err != nil {
		return nil, err
	}
	c := &Cases{
		Path:      file.Name,
		table:     table,
		selection: selection,
		filter:    s,
		across:    s.across,
		first:     math.Inf(1),
		last:      math.Inf(-1),
	}
	// Several columns may be read as times, each with an index of its distinct fields.
	const bytesPerTime = 400
	if err := c.checkMemory(bytesPerTime * len(table.rows)); err != nil {
		return nil, err
	}
	c.dropRemarks()
	if c.across != nil {
		c.times, err = c.readAcross()
	} else {
		c.times, err = c.chooseTimes()
	}
	if err != nil {
		return nil, err
	}
	c.Notes = append(c.Notes, c.times.notes...)
	c.used = make([]bool, len(table.rows))
	return c, c.setWindow()
}

func (c *Cases) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(c.Notes, note) {
		c.Notes = append(c.Notes, note)
	}
}

func (c *Cases) checkMemory(bytes int) error {
	if err := memory.Check(bytes); err != nil {
		return fault.At(c.Path, "the table is too large: %v", err)
	}
	return nil
}

// dropRemarks drops the rows that have no place in time: totals over all times, and footnotes.
func (c *Cases) dropRemarks() {
	t := c.table
	isFootnote := func(row text.Row) bool {
		return len(row.Fields) == 1 && strings.ContainsAny(row.Fields[0], " :") && !isValue(withoutLabel(row.Fields[0]))
	}
	end := len(t.rows)
	for end > 1 && len(t.Header) > 1 && isFootnote(t.rows[end-1]) {
		end--
	}
	if end < len(t.rows) {
		c.note("the text from line %d on is taken as a footnote", t.rows[end].Line)
		t.rows = t.rows[:end]
	}
	if c.across != nil {
		return
	}
	holdsTimes := make([]bool, len(t.Header))
	for column, name := range t.Header {
		holdsTimes[column] = usualTimeName.MatchString(name) || weekField.name.MatchString(name) || monthField.name.MatchString(name) ||
			sameText(name, t.options.TimeColumn) || mostly(sample(t.rows, column), isCalendar)
	}
	t.rows = slices.DeleteFunc(t.rows, func(row text.Row) bool {
		hasTime, hasTotal := false, false
		for column, field := range row.Fields {
			startsWithLetter := field != "" && field[0] > '9' // This spares most fields the pattern.
			isTotal := startsWithLetter && totalPattern.MatchString(field)
			if isTotal && holdsTimes[column] {
				return true
			}
			hasTime = hasTime || holdsTimes[column] && !isBlank(field)
			hasTotal = hasTotal || isTotal
		}
		return hasTotal && !hasTime && slices.Contains(holdsTimes, true)
	})
}

// IsLineList reports whether each row is one case.
func (c *Cases) IsLineList() bool { return c.selection.LineList }

// Has reports whether a column has exactly this name, or in a wide table a row.
func (c *Cases) Has(name string) bool {
	if c.across != nil {
		return slices.Contains(c.rowNames(), name)
	}
	return slices.Contains(c.table.Header, name)
}

// Example returns the name of some counts, for a message.
func (c *Cases) Example() string {
	if c.across == nil {
		return c.table.name(len(c.table.Header) - 1)
	}
	if names := c.rowNames(); len(names) > 0 {
		return names[0]
	}
	return "ROW"
}

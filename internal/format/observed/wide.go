package observed

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// minAcross is the fewest times in a header that make a table wide.
const minAcross = 3

// mangledDate is what R makes of a header such as 1/22/20.
var mangledDate = regexp.MustCompile(`^X(\d+)\.(\d+)\.(\d+)$`)

func headerTime(field string) string { return mangledDate.ReplaceAllString(field, "$1/$2/$3") }

// findWideHeader looks for a row whose times run across, with counts below them. It returns the index of that row
// and the columns of the times, or no columns.
func findWideHeader(head []text.Row, timeColumn string) (int, []int) {
	for i, row := range head[:min(len(head)-1, maxTitles)] {
		across := columnsWhere(row, func(field string) bool { return isCalendar(headerTime(field)) })
		if len(across) >= minAcross {
			// A header such as "week,2018-19,2019-20,2020-21" has a column for each season.
			namesTimes := func(name string) bool {
				return usualTimeName.MatchString(name) || weekField.name.MatchString(name) || timeColumn != "" && sameText(name, timeColumn)
			}
			if isHeaderOver(row, head[i+1:], namesTimes) {
				return 0, nil
			}
			// A table with several columns of dates has more of them below.
			hasDatesBelow := func(column int) bool { return slices.ContainsFunc(sample(head[i+1:], column), isCalendar) }
			isCounts := !slices.ContainsFunc(across, hasDatesBelow)
			hasFigure := func(below text.Row) bool { return slices.ContainsFunc(below.Fields, text.IsFigure) }
			if isCounts && slices.ContainsFunc(head[i+1:], hasFigure) {
				return i, across
			}
			return 0, nil
		}
		across = columnsWhere(row, func(field string) bool { return text.IsFigure(withoutLabel(field)) })
		if len(across) >= minAcross {
			if timeColumn == "" && numbersRunAcross(head[:i], row, head[i+1:], across) {
				return i, across
			}
			return 0, nil
		}
	}
	return 0, nil
}

func columnsWhere(row text.Row, test func(string) bool) []int {
	var columns []int
	for column, field := range row.Fields {
		if test(field) {
			columns = append(columns, column)
		}
	}
	return columns
}

// numbersRunAcross reports whether the numbers in a row are the times of a wide table. They are if they rise or
// fall throughout, the rows below are named by words, and nothing else in the table could be its times.
func numbersRunAcross(above []text.Row, row text.Row, below []text.Row, across []int) bool {
	if slices.ContainsFunc(above, func(title text.Row) bool { return len(title.Fields) >= len(row.Fields) }) {
		return false
	}
	var times []float64
	for _, column := range across {
		time, _ := parseNumber(row.Fields[column])
		times = append(times, time)
	}
	if times[0] > times[1] {
		slices.Reverse(times)
	}
	if !slices.IsSorted(times) || len(slices.Compact(times)) < len(across) {
		return false
	}
	named := false
	for column, name := range row.Fields {
		if _, isAcross := slices.BinarySearch(across, column); isAcross {
			continue
		}
		values := sample(below, column)
		if mostly(values, isCalendar) || usualTimeName.MatchString(name) && mostly(values, isValue) {
			return false
		}
		holdsWords := len(values) > 0 && !slices.ContainsFunc(values, isValue)
		if column < across[0] && holdsWords && !slices.Contains(values, name) {
			named = true
		}
	}
	return named
}

// readAcross returns the times in the header of a wide table.
func (c *Cases) readAcross() (*timeline, error) {
	t := c.table
	if t.options.TimeColumn != "" {
		return nil, fault.At("--time-column", "the times of %s run across its header, so no column holds them", t.Path)
	}
	header := &cells{path: t.Path, index: map[string]int{}}
	if usualTimeName.MatchString(t.Header[0]) {
		header.name = t.Header[0]
	}
	for _, column := range c.across {
		header.add(headerTime(t.Header[column]), t.headerLine)
	}
	l, err := t.readTimes(header)
	if err != nil {
		return nil, err
	}
	if repeated := len(c.across) - len(l.distinct()); repeated > 0 {
		return nil, fault.At(fault.Line(t.Path, t.headerLine), "the header has %s twice", text.Count(repeated, "time"))
	}
	return l, l.decode(c.selection)
}

// otherColumns returns the columns that have to do with neither times nor, in a wide table, counts.
func (c *Cases) otherColumns() []int {
	var others []int
	for column := range c.table.Header {
		_, isAcross := slices.BinarySearch(c.across, column)
		if !isAcross && !slices.Contains(c.times.columns, column) {
			others = append(others, column)
		}
	}
	return others
}

// rowsNamed returns the rows of a wide table that have a name in some cell. An empty name stands for all rows.
func (c *Cases) rowsNamed(name string) ([]int, error) {
	t := c.table
	var rows []int
	others := c.otherColumns()
	matches := map[int]int{}
	for i, row := range t.rows {
		named := name == ""
		for _, column := range others {
			if name != "" && sameText(row.Field(column), name) {
				matches[column]++
				named = true
			}
		}
		if named {
			rows = append(rows, i)
		}
	}
	if len(rows) == 0 {
		return nil, fault.At(t.Path, "the times run across, and no row is named %q%s", name, fault.Suggest(name, c.rowNames()))
	}
	// Washington is a state, and a county in many others. Their sum would mean nothing.
	if name != "" && !slices.Contains(slices.Collect(maps.Values(matches)), len(rows)) {
		columns := t.names(slices.Sorted(maps.Keys(matches)))
		return nil, fault.At(t.Path, "%q names rows in the columns %s; say which with --where COLUMN=VALUE", name, strings.Join(columns, " and "))
	}
	return rows, nil
}

// rowNames returns the first words that name rows of a wide table.
func (c *Cases) rowNames() []string {
	var names shortlist
	others := c.otherColumns()
	for _, row := range c.table.rows {
		for _, column := range others {
			if field := row.Field(column); field != "" && !text.IsFigure(field) {
				names.add(field)
			}
		}
	}
	return names.values
}

package observed

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// cells holds the text of a table's times. A long table repeats each of them often, so each is read only once.
type cells struct {
	path string
	// name is that of the column, which can say what its numbers mean.
	name string
	// fields are distinct, and lines has the line on which each first stands.
	fields []string
	lines  []int
	// of has an index into fields for each cell, or -1 for a blank one.
	of    []int
	index map[string]int
}

func (c *cells) add(field string, line int) {
	if isBlank(field) {
		c.of = append(c.of, -1)
		return
	}
	at, seen := c.index[field]
	if !seen {
		at = len(c.fields)
		c.index[field] = at
		c.fields = append(c.fields, field)
		c.lines = append(c.lines, line)
	}
	c.of = append(c.of, at)
}

func (c *cells) place(field int) string { return fault.Line(c.path, c.lines[field]) }

// spread turns a value for each distinct field into one for each cell, with NaN for the blank ones.
func (c *cells) spread(distinct []float64) []float64 {
	values := make([]float64, len(c.of))
	for i, at := range c.of {
		values[i] = math.NaN()
		if at >= 0 {
			values[i] = distinct[at]
		}
	}
	return values
}

// cells returns the times in a column, or in a year's column and those of its parts.
func (t *Table) cells(columns []int) *cells {
	c := &cells{path: t.Path, index: map[string]int{}}
	if last := columns[len(columns)-1]; last < len(t.Header) {
		c.name = t.Header[last]
	}
	parts := make([]string, len(columns))
	for _, row := range t.rows {
		for i, column := range columns {
			parts[i] = row.Field(column)
		}
		c.add(joinParts(parts), row.Line)
	}
	return c
}

// joinParts writes a year and its parts as one date, week or month. It is blank if any of them is.
func joinParts(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	if slices.ContainsFunc(parts, isBlank) {
		return ""
	}
	for i, part := range parts {
		// A program writes a column that has gaps as 2022.0.
		if number, err := text.Int(withoutLabel(part)); err == nil {
			parts[i] = strconv.Itoa(number)
		}
	}
	return strings.Join(parts, "-")
}

var labeledNumber = regexp.MustCompile(`(?i)^(day|d|week|wk|w|kw|month|t)[-_. ]?(\d+)$`)

// withoutLabel returns the number in a field such as "Week 12", and any other field as it is.
func withoutLabel(field string) string {
	if field == "" || field[0] <= '9' {
		return field
	}
	return labeledNumber.ReplaceAllString(field, "$2")
}

// Package observed reads what was seen of a real outbreak: counts over time, and times of arrival.
package observed

import (
	"bufio"
	"math"
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/text"
)

// maxRows is the limit on a table of observations.
const maxRows = 1_000_000

// Options settle what a file can leave unclear.
type Options struct {
	// TimeColumn names the column of times or dates.
	TimeColumn string
	// Decimal is "point" or "comma", and DateOrder "dmy" or "mdy".
	Decimal, DateOrder string
}

// A Table is a file of observations.
type Table struct {
	Path   string
	Header []string

	rows      []text.Row
	options   Options
	delimiter byte
}

// Read reads a table.
func Read(path string, options Options) (*Table, error) {
	t := &Table{Path: path, options: options}
	return t, text.Open(path, func(r *bufio.Reader) error {
		table := text.NewTable(path, r)
		rows := table.Ahead(maxRows + 1)
		switch {
		case table.Err() != nil:
			return table.Err()
		case len(rows) == 0:
			return fault.New("the file has no rows")
		case len(rows) > maxRows:
			return fault.New("past the limit of %d rows", maxRows)
		}
		header, body := text.SplitHeader(rows)
		if header.Line != 0 && slices.ContainsFunc(rows, func(row text.Row) bool { return row.Line == header.Line && len(row.Fields) < len(header.Fields) }) {
			for _, row := range body {
				if len(row.Fields) == len(header.Fields) {
					return fault.At(fault.Line(path, row.Line), "the row has more fields than the header; put values that hold the delimiter in quotes")
				}
			}
		}
		// Files that were joined repeat their header, and a spreadsheet may end in its sums.
		t.Header, t.delimiter, t.rows = header.Fields, table.Delimiter(), slices.DeleteFunc(body, func(row text.Row) bool {
			return slices.Equal(row.Fields, header.Fields) || sumsPattern.MatchString(row.Field(0))
		})
		return nil
	})
}

var (
	sumsPattern = regexp.MustCompile(`(?i)^(grand )?(totals?|sum):?$`)
	timePattern = regexp.MustCompile(`(?i)^(t|time|date|datum|fecha|day|days|week|step|arrival.*|mean_infection_time)$`)
)

// Find returns the index of a column, by name or by number from 1.
func (t *Table) Find(name string) (int, error) {
	column, err := text.FindColumn(t.Header, len(t.Header), name)
	return column, fault.Place(t.Path, err)
}

func (t *Table) numbers() text.Column { return text.Column{Mark: text.DecimalMark(t.options.Decimal)} }

// Counts returns a column, with NaN in its gaps.
func (t *Table) Counts(column int) ([]float64, error) {
	numbers := t.numbers()
	for _, row := range t.rows {
		field := row.Field(column)
		if text.IsMissing(field) {
			field = "NaN"
		}
		if err := numbers.Add(field, row.Line); err != nil || math.IsInf(numbers.Values[len(numbers.Values)-1], 0) {
			return nil, fault.At(fault.Line(t.Path, row.Line), "in the column %s, %q is not a finite number like the rest", t.Header[column], field)
		}
	}
	return numbers.Values, fault.Place(t.Path, numbers.Finish(t.delimiter))
}

// Times returns the time of each row, with NaN in the gaps. They are counted from start, which is written
// like them; if that is empty, numbers stay as they are and dates count from the earliest, in days. Without
// a column of a usual name, it takes the one at the index fallback.
func (t *Table) Times(start string, fallback int) (times []float64, err error) {
	column := slices.IndexFunc(t.Header, timePattern.MatchString)
	if t.options.TimeColumn != "" {
		if column, err = t.Find(t.options.TimeColumn); err != nil {
			return nil, err
		}
	} else if column < 0 {
		column = fallback
	}
	var fields []string
	var lines []int
	for _, row := range t.rows {
		if !text.IsMissing(row.Field(column)) {
			fields, lines = append(fields, row.Field(column)), append(lines, row.Line)
		}
	}
	if len(fields) == 0 {
		return nil, fault.At(t.Path, "no row has a time")
	}
	known, dates, err := text.Times(t.Path, fields, lines, t.options.DateOrder, t.numbers(), t.delimiter)
	if err != nil {
		return nil, err
	}
	zero := 0.0
	if dates {
		zero = slices.Min(known)
	}
	if start != "" {
		with, _, err := text.Times(t.Path, append(fields, start), append(lines, 0), t.options.DateOrder, t.numbers(), t.delimiter)
		if err != nil {
			return nil, fault.At("--start", "%q is not a time like those of %s", start, t.Path)
		}
		zero = with[len(fields)]
	}
	for _, row := range t.rows {
		if text.IsMissing(row.Field(column)) {
			times = append(times, math.NaN())
		} else if times, known = append(times, known[0]-zero), known[1:]; math.IsInf(times[len(times)-1], 0) {
			return nil, fault.At(fault.Line(t.Path, row.Line), "the time is not finite")
		}
	}
	return times, nil
}

// Line returns the place of a row, for a message.
func (t *Table) Line(row int) string { return fault.Line(t.Path, t.rows[row].Line) }

// Arrivals returns a time for each of some nodes, or NaN. The first column that is not of times names them,
// by the keys of index.
func (t *Table) Arrivals(index map[string]int, nodes int) ([]float64, error) {
	named := 0
	if len(t.Header) > 1 && timePattern.MatchString(t.Header[0]) {
		named = 1
	}
	times, err := t.Times("", 1)
	arrivals := slices.Repeat([]float64{math.NaN()}, nodes)
	for i := 0; err == nil && i < len(times); i++ {
		name := t.rows[i].Field(named)
		if node, known := index[name]; !known {
			err = fault.At(t.Line(i), "the graph has no node %q", name)
		} else if !math.IsNaN(arrivals[node]) {
			err = fault.At(t.Line(i), "%s has a second time", name)
		} else {
			arrivals[node] = times[i]
		}
	}
	return arrivals, err
}

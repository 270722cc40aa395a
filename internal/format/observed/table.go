// Package observed reads what was seen of a real outbreak: counts over time, and times of arrival.
package observed

import (
	"bufio"
	"regexp"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/text"
)

const (
	// maxRows is the limit on the rows that are kept, and maxColumns on the fields of any row.
	maxRows    = 1_000_000
	maxColumns = 100_000
	// The header is found among the first rows, up to so many of them or of their fields.
	headRows   = 1000
	headFields = 500_000
	// bytesPerCheck is how much memory the rows may take between one check and the next.
	bytesPerCheck = 16 << 20
)

// Options settle what a file can leave unclear.
type Options struct {
	// TimeColumn names the column of times or dates.
	TimeColumn string
	// Decimal is "point" or "comma", and DateOrder "dmy", "mdy" or "ymd".
	Decimal, DateOrder string
}

// A Table is a file of observations.
type Table struct {
	Path   string
	Header []string

	rows      []text.Row
	options   Options
	delimiter byte
	// headerLine is 0 in a table that has no header. named is the number of fields on that line.
	headerLine, named int
	// unchecked is the size in bytes of the rows that were kept since memory was last checked.
	unchecked int
}

// A rowFilter decides what is kept of a file. The rows stream past it, so the file may be far larger than the table.
type rowFilter interface {
	// split divides the first rows into the header and the rows below it.
	split(head []text.Row) (header text.Row, body []text.Row, err error)
	keeps(row text.Row) bool
}

var totalPattern = regexp.MustCompile(`(?i)^(grand )?(totals?|sum):?$`)

func read(file input.File, options Options, s rowFilter) (*Table, error) {
	path := file.Name
	t := &Table{Path: path, options: options}
	return t, text.Open(file, func(r *bufio.Reader) error {
		source := text.NewTable(path, &widthGuard{Reader: r, path: path})
		t.delimiter = source.Delimiter()
		head, err := t.readHead(source)
		if err != nil {
			return err
		}
		header, body, err := s.split(head)
		if err != nil {
			return err
		}
		t.Header = header.Fields
		t.headerLine = header.Line
		if at := slices.IndexFunc(head, func(row text.Row) bool { return row.Line == header.Line }); at >= 0 {
			t.named = len(head[at].Fields)
		}
		for _, row := range body {
			if err := t.add(row, s); err != nil {
				return err
			}
		}
		for source.Next() {
			if err := t.add(text.Row{Fields: source.Fields(), Line: source.Line()}, s); err != nil {
				return err
			}
		}
		return source.Err()
	})
}

func (t *Table) readHead(source *text.Table) ([]text.Row, error) {
	var head []text.Row
	fields := 0
	for len(head) < headRows && fields < headFields {
		if !source.Next() {
			break
		}
		row, err := t.hold(text.Row{Fields: source.Fields(), Line: source.Line()})
		if err != nil {
			return nil, err
		}
		head = append(head, row)
		fields += len(row.Fields)
	}
	if source.Err() == nil && len(head) == 0 {
		return nil, fault.New("the file has no rows")
	}
	return head, source.Err()
}

// hold returns a lasting copy of a row, if there is room for one.
func (t *Table) hold(row text.Row) (text.Row, error) {
	if len(row.Fields) > maxColumns {
		return row, tooWide(t.Path, row.Line)
	}
	const rowBytes, fieldBytes = 64, 17
	t.unchecked += rowBytes
	for _, field := range row.Fields {
		t.unchecked += fieldBytes + len(field)
	}
	if t.unchecked > bytesPerCheck {
		t.unchecked = 0
		// The list of rows is copied as it grows, and reading leaves garbage.
		if err := memory.Check(8*bytesPerCheck + rowBytes*len(t.rows)); err != nil {
			return row, fault.At(fault.Line(t.Path, row.Line), "the table is too large: %v", err)
		}
	}
	row.Fields = slices.Clone(row.Fields)
	return row, nil
}

func (t *Table) add(row text.Row, s rowFilter) error {
	if t.headerLine != 0 && len(row.Fields) > t.named {
		return fault.At(fault.Line(t.Path, row.Line), "the row has more fields than the header; put values that hold the delimiter in quotes")
	}
	// Files that were joined repeat their header.
	repeatsHeader := t.headerLine != 0 && slices.Equal(row.Fields, t.Header)
	if repeatsHeader || !s.keeps(row) {
		return nil
	}
	if len(t.rows) == maxRows {
		return fault.New("past the limit of %d rows", maxRows)
	}
	row, err := t.hold(row)
	if err != nil {
		return err
	}
	for len(t.Header) < len(row.Fields) {
		t.Header = append(t.Header, strconv.Itoa(len(t.Header)+1))
	}
	t.rows = append(t.rows, row)
	return nil
}

// find returns the index of a column, by name or by number from 1.
func (t *Table) find(name string) (int, error) {
	column, err := text.FindColumn(t.Header, len(t.Header), name)
	return column, fault.Place(t.Path, err)
}

// name returns what a message calls a column: its name, or else its number.
func (t *Table) name(column int) string {
	if t.Header[column] == "" {
		return strconv.Itoa(column + 1)
	}
	return t.Header[column]
}

func (t *Table) names(columns []int) []string {
	var names []string
	for _, column := range columns {
		names = append(names, t.name(column))
	}
	return names
}

func (t *Table) numbers() text.Column { return text.Column{Mark: text.DecimalMark(t.options.Decimal)} }

// line returns the place of a row, for a message.
func (t *Table) line(row int) string { return fault.Line(t.Path, t.rows[row].Line) }

// isBlank recognizes a missing value, also as statistical offices and surveillance systems write one.
func isBlank(field string) bool {
	switch field {
	case "X", "x", ".", "..", "...", "…", ":", "–", "—", "NaT", "unknown", "Unknown", "UNKNOWN", "missing", "Missing":
		return true
	}
	return text.IsMissing(field)
}

// sample returns the first values of a column, by which its kind is judged.
func sample(rows []text.Row, column int) []string {
	const mostValues, mostRows = 20, 2000
	var values []string
	for _, row := range rows[:min(len(rows), mostRows)] {
		if len(values) == mostValues {
			break
		}
		if field := row.Field(column); field != "" && !isBlank(field) {
			values = append(values, field)
		}
	}
	return values
}

// mostly reports whether more than half of some values pass a test. One slip must not disguise a column.
func mostly(values []string, test func(string) bool) bool {
	passed := 0
	for _, value := range values {
		if test(value) {
			passed++
		}
	}
	return 2*passed > len(values)
}

func all[T any](values []T, test func(T) bool) bool {
	return !slices.ContainsFunc(values, func(value T) bool { return !test(value) })
}

package text

import (
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A Row is a row of a table that has been read ahead.
type Row struct {
	Fields []string
	Line   int
}

// Ahead returns up to n rows, and leaves them to be read by Next too. Call it before Next.
func (t *Table) Ahead(n int) []Row {
	var rows []Row
	for len(rows) < n && t.Next() {
		rows = append(rows, Row{slices.Clone(t.fields), t.line})
	}
	t.ahead = rows
	return rows
}

// FindColumn returns the index of a column given by its name in a header, in any case, or by its number from 1.
func FindColumn(header []string, width int, name string) (int, error) {
	if at := slices.Index(header, name); at >= 0 {
		return at, nil
	}
	if at := slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(h, name) }); at >= 0 {
		return at, nil
	}
	if n, err := IntIn(name, 1, width); err == nil {
		return n - 1, nil
	}
	if header == nil {
		return 0, fault.New("there is no column %q: with no header, columns go by number, from 1 to %d", name, width)
	}
	return 0, fault.New("there is no column %q%s", name, fault.Suggest(name, header))
}

// Field returns a field of the row, which is empty past its end.
func (t *Table) Field(column int) string { return Row{Fields: t.fields}.Field(column) }

// IsMissing recognizes what people write for a value that they do not have.
func IsMissing(field string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", `\n`, "-", "?"}, strings.ToLower(field))
}

// Field returns a field of the row, which is empty past its end.
func (r Row) Field(column int) string {
	if column < len(r.Fields) {
		return r.Fields[column]
	}
	return ""
}

// SplitHeader divides a table that has numbers into its header and the rows below. Titles are dropped. If
// there is no header, the columns are named by their numbers, on line 0.
func SplitHeader(rows []Row) (header Row, body []Row) { return SplitHeaderBy(rows, hasDateShape) }

// SplitHeaderBy is SplitHeader for a caller with its own idea of what a date looks like.
func SplitHeaderBy(rows []Row, isDate func(string) bool) (header Row, body []Row) {
	isValue := func(field string) bool { return IsFigure(field) || isDate(field) }
	filled := func(row Row) int {
		return len(slices.DeleteFunc(slices.Clone(row.Fields), func(f string) bool { return f == "" }))
	}
	width := 0
	first := slices.IndexFunc(rows, func(row Row) bool {
		return filled(row) > 1 && (slices.ContainsFunc(row.Fields[1:], isValue) || isDate(row.Fields[0]))
	})
	for _, row := range rows[max(first, 0):] {
		width = max(width, len(row.Fields))
	}
	// A title can hold a number, as in "Cases, 1978". Then a row of words as wide as the table follows it.
	for i, row := range slices.Backward(rows[:min(len(rows), max(first, 0)+4)]) {
		if (filled(row) > 1 || i == first-1 && i > 0 && filled(rows[i-1]) >= width) && first >= 0 && !slices.ContainsFunc(row.Fields, isValue) && (i < first || len(row.Fields) == width && !slices.ContainsFunc(row.Fields, IsMissing)) {
			body = rows[i+1:]
			if i > 0 && len(rows[i-1].Fields) >= len(row.Fields) && filled(rows[i-1]) >= width && !slices.ContainsFunc(rows[i-1].Fields, isValue) {
				row = rows[i-1] // and this is a row of units
			}
			header = Row{slices.Clone(row.Fields), row.Line}
			break
		}
	}
	if header.Line == 0 {
		body = slices.DeleteFunc(slices.Clone(rows), func(row Row) bool { return row.Line < rows[max(first, 0)].Line })
	}
	for len(header.Fields) < width {
		header.Fields = append(header.Fields, strconv.Itoa(len(header.Fields)+1))
	}
	return header, body
}

// IsFigure recognizes a number that is written in digits, unlike "NaN" or "Inf", which may be names.
func IsFigure(field string) bool {
	return !IsMissing(field) && IsNumber(field) && !strings.HasPrefix(strings.ToLower(field), "inf")
}

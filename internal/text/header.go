package text

import (
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/fault"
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
func (t *Table) Field(column int) string {
	if column < len(t.fields) {
		return t.fields[column]
	}
	return ""
}

// IsMissing recognizes what people write for a value that they do not have.
func IsMissing(field string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", `\n`, "-", "?"}, strings.ToLower(field))
}

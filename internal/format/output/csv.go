package output

import (
	"encoding/csv"
	"io"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A Table writes CSV, cell by cell.
type Table struct {
	writer  *csv.Writer
	row     []string
	partial bool
}

// NewTable starts a table with its header. If partial is set, as for an interrupted run, the table gets a last
// column named "partial" that says true in every row.
func NewTable(w io.Writer, partial bool, header ...string) *Table {
	t := &Table{writer: csv.NewWriter(w)}
	t.Text(header...)
	if partial {
		t.Text("partial")
	}
	t.EndRow()
	t.partial = partial
	return t
}

// Text adds cells to the row. One that a spreadsheet would run as a formula gets an apostrophe in front.
func (t *Table) Text(cells ...string) {
	for _, cell := range cells {
		if isFormula(cell) {
			cell = "'" + cell
		}
		t.row = append(t.row, cell)
	}
}

// isFormula tells a formula from a signed number, which starts as one does.
func isFormula(cell string) bool {
	if !text.StartsFormula(cell) {
		return false
	}
	_, err := text.Float(cell)
	return err != nil
}

// Numbers adds cells. NaN, for a value that does not exist, leaves its cell empty.
func (t *Table) Numbers(values ...float64) {
	for _, v := range values {
		cell := text.FormatFloat(v)
		if cell == "NaN" {
			cell = ""
		}
		t.row = append(t.row, cell)
	}
}

// EndRow writes the cells added since the last row.
func (t *Table) EndRow() {
	if t.partial {
		t.row = append(t.row, "true")
	}
	_ = t.writer.Write(t.row) // Flush reports any error.
	t.row = t.row[:0]
}

// Flush writes what is buffered, and returns the first error of any write.
func (t *Table) Flush() error {
	t.writer.Flush()
	return t.writer.Error()
}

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

// NewTable writes the header. A table of an interrupted run gets a last column, partial, that says true.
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

// Text adds cells. One that a spreadsheet would run as a formula gets an apostrophe in front.
func (t *Table) Text(cells ...string) {
	for _, cell := range cells {
		if _, notNumber := text.Float(cell); notNumber != nil && text.StartsFormula(cell) {
			cell = "'" + cell
		}
		t.row = append(t.row, cell)
	}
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
	_ = t.writer.Write(t.row) // Flush reports it
	t.row = t.row[:0]
}

// Flush writes what is buffered, and returns the first error of any write.
func (t *Table) Flush() error {
	t.writer.Flush()
	return t.writer.Error()
}

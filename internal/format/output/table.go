package output

import (
	"io"
	"slices"
)

// A Table is written cell by cell: as CSV, or into the columns of a Memory.
type Table struct {
	cells   cellWriter
	partial bool
}

type cellWriter interface {
	text(string)
	number(float64)
	endRow()
	flush() error
}

// NewTable starts a table with its header. If partial is set, as for an interrupted run, the table gets a last
// column named "partial" that says true in every row.
func NewTable(w io.Writer, partial bool, header ...string) *Table {
	if partial {
		header = append(slices.Clone(header), "partial")
	}
	if m, isMemory := w.(*Memory); isMemory {
		return &Table{cells: newColumnWriter(m, header), partial: partial}
	}
	return &Table{cells: newCSVWriter(w, header), partial: partial}
}

// Text adds cells to the row. A column has either texts or numbers.
func (t *Table) Text(cells ...string) {
	for _, cell := range cells {
		t.cells.text(cell)
	}
}

// Numbers adds cells. NaN stands for a value that does not exist.
func (t *Table) Numbers(values ...float64) {
	for _, v := range values {
		t.cells.number(v)
	}
}

// EndRow writes the cells added since the last row.
func (t *Table) EndRow() {
	if t.partial {
		t.cells.text("true")
	}
	t.cells.endRow()
}

// Flush writes what is buffered, and returns the first error of any write.
func (t *Table) Flush() error { return t.cells.flush() }

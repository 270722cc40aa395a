package output

import (
	"encoding/csv"
	"io"

	"github.com/epigpu/epigpu/internal/format/text"
)

// A csvWriter writes the cells of a Table as CSV.
type csvWriter struct {
	writer *csv.Writer
	row    []string
}

func newCSVWriter(to io.Writer, header []string) *csvWriter {
	w := &csvWriter{writer: csv.NewWriter(to)}
	for _, name := range header {
		w.text(name)
	}
	w.endRow()
	return w
}

// text puts an apostrophe in front of a cell that a spreadsheet would run as a formula.
func (w *csvWriter) text(cell string) {
	if isFormula(cell) {
		cell = "'" + cell
	}
	w.row = append(w.row, cell)
}

// isFormula tells a formula from a signed number, which starts as one does.
func isFormula(cell string) bool {
	if !text.StartsFormula(cell) {
		return false
	}
	_, err := text.Float(cell)
	return err != nil
}

// number leaves the cell of NaN empty.
func (w *csvWriter) number(value float64) {
	cell := text.FormatFloat(value)
	if cell == "NaN" {
		cell = ""
	}
	w.row = append(w.row, cell)
}

func (w *csvWriter) endRow() {
	_ = w.writer.Write(w.row) // flush reports any error.
	w.row = w.row[:0]
}

func (w *csvWriter) flush() error {
	w.writer.Flush()
	return w.writer.Error()
}

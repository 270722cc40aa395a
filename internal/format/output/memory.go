package output

import (
	"math"

	"github.com/epigpu/epigpu/internal/base/memory"
)

// A Memory takes the place of an output file. It keeps a Table as columns, whose numbers never become text, and any
// other content as bytes.
type Memory struct {
	Columns []Column
	Content []byte
}

// A Column of a table in memory holds numbers or texts. NaN stands for a number that does not exist.
type Column struct {
	Name    string
	Numbers []float64
	Texts   []string
}

// Write implements io.Writer.
func (m *Memory) Write(content []byte) (int, error) {
	if needed := len(m.Content) + len(content); needed > cap(m.Content) {
		if err := memory.Check(needed + needed/4); err != nil {
			return 0, err
		}
	}
	m.Content = append(m.Content, content...)
	return len(content), nil
}

// A columnWriter adds the cells of a Table to a Memory.
type columnWriter struct {
	to *Memory
	// next is the column of the next cell.
	next int
	// rowsChecked is the number of rows for which there was room, when that was last checked.
	rows, rowsChecked int
	err               error
}

func newColumnWriter(to *Memory, header []string) *columnWriter {
	to.Columns = make([]Column, len(header))
	for i, name := range header {
		to.Columns[i].Name = name
	}
	return &columnWriter{to: to}
}

func (w *columnWriter) text(cell string) {
	if w.err == nil {
		column := &w.to.Columns[w.next]
		column.Texts = append(column.Texts, cell)
		w.next++
	}
}

func (w *columnWriter) number(value float64) {
	if w.err == nil {
		column := &w.to.Columns[w.next]
		column.Numbers = append(column.Numbers, value)
		w.next++
	}
}

func (w *columnWriter) endRow() {
	w.next = 0
	w.rows++
	if w.rows <= w.rowsChecked || w.err != nil {
		return
	}
	// The columns are copied as they grow, so the rows until the next check need about twice their own room.
	const bytesOfCell = 2 * 16
	w.rowsChecked = int(math.Ceil(1.25 * float64(w.rows)))
	w.err = memory.Check(w.rowsChecked * len(w.to.Columns) * bytesOfCell)
}

func (w *columnWriter) flush() error { return w.err }

package model

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
)

// A Table is what a CSV file would hold, as columns of equal length. A nil table has no rows and no columns.
type Table struct {
	Columns []Column
}

// A Column holds either numbers or texts. NaN stands for a number that does not exist.
type Column struct {
	Name    string
	Numbers []float64
	Texts   []string
}

func (c Column) length() int { return len(c.Numbers) + len(c.Texts) }

// Rows returns the number of rows.
func (t *Table) Rows() int {
	if t == nil || len(t.Columns) == 0 {
		return 0
	}
	return t.Columns[0].length()
}

// Numbers returns those of the column with some name, or nil.
func (t *Table) Numbers(name string) []float64 { return t.column(name).Numbers }

// Texts returns those of the column with some name, or nil.
func (t *Table) Texts(name string) []string { return t.column(name).Texts }

func (t *Table) column(name string) Column {
	if t == nil {
		return Column{}
	}
	for _, c := range t.Columns {
		if c.Name == name {
			return c
		}
	}
	return Column{}
}

func (t *Table) check() error {
	if len(t.Columns) == 0 {
		return fault.New("the table has no columns")
	}
	for _, c := range t.Columns {
		switch {
		case len(c.Numbers) > 0 && len(c.Texts) > 0:
			return fault.New("the column %q has both numbers and texts", c.Name)
		case c.length() != t.Rows():
			return fault.New("the column %q has %d rows, and the first has %d", c.Name, c.length(), t.Rows())
		}
	}
	return nil
}

// csv returns the table for the readers of files. Numbers keep all their digits. Every text is quoted, so that none is
// taken for a comment or a delimiter.
func (t *Table) csv() []byte {
	var content bytes.Buffer
	writeRow := func(cell func(Column) string) {
		for i, c := range t.Columns {
			if i > 0 {
				content.WriteByte(',')
			}
			content.WriteString(cell(c))
		}
		content.WriteByte('\n')
	}
	writeRow(func(c Column) string { return quoted(c.Name) })
	for row := range t.Rows() {
		writeRow(func(c Column) string { return c.cell(row) })
	}
	return content.Bytes()
}

func (c Column) cell(row int) string {
	switch {
	case len(c.Texts) > 0:
		return quoted(c.Texts[row])
	case math.IsNaN(c.Numbers[row]):
		return ""
	}
	return strconv.FormatFloat(c.Numbers[row], 'f', -1, 64)
}

func quoted(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

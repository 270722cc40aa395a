package network

import (
	"bufio"
	"cmp"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

func (b *builder) readMatrixMarket(source *bufio.Reader) error {
	t := text.NewWords(b.file, source)
	if !t.Next() || len(t.Comments) == 0 {
		return cmp.Or(t.Err(), t.Errorf("the file is cut off"))
	}
	banner := strings.Fields(strings.ToLower(t.Comments[0]))
	if len(banner) != 5 || banner[2] != "coordinate" && banner[2] != "array" || banner[3] == "complex" || banner[4] != "general" && banner[4] != "symmetric" {
		return b.errorf(1, "only real, integer or pattern matrices, general or symmetric, are graphs")
	}
	dense := banner[2] == "array"
	var sizes [3]int
	for i := range sizes {
		if dense && i == 2 {
			break
		}
		var err error
		if sizes[i], err = text.IntIn(t.Field(i), 0, 1<<53); err != nil {
			return t.Errorf("expected the numbers of rows, columns and entries")
		}
	}
	rows := sizes[0]
	columns := sizes[1]
	entries := sizes[2]
	firstColumn := 0
	b.Directed = banner[4] == "general"
	if rows != columns {
		firstColumn, b.Directed = rows, false
		b.note("the matrix is not square, so its columns are nodes of their own, numbered after the rows")
	}
	if err := cmp.Or(b.checkSize(0, entries, t.Line()), b.number(firstColumn+columns, t.Line())); err != nil {
		return err
	}
	if dense {
		return b.readDenseEntries(t, rows, columns, banner[4] == "symmetric")
	}
	for t.Next() {
		from, badRow := numbered(t, t.Field(0), 0, rows)
		to, badColumn := numbered(t, t.Field(1), firstColumn, columns)
		if (banner[3] == "pattern") != (t.Field(2) == "") || len(b.From) == entries {
			return t.Errorf("the entry does not fit a %s matrix of %d entries", banner[3], entries)
		}
		if err := cmp.Or(badRow, badColumn, b.edge(from, to, t.Field(2), t.Line())); err != nil {
			return err
		}
	}
	if t.Err() == nil && len(b.From) < entries {
		return t.Errorf("the file is cut off after %d of its %d entries", len(b.From), entries)
	}
	return t.Err()
}

// readDenseEntries reads an entry a line, column by column. A symmetric matrix starts each at its diagonal.
func (b *builder) readDenseEntries(t *text.Table, rows, columns int, symmetric bool) error {
	row, column := 0, 0
	for t.Next() {
		if column == columns || row >= rows || len(t.Fields()) > 1 {
			return t.Errorf("the entry does not fit a matrix of %d rows and %d columns", rows, columns)
		}
		if v, err := text.Float(t.Field(0)); err != nil || v != 0 {
			if err := b.edge(row, b.Nodes-columns+column, t.Field(0), t.Line()); err != nil {
				return err
			}
		}
		row++
		if row == rows {
			row = 0
			column++
			if symmetric {
				row = column
			}
		}
	}
	if t.Err() == nil && column < columns {
		return t.Errorf("the file is cut off in column %d of %d", column+1, columns)
	}
	return t.Err()
}

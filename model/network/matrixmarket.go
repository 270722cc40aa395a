package network

import (
	"bufio"
	"cmp"
	"strings"

	"github.com/epigpu/epigpu/internal/text"
)

func (b *builder) readMatrixMarket(source *bufio.Reader) error {
	t := text.NewWords(b.file, source)
	if !t.Next() || len(t.Comments) == 0 {
		return cmp.Or(t.Err(), t.Errorf("the file is cut off"))
	}
	banner := strings.Fields(strings.ToLower(t.Comments[0]))
	if len(banner) != 5 || banner[2] != "coordinate" || banner[3] == "complex" || banner[4] != "general" && banner[4] != "symmetric" {
		return b.errorf(1, "only real, integer or pattern matrices in coordinate form, general or symmetric, are graphs")
	}
	var sizes [3]int
	for i := range sizes {
		var err error
		if sizes[i], err = text.IntIn(t.Field(i), 0, 1<<53); err != nil {
			return t.Errorf("expected the numbers of rows, columns and entries")
		}
	}
	rows, columns, entries, firstColumn := sizes[0], sizes[1], sizes[2], 0
	if b.Directed = banner[4] == "general"; rows != columns {
		firstColumn, b.Directed = rows, false
		b.note("the matrix is not square, so its columns are nodes of their own, numbered after the rows")
	}
	if err := cmp.Or(b.checkSize(0, entries, t.Line()), b.number(firstColumn+columns, t.Line())); err != nil {
		return err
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

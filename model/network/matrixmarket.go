package network

import (
	"bufio"
	"cmp"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// readMatrixMarket makes an edge of each entry, from its row to its column. A matrix that is not square is a
// bipartite graph.
func (b *builder) readMatrixMarket(source *bufio.Reader) error {
	t := text.NewWords(b.file, source)
	if !t.Next() || len(t.Comments) == 0 {
		return cmp.Or(t.Err(), t.Errorf("the file is cut off"))
	}
	banner, ok := parseBanner(t.Comments[0])
	if !ok {
		return b.errorf(1, "only real, integer or pattern matrices, general or symmetric, are graphs")
	}
	rows, columns, entries, err := readMatrixMarketSize(t, banner)
	if err != nil {
		return err
	}
	firstColumn := 0
	b.Directed = !banner.symmetric
	if rows != columns {
		firstColumn = rows
		b.Directed = false
		b.note("the matrix is not square, so its columns are nodes of their own, numbered after the rows")
	}
	if err := b.checkSize(0, entries, t.Line()); err != nil {
		return err
	}
	if err := b.number(firstColumn+columns, t.Line()); err != nil {
		return err
	}
	if banner.dense {
		return b.readDenseEntries(t, rows, columns, banner.symmetric)
	}
	for t.Next() {
		from, rowErr := numbered(t, t.Field(0), 0, rows)
		to, columnErr := numbered(t, t.Field(1), firstColumn, columns)
		weight := t.Field(2)
		hasWeight := weight != ""
		needsWeight := banner.field != "pattern"
		if hasWeight != needsWeight || len(b.From) == entries {
			return t.Errorf("the entry does not fit a %s matrix of %d entries", banner.field, entries)
		}
		if err := cmp.Or(rowErr, columnErr); err != nil {
			return err
		}
		if err := b.edge(from, to, weight, t.Line()); err != nil {
			return err
		}
	}
	if t.Err() == nil && len(b.From) < entries {
		return t.Errorf("the file is cut off after %d of its %d entries", len(b.From), entries)
	}
	return t.Err()
}

// readMatrixMarketSize reads the line below the banner. That of a dense matrix gives no number of entries.
func readMatrixMarketSize(t *text.Table, banner matrixMarketBanner) (rows, columns, entries int, err error) {
	const largest = 1 << 53
	var rowsErr, columnsErr, entriesErr error
	rows, rowsErr = text.IntIn(t.Field(0), 0, largest)
	columns, columnsErr = text.IntIn(t.Field(1), 0, largest)
	if !banner.dense {
		entries, entriesErr = text.IntIn(t.Field(2), 0, largest)
	}
	if cmp.Or(rowsErr, columnsErr, entriesErr) != nil {
		return 0, 0, 0, t.Errorf("expected the numbers of rows, columns and entries")
	}
	return rows, columns, entries, nil
}

// readDenseEntries reads an entry a line, column by column. A symmetric matrix starts each at its diagonal.
func (b *builder) readDenseEntries(t *text.Table, rows, columns int, symmetric bool) error {
	row, column := 0, 0
	for t.Next() {
		if column == columns || row >= rows || len(t.Fields()) > 1 {
			return t.Errorf("the entry does not fit a matrix of %d rows and %d columns", rows, columns)
		}
		if !isZero(t.Field(0)) {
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

// A matrixMarketBanner is what the first line of a Matrix Market file says, as in
// "%%MatrixMarket matrix coordinate real general".
type matrixMarketBanner struct {
	// dense says that the format is "array", with every entry, and not "coordinate".
	dense bool
	// field is the type of the entries. Those of a "pattern" have no values.
	field     string
	symmetric bool
}

// parseBanner reports whether a first line is that of a matrix that can be a graph.
func parseBanner(line string) (banner matrixMarketBanner, ok bool) {
	words := strings.Fields(strings.ToLower(line))
	if len(words) != 5 {
		return banner, false
	}
	format, field, symmetry := words[2], words[3], words[4]
	banner = matrixMarketBanner{dense: format == "array", field: field, symmetric: symmetry == "symmetric"}
	knownFormat := banner.dense || format == "coordinate"
	knownSymmetry := banner.symmetric || symmetry == "general"
	return banner, knownFormat && knownSymmetry && field != "complex"
}

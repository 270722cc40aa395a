package text

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
)

// MaxLine is the limit on a line of a table, in bytes.
const MaxLine = 16 << 20

// MaxBreaks is the limit on the line breaks within the quoted fields of a row.
const MaxBreaks = 20

// spaces, as a delimiter, stands for any run of white space.
const spaces = ' '

// A Table reads rows of fields, whichever of tabs, semicolons, commas, bars or spaces divide them.
// It passes over blank rows and comments, trims fields, and drops empty ones from the end of a row.
type Table struct {
	// Comments are the lines, before the first row, that start with # or %.
	Comments []string
	// OnMarkedRow, if set, gets each comment that could also be a row whose first field starts with # or %.
	OnMarkedRow func(Row)

	file      string
	lines     lineScanner
	delimiter byte
	// verbatim says that quoted fields keep the spaces at their ends.
	verbatim bool

	// fields is the current row, and line is where it starts.
	fields []string
	line   int
	// ahead holds the rows that have been read ahead, which Next returns first.
	ahead        []Row
	linesScanned int
	// started says that the first row has been read.
	started bool
	err     error
}

// NewTable reads text, as NewReader gives it, from the named file.
func NewTable(file string, r io.Reader) *Table {
	buffered := bufio.NewReaderSize(r, 1<<16)
	head, err := buffered.Peek(1 << 16)
	textGoesOn := err == nil
	t := &Table{file: file, lines: newLineScanner(buffered), delimiter: findDelimiter(head, textGoesOn)}
	if err != nil && !errors.Is(err, io.EOF) {
		t.err = fault.Place(file, err)
	}
	return t
}

// NewWords is NewTable for a format whose fields are always divided by white space.
func NewWords(file string, r io.Reader) *Table {
	t := NewTable(file, r)
	t.delimiter = spaces
	return t
}

// NewVerbatim is NewTable for a known delimiter, and for quoted fields that keep the spaces at their ends.
func NewVerbatim(file string, r io.Reader, delimiter byte) *Table {
	t := NewTable(file, r)
	t.delimiter = delimiter
	t.verbatim = true
	return t
}

// Sample returns up to n rows, and leaves them to be read by Next too. Call it before Next. It stops early if the
// rows grow large, and reports whether they are all that the table has.
func (t *Table) Sample(n int) (rows []Row, whole bool) {
	const maxBytes, bytesPerString = 32 << 20, 16
	size := 0
	for len(rows) < n && size < maxBytes {
		if !t.Next() {
			whole = true
			break
		}
		rows = append(rows, Row{slices.Clone(t.fields), t.line})
		size += len(t.lines.Text()) + bytesPerString*len(t.fields)
	}
	t.ahead = rows
	return rows, whole
}

// Delimiter returns what divides the fields. A space stands for any run of white space.
func (t *Table) Delimiter() byte { return t.delimiter }

// Next moves to the next row. At the end it returns false, and Err says whether all was read.
func (t *Table) Next() bool {
	if len(t.ahead) > 0 {
		t.fields = slices.Clone(t.ahead[0].Fields)
		t.line = t.ahead[0].Line
		t.ahead = t.ahead[1:]
		return true
	}
	for t.err == nil {
		if !t.lines.Scan() {
			t.err = t.scanError()
			break
		}
		t.linesScanned++
		t.line = t.linesScanned
		line := t.lines.Text()
		// Every other byte may start a field, and the slice of fields is copied as it grows.
		if err := memory.Check(48 * len(line)); err != nil {
			t.err = t.Errorf("%v", err)
			break
		}
		if isComment(line) {
			t.keepComment(line)
			continue
		}
		var closed bool
		t.fields, closed = split(t.fields[:0], line, t.delimiter, t.verbatim)
		if !closed {
			t.err = t.continueQuotedField(line)
		}
		if t.err == nil && len(t.fields) > 0 {
			t.started = true
			return true
		}
	}
	return false
}

// continueQuotedField adds lines to a row that ends within quotation marks, until they are closed.
func (t *Table) continueQuotedField(row string) error {
	for breaks := 1; breaks <= MaxBreaks; breaks++ {
		if !t.lines.Scan() {
			break
		}
		row += "\n" + t.lines.Text()
		var closed bool
		t.fields, closed = split(t.fields[:0], row, t.delimiter, t.verbatim)
		if closed {
			t.linesScanned += breaks
			return nil
		}
	}
	return t.Errorf("a quotation mark is never closed")
}

// scanError returns why there are no more lines, which is nil at the end of the text.
func (t *Table) scanError() error {
	err := t.lines.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		return fault.At(fault.Line(t.file, t.linesScanned+1), "the line is past the limit of %d bytes", MaxLine)
	}
	return fault.Place(t.file, err)
}

func (t *Table) keepComment(line string) {
	const maxComments = 100
	if !t.started && len(t.Comments) < maxComments {
		t.Comments = append(t.Comments, strings.TrimSpace(line))
	}
	// People put a space after the mark of a real comment.
	if t.OnMarkedRow == nil || len(line) < 2 || line[1] <= ' ' {
		return
	}
	fields, closed := split(nil, line, t.delimiter, t.verbatim)
	if closed {
		t.OnMarkedRow(Row{fields, t.line})
	}
}

// Fields returns the row. The next call of Next reuses the slice.
func (t *Table) Fields() []string { return t.fields }

// Line returns the number of the row's line.
func (t *Table) Line() int { return t.line }

// Err returns what stopped Next before the end of the text.
func (t *Table) Err() error { return t.err }

// Errorf reports a mistake in the row.
func (t *Table) Errorf(format string, args ...any) error {
	return fault.At(fault.Line(t.file, t.line), format, args...)
}

// A Row is a row of a table that has been read ahead.
type Row struct {
	Fields []string
	Line   int
}

// Field returns a field of the row, which is empty past its end.
func (r Row) Field(column int) string {
	if column < len(r.Fields) {
		return r.Fields[column]
	}
	return ""
}

// Field returns a field of the row, which is empty past its end.
func (t *Table) Field(column int) string { return Row{Fields: t.fields}.Field(column) }

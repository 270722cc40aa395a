package text

import (
	"bufio"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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
	line      int
	delimiter byte
	verbatim  bool
	fields    []string
	ahead     []Row
	scanned   int // lines
	started   bool
	err       error
}

// NewTable reads text, as NewReader gives it, from the named file.
func NewTable(file string, r io.Reader) *Table {
	buffered := bufio.NewReaderSize(r, 1<<16)
	head, err := buffered.Peek(1 << 16)
	t := &Table{file: file, lines: newLineScanner(buffered), delimiter: findDelimiter(head, err == nil)}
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

// Sample is Ahead for a table of any width: it stops early if the rows grow large. It reports whether
// they are all that the table has.
func (t *Table) Sample(n int) (rows []Row, whole bool) {
	const mostBytes, bytesOfString = 32 << 20, 16
	for size := 0; len(rows) < n && size < mostBytes; {
		whole = !t.Next()
		if whole {
			break
		}
		rows = append(rows, Row{slices.Clone(t.fields), t.line})
		size += len(t.lines.Text()) + bytesOfString*len(t.fields)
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
	for t.err == nil && t.lines.Scan() {
		t.scanned++
		t.line = t.scanned
		line := t.lines.Text()
		// Every other byte may start a field, and their slice is copied as it grows.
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
		// A quoted field may go on for a few lines.
		for more := 0; !closed && more < MaxBreaks && t.lines.Scan(); more++ {
			line += "\n" + t.lines.Text()
			t.fields, closed = split(t.fields[:0], line, t.delimiter, t.verbatim)
			if closed {
				t.scanned += more + 1
			}
		}
		if !closed {
			t.err = t.Errorf("a quotation mark is never closed")
		} else if len(t.fields) > 0 {
			t.started = true
			return true
		}
	}
	if err := t.lines.Err(); t.err == nil && errors.Is(err, bufio.ErrTooLong) {
		t.err = fault.At(fault.Line(t.file, t.scanned+1), "the line is past the limit of %d bytes", MaxLine)
	} else if t.err == nil {
		t.err = fault.Place(t.file, err)
	}
	return false
}

func (t *Table) keepComment(line string) {
	if !t.started && len(t.Comments) < 100 {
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

// errorCell is what a spreadsheet leaves of a failed formula. Its row is no comment.
var errorCell = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)

func isComment(line string) bool {
	if line != "" && line[0] >= '0' && line[0] <= 'Z' {
		return false // as most rows are told at once
	}
	line = strings.TrimLeft(line, " \t")
	return line != "" && (line[0] == '#' && !errorCell.MatchString(line) || line[0] == '%') ||
		len(line) == 5 && strings.HasPrefix(line, "sep=") || strings.HasPrefix(line, "```")
}

// split appends the fields of a line. It reports whether every quotation mark was closed.
func split(fields []string, line string, delimiter byte, verbatim bool) (all []string, closed bool) {
	for line = trimPadding(line, delimiter); line != ""; line = trimPadding(line, delimiter) {
		var quoted string
		if line[0] == '"' {
			quoted, line, closed = unquote(line)
			if !closed {
				return fields, false
			}
		}
		end := fieldEnd(line, delimiter)
		field := line[:end]
		if quoted != "" {
			field = quoted + field
		}
		if !verbatim {
			field = strings.TrimSpace(field)
		}
		fields = append(fields, field)
		line = line[end:]
		if line != "" && line[0] == delimiter {
			line = line[1:]
		}
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, true
}

// isVisible recognizes most of the bytes that cannot be part of white space, without decoding them.
func isVisible(b byte) bool { return b > ' ' && b < utf8.RuneSelf }

// trimPadding drops the white space before a field.
func trimPadding(line string, delimiter byte) string {
	if line == "" || isVisible(line[0]) {
		return line
	}
	return strings.TrimLeftFunc(line, func(r rune) bool { return unicode.IsSpace(r) && (delimiter == spaces || r != rune(delimiter)) })
}

// fieldEnd returns where the next delimiter is, or else the end of the line.
func fieldEnd(line string, delimiter byte) int {
	start := 0
	for start < len(line) && isVisible(line[start]) && line[start] != delimiter {
		start++
	}
	if start == len(line) || line[start] == delimiter {
		return start
	}
	var length int
	if delimiter == spaces {
		length = strings.IndexFunc(line[start:], unicode.IsSpace)
	} else {
		length = strings.IndexByte(line[start:], delimiter)
	}
	if length < 0 {
		return len(line)
	}
	return start + length
}

// unquote reads the quoted text at the start of s, in which "" stands for a quotation mark.
func unquote(s string) (content, rest string, closed bool) {
	for at := 1; at < len(s); at++ {
		if s[at] != '"' {
			continue
		}
		if at+1 == len(s) || s[at+1] != '"' {
			return strings.ReplaceAll(s[1:at], `""`, `"`), s[at+1:], true
		}
		at++
	}
	return "", "", false
}

// findDelimiter picks the mark that divides most of the first lines. Titles come first, so later lines
// weigh more. In a tie, the mark less likely to be part of a value wins.
func findDelimiter(head []byte, cutOff bool) byte {
	lines := strings.Split(string(head), "\n")
	if cutOff && len(lines) > 1 {
		lines = lines[:len(lines)-1]
	}
	lines = slices.DeleteFunc(lines, func(line string) bool { return isComment(line) || strings.Trim(line, " \t,;") == "" })
	lines = lines[:min(len(lines), 200)]
	for i := range lines {
		lines[i], _, _ = strings.Cut(lines[i], " {'") // the commas of a Python dictionary divide no fields
	}
	best, most := byte(spaces), 0
	for _, delimiter := range []byte("\t;,| ") {
		score := 0
		for i, line := range lines {
			fields, _ := split(nil, line, delimiter, false)
			if len(fields) > 1 || delimiter != spaces && len(fields) == 1 && line[len(line)-1] == delimiter {
				score += i + 1
			}
			if delimiter == ',' && isSpacedNumbers(line) {
				score -= i + 1
			}
		}
		// Spaces may be part of names, so they need a clear lead over a real delimiter.
		if score > most && (delimiter != spaces || most == 0 || score > 2*most) {
			best, most = delimiter, score
		}
	}
	return best
}

// isSpacedNumbers recognizes a line such as "1 2 0,5", whose comma is a decimal one.
func isSpacedNumbers(line string) bool {
	words := strings.Fields(line)
	return len(words) > 1 && strings.Contains(line, ",") && !slices.ContainsFunc(words, func(word string) bool {
		_, err := Float(strings.Replace(word, ",", ".", 1))
		return err != nil || word[0] == ',' || word[len(word)-1] == ','
	})
}

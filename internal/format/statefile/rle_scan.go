package statefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// Golly's run-length format spells state 0 as . or b, 1 to 24 as A to X (1 also as o), and later states
// with a prefix p to y that counts 24s. $ ends a row and ! the pattern.
const lettersPerPrefix = 24

// maxComments is how many of the lines before a header are kept. Those that mean something come first.
const maxComments = 200

// A scanner reads the text of an .rle file.
type scanner struct {
	text *bufio.Reader
	line int
}

// A run is some cells of a row that are in one state. Its place counts from the pattern's top left corner.
type run struct {
	point
	length, state int
}

// preamble reads the comments at the top of the file, and the header that follows them.
func (s *scanner) preamble() (comments []string, header string, err error) {
	for {
		s.line++
		line, err := s.restOfLine()
		switch {
		case err != nil:
			return nil, "", err
		case line == "":
		case line[0] != '#':
			return comments, line, nil
		case len(comments) < maxComments:
			comments = append(comments, line)
		}
	}
}

// restOfLine reads through the end of a line. Of a very long one it returns only the start.
func (s *scanner) restOfLine() (string, error) {
	raw, err := s.text.ReadSlice('\n')
	line := strings.TrimSpace(string(raw))
	for errors.Is(err, bufio.ErrBufferFull) {
		_, err = s.text.ReadSlice('\n')
	}
	return line, err
}

// symbol returns the next character that is not white space or part of a comment.
func (s *scanner) symbol() (byte, error) {
	lineStarts := false
	for {
		c, err := s.text.ReadByte()
		switch {
		case err != nil:
			return 0, err
		case c == '\n':
			s.line++
			lineStarts = true
		case c == '#' && lineStarts:
			if _, err := s.restOfLine(); err != nil {
				return 0, err
			}
			s.line++
		case c != ' ' && c != '\t':
			return c, nil
		}
	}
}

// runs reads the whole file, and visits each run that is not of state 0. It reports whether ! ended them.
func (s *scanner) runs(visit func(run) error) (ended bool, err error) {
	if _, _, err := s.preamble(); err != nil {
		return false, err
	}
	// The end of the header's line is read again, so that a comment may follow it.
	if err := s.text.UnreadByte(); err != nil {
		return false, err
	}
	var at point
	for {
		count, c, err := s.item()
		switch {
		case errors.Is(err, io.EOF) && count == 0:
			return false, nil
		case err != nil:
			return false, err
		case c == '!':
			return true, nil
		case c == '$':
			at = point{0, at.y + max(count, 1)}
			continue
		}
		r := run{point: at, length: max(count, 1)}
		r.state, err = s.state(c)
		if err == nil && r.state != 0 {
			err = visit(r)
		}
		if err != nil {
			return false, err
		}
		at.x += r.length
	}
}

// item returns the next symbol that is no digit, and the number that stands before it, or 0.
func (s *scanner) item() (count int, c byte, err error) {
	for {
		c, err = s.symbol()
		if err != nil || c < '0' || c > '9' {
			return count, c, err
		}
		count = min(10*count+int(c-'0'), math.MaxInt32)
	}
}

// state reads the state that starts with a symbol.
func (s *scanner) state(c byte) (int, error) {
	switch {
	case c == '.' || c == 'b':
		return 0, nil
	case c == 'o':
		return 1, nil
	case c >= 'A' && c <= 'X':
		return int(c-'A') + 1, nil
	case c < 'p' || c > 'y':
		return 0, fmt.Errorf("unexpected %q", c)
	}
	letter, err := s.symbol()
	if err != nil {
		return 0, err
	}
	if letter < 'A' || letter > 'X' {
		// Old patterns mark some live cells with x or y, and Golly reads any lone prefix as state 1.
		return 1, s.text.UnreadByte()
	}
	return int(c-'p'+1)*lettersPerPrefix + int(letter-'A') + 1, nil
}

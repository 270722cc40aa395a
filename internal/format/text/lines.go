package text

import (
	"bufio"
	"bytes"
	"io"
	"strings"
)

// A lineScanner reads lines as a bufio.Scanner does, but allocates one string for a whole block of them. A string
// for each line would take a sixth of the time of reading an edge list.
type lineScanner struct {
	blocks     *bufio.Scanner
	line, rest string
}

func newLineScanner(r io.Reader) lineScanner {
	blocks := bufio.NewScanner(r)
	blocks.Buffer(nil, MaxLine)
	blocks.Split(scanWholeLines)
	return lineScanner{blocks: blocks}
}

// scanWholeLines is a bufio.SplitFunc that returns all the whole lines that have been read.
func scanWholeLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := bytes.LastIndexByte(data, '\n') + 1
	if atEOF {
		end = len(data)
	}
	if end == 0 {
		return 0, nil, nil
	}
	return end, data[:end], nil
}

func (s *lineScanner) Scan() bool {
	if s.rest == "" {
		if !s.blocks.Scan() {
			return false
		}
		s.rest = s.blocks.Text()
	}
	s.line, s.rest, _ = strings.Cut(s.rest, "\n")
	return true
}

func (s *lineScanner) Text() string { return s.line }

func (s *lineScanner) Err() error { return s.blocks.Err() }

package observed

import (
	"io"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
)

// maxMarks is the most delimiters that a line may have. It leaves room for those in values, and for padding.
const maxMarks = 3 * maxColumns

// A widthGuard stops at a line that has far too many fields, before they are split apart. Empty fields take
// sixteen times the memory of their line.
type widthGuard struct {
	io.Reader
	path         string
	lines, marks int
}

func (g *widthGuard) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	for i, b := range p[:n] {
		switch b {
		case '\n':
			g.lines++
			g.marks = 0
		case ',', ';', '\t', '|', ' ':
			g.marks++
		}
		if g.marks > maxMarks {
			return i, tooWide(g.path, g.lines+1)
		}
	}
	return n, err
}

func tooWide(path string, line int) error {
	return fault.At(fault.Line(path, line), "the row is past the limit of %s", text.Count(maxColumns, "column"))
}

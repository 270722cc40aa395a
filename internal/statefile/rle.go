package statefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/fault"
	"github.com/epigpu/epigpu/internal/planes"
	"github.com/epigpu/epigpu/internal/text"
)

// Golly's run-length format spells state 0 as . or b, 1 to 24 as A to X (1 also as o), and later states
// with a prefix p to y that counts 24s. $ ends a row and ! the pattern.
const lettersPerPrefix = 24

var (
	rleSize     = regexp.MustCompile(`^\s*x\s*=\s*(\d{1,18})\s*,\s*y\s*=\s*(\d{1,18})`)
	rleGrid     = regexp.MustCompile(`rule\s*=[^:]*:[TPtp]([1-9]\d{0,17}),([1-9]\d{0,17})\s*$`)
	rlePosition = regexp.MustCompile(`^#CXRLE.*Pos=(-?\d{1,18}),(-?\d{1,18})`)
)

type rleReader struct {
	request
	text *bufio.Reader
	line int
	// Golly saves only the box around the live cells. These say where it lies in the lattice.
	left, top, boxWidth, boxHeight int
}

func readRLE(r *bufio.Reader, want request) (*planes.Grid, error) {
	reader := rleReader{request: want, text: bufio.NewReaderSize(text.NewReader(r), 1<<16)}
	layout, err := reader.header()
	var g *planes.Grid
	if err == nil {
		g = planes.New(layout)
		err = reader.cells(g)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = fault.Place(fault.Line(want.path, reader.line), err)
	}
	return g, err
}

func twoNumbers(pattern *regexp.Regexp, line string) (a, b int, found bool) {
	match := pattern.FindStringSubmatch(line)
	if match == nil {
		return 0, 0, false
	}
	a, _ = strconv.Atoi(match[1]) // at most 18 digits
	b, _ = strconv.Atoi(match[2])
	return a, b, true
}

func (r *rleReader) header() (planes.Layout, error) {
	var line string
	var x, y int
	var positioned, found bool
	for line == "" || line[0] == '#' {
		raw, err := r.text.ReadSlice('\n')
		if r.line++; err != nil {
			return planes.Layout{}, err
		}
		if line = strings.TrimSpace(string(raw)); !positioned {
			x, y, positioned = twoNumbers(rlePosition, line)
		}
	}
	if r.boxWidth, r.boxHeight, found = twoNumbers(rleSize, line); !found {
		return planes.Layout{}, errors.New(`expected a header such as "x = 64, y = 64"`)
	}
	width, height, bounded := twoNumbers(rleGrid, line)
	if r.width != 0 {
		width, height = r.width, r.height
	} else if !bounded {
		width, height = r.boxWidth, r.boxHeight
	}
	r.left, r.top = width/2-r.boxWidth/2, height/2-r.boxHeight/2
	if positioned && bounded {
		r.left, r.top = width/2+x, height/2+y // Golly's origin is the middle
	}
	layout, err := r.layout(width, height)
	if err == nil && (r.left < 0 || r.top < 0 || r.left+r.boxWidth > width || r.top+r.boxHeight > height) {
		err = fmt.Errorf("the pattern of %dx%d cells does not fit a lattice of %dx%d", r.boxWidth, r.boxHeight, width, height)
	}
	return layout, err
}

func (r *rleReader) cells(g *planes.Grid) error {
	var x, y, count, prefix int
	for r.line++; ; {
		c, err := r.text.ReadByte()
		value := 0
		switch {
		case err != nil:
			return err
		case c == '\n':
			r.line++
			continue
		case c == ' ' || c == '\t':
			continue
		case c >= 'A' && c <= 'X':
			value = prefix*lettersPerPrefix + int(c-'A') + 1
		case prefix != 0:
			return fmt.Errorf("unexpected %q after the prefix of a state", c)
		case c >= '0' && c <= '9':
			count = min(10*count+int(c-'0'), planes.MaxSide+1)
			continue
		case c >= 'p' && c <= 'y':
			prefix = int(c-'p') + 1
			continue
		case c == '$':
			x, y, count = 0, y+max(count, 1), 0
			continue
		case c == '!':
			return nil
		case c == 'o':
			value = 1
		case c != '.' && c != 'b':
			return fmt.Errorf("unexpected %q", c)
		}
		end := x + max(count, 1)
		if end > r.boxWidth || y >= r.boxHeight {
			return fmt.Errorf("the pattern is larger than the %dx%d of its header", r.boxWidth, r.boxHeight)
		}
		state, err := r.state(float64(value), r.left+x, r.top+y)
		if err != nil {
			return err
		}
		for ; x < end && state != 0; x++ {
			g.Set(r.left+x, r.top+y, state)
		}
		x, count, prefix = end, 0, 0
	}
}

func writeRLE(w *bufio.Writer, g *planes.Grid, legend Legend) error {
	topology := 'T'
	if legend.Closed {
		topology = 'P'
	}
	fmt.Fprintf(w, "#CXRLE Pos=%d,%d\n", -(g.Width / 2), -(g.Height / 2))
	if legend.Comment != "" {
		fmt.Fprintf(w, "#C %s\n", strings.Join(strings.Fields(legend.Comment), " "))
	}
	fmt.Fprintf(w, "x = %d, y = %d, rule = %s:%c%d,%d\n", g.Width, g.Height, legend.Rule, topology, g.Width, g.Height)
	out := rleWriter{w: w}
	cells := make([]uint8, g.Width)
	rowEnds := 0
	for y := range g.Height {
		g.Unpack(y, cells)
		for x, end := 0, 0; x < g.Width; x = end {
			for end < g.Width && cells[end] == cells[x] {
				end++
			}
			if cells[x] != 0 || end < g.Width {
				out.run(rowEnds, '$')
				out.state(end-x, int(cells[x]))
				rowEnds = 0
			}
		}
		rowEnds++
	}
	out.run(1, '!')
	return w.WriteByte('\n')
}

type rleWriter struct {
	w      *bufio.Writer
	column int
	item   []byte
}

func (r *rleWriter) state(count, state int) {
	prefix, letter := (state-1)/lettersPerPrefix, byte('A'+(state-1)%lettersPerPrefix)
	switch {
	case state == 0:
		r.run(count, '.')
	case prefix == 0:
		r.run(count, letter)
	default:
		r.run(count, byte('p'+prefix-1), letter)
	}
}

func (r *rleWriter) run(count int, symbol ...byte) {
	const lineLength = 70
	if count == 0 {
		return
	}
	if r.item = r.item[:0]; count > 1 {
		r.item = strconv.AppendInt(r.item, int64(count), 10)
	}
	r.item = append(r.item, symbol...)
	if r.column += len(r.item); r.column > lineLength {
		r.column = len(r.item)
		_ = r.w.WriteByte('\n') // the writer keeps its error
	}
	_, _ = r.w.Write(r.item)
}

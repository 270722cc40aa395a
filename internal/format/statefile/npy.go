package statefile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/format/npy"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// The header is read here, not by a library, so that a damaged one is an error and rows can be streamed.

var (
	npyType  = regexp.MustCompile(`'descr':\s*'([<>|=])([bui][1248]|f[48])'`)
	npyOrder = regexp.MustCompile(`'fortran_order':\s*(True|False)`)
	npyShape = regexp.MustCompile(`'shape':\s*\((?:\s*([1-9]\d{0,17})L?\s*,)??\s*(\d{1,18})L?\s*,\s*(\d{1,18})L?\s*,?\s*\)`)
)

// An npyHeader describes the array in a NumPy file, whose header is the text of a Python dictionary.
type npyHeader struct {
	// layers is 0 if the array has two axes.
	layers, rows, columns int
	// kind is NumPy's letter for the type: b (bool), u (unsigned), i (signed) or f (float).
	kind byte
	// size is that of one value, in bytes.
	size      int
	bigEndian bool
	// byColumns says that the values are in Fortran's order, in which the first axis varies fastest.
	byColumns bool
}

// readNPYHeader reads the magic string, two bytes of version, the length of the header, and the header. The length
// takes two bytes in version 1, and four in versions 2 and 3.
func readNPYHeader(r io.Reader) (h npyHeader, err error) {
	const majorVersionAt, lengthAt = len(npy.Magic), len(npy.Magic) + 2
	var start [lengthAt + 4]byte
	if _, err := io.ReadFull(r, start[:lengthAt+2]); err != nil {
		return h, err
	}
	version := start[majorVersionAt]
	if string(start[:len(npy.Magic)]) != npy.Magic || version < 1 || version > 3 {
		return h, errors.New("this is not a NumPy .npy file")
	}
	if version > 1 {
		if _, err := io.ReadFull(r, start[lengthAt+2:]); err != nil {
			return h, err
		}
	}
	length := binary.LittleEndian.Uint32(start[lengthAt:])
	if length > math.MaxUint16 {
		return h, errors.New("the header is damaged")
	}
	header := make([]byte, length)
	if _, err := io.ReadFull(r, header); err != nil {
		return h, err
	}
	return parseNPYHeader(string(header))
}

func parseNPYHeader(header string) (npyHeader, error) {
	dtype := npyType.FindStringSubmatch(header)
	order := npyOrder.FindStringSubmatch(header)
	shape := npyShape.FindStringSubmatch(header)
	if dtype == nil || order == nil || shape == nil {
		return npyHeader{}, fmt.Errorf("expected an array of numbers, rows by columns, but the header reads %.100q", strings.TrimSpace(header))
	}
	byteOrder, typeCode := dtype[1], dtype[2] // These are, for example, "<" and "f4".
	return npyHeader{
		layers:    number(shape[1]),
		rows:      number(shape[2]),
		columns:   number(shape[3]),
		kind:      typeCode[0],
		size:      number(typeCode[1:]),
		bigEndian: byteOrder == ">",
		byColumns: order[1] == "True",
	}, nil
}

// value decodes the value at the start of some bytes.
func (h npyHeader) value(raw []byte) float64 {
	var word [8]byte
	copy(word[:], raw[:h.size])
	if h.bigEndian {
		slices.Reverse(word[:h.size])
	}
	bits := binary.LittleEndian.Uint64(word[:])
	switch {
	case h.kind == 'f' && h.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case h.kind == 'f':
		return math.Float64frombits(bits)
	case h.kind == 'i':
		spare := 64 - 8*h.size
		return float64(int64(bits<<spare) >> spare) // The shifts extend the sign.
	}
	return float64(bits)
}

func readNPY(r *bufio.Reader, want request) (*planes.Grid, error) {
	h, err := readNPYHeader(r)
	if err != nil {
		return nil, err
	}
	if h.layers != 0 {
		return nil, errors.New("expected an array of rows by columns, but this has three axes")
	}
	layout, err := want.layout(h.columns, h.rows)
	if err != nil {
		return nil, err
	}
	if want.size >= 0 && want.size < int64(h.rows*h.columns*h.size) {
		return nil, errCutOff
	}
	if err := checkRoom(layout, 0); err != nil {
		return nil, err
	}
	g := planes.New(layout)
	lines, length := h.rows, h.columns
	if h.byColumns {
		lines, length = length, lines
	}
	raw := make([]byte, length*h.size)
	cells := make([]uint8, length)
	for line := range lines {
		if _, err := io.ReadFull(r, raw); err != nil {
			return nil, err
		}
		if h.size == 1 && h.kind == 'u' && !h.byColumns && int(slices.Max(raw)) < want.states() {
			g.Pack(line, raw) // Our own files need no conversion.
			continue
		}
		for i := range cells {
			x, y := i, line
			if h.byColumns {
				x, y = y, x
			}
			if h.size == 1 && h.kind == 'u' && int(raw[i]) < want.states() {
				cells[i] = raw[i]
			} else {
				cells[i], err = want.state(h.value(raw[i*h.size:]), x, y)
				if err != nil {
					return nil, err
				}
			}
			if h.byColumns {
				g.Set(x, y, cells[i])
			}
		}
		if !h.byColumns {
			g.Pack(line, cells)
		}
	}
	return g, nil
}

func writeNPY(w *bufio.Writer, g *planes.Grid, _ Legend) error {
	if _, err := w.Write(npy.Header("|u1", g.Height, g.Width)); err != nil {
		return err
	}
	cells := make([]uint8, g.Width)
	for y := range g.Height {
		g.Unpack(y, cells)
		if _, err := w.Write(cells); err != nil {
			return err
		}
	}
	return nil
}

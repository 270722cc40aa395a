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
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// The header is read here, not by a library, so that a damaged one is an error and rows can be streamed.

const npyMagic = "\x93NUMPY"

var (
	npyType  = regexp.MustCompile(`'descr':\s*'([<>|=])([bui][1248]|f[48])'`)
	npyOrder = regexp.MustCompile(`'fortran_order':\s*(True|False)`)
	npyShape = regexp.MustCompile(`'shape':\s*\((?:\s*([1-9]\d{0,17})L?\s*,)??\s*(\d{1,18})L?\s*,\s*(\d{1,18})L?\s*,?\s*\)`)
)

type npyHeader struct {
	layers, rows, columns int  // layers is 0 if there are two axes
	kind                  byte // b, u, i or f
	size                  int  // of a value, in bytes
	bigEndian             bool
	byColumns             bool
}

func readNPYHeader(r io.Reader) (h npyHeader, err error) {
	var start [12]byte
	if _, err := io.ReadFull(r, start[:10]); err != nil {
		return h, err
	}
	if string(start[:6]) != npyMagic || start[6] < 1 || start[6] > 3 {
		return h, errors.New("this is not a NumPy .npy file")
	}
	if start[6] > 1 {
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return h, err
		}
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if length > math.MaxUint16 {
		return h, errors.New("the header is damaged")
	}
	header := make([]byte, length)
	if _, err := io.ReadFull(r, header); err != nil {
		return h, err
	}
	kind := npyType.FindSubmatch(header)
	order := npyOrder.FindSubmatch(header)
	shape := npyShape.FindSubmatch(header)
	if kind == nil || order == nil || shape == nil {
		return h, fmt.Errorf("expected an array of numbers, rows by columns, but the header reads %.100q", strings.TrimSpace(string(header)))
	}
	h = npyHeader{kind: kind[2][0], size: int(kind[2][1] - '0'), bigEndian: kind[1][0] == '>', byColumns: order[1][0] == 'T'}
	h.layers, _ = strconv.Atoi(string(shape[1])) // at most 18 digits
	h.rows, _ = strconv.Atoi(string(shape[2]))
	h.columns, _ = strconv.Atoi(string(shape[3]))
	return h, nil
}

func (h npyHeader) value(raw []byte) float64 {
	var word [8]byte
	copy(word[:], raw[:h.size])
	if h.bigEndian {
		slices.Reverse(word[:h.size])
	}
	bits, spare := binary.LittleEndian.Uint64(word[:]), 64-8*h.size
	switch {
	case h.kind == 'f' && h.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case h.kind == 'f':
		return math.Float64frombits(bits)
	case h.kind == 'i':
		return float64(int64(bits<<spare) >> spare)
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
		for i := range cells {
			x, y := i, line
			if h.byColumns {
				x, y = y, x
			}
			if h.size == 1 && h.kind == 'u' && int(raw[i]) < want.states() {
				cells[i] = raw[i]
			} else if cells[i], err = want.state(h.value(raw[i*h.size:]), x, y); err != nil {
				return nil, err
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

func writeNPYHeader(w io.Writer, kind, shape string) {
	const length = 128 - 10 // the data starts at a multiple of 64
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", kind, shape)
	fmt.Fprintf(w, "%s\x01\x00%c\x00%-*s\n", npyMagic, length, length-1, header)
}

func writeNPY(w *bufio.Writer, g *planes.Grid, _ Legend) error {
	writeNPYHeader(w, "|u1", fmt.Sprintf("%d, %d", g.Height, g.Width))
	cells := make([]uint8, g.Width)
	for y := range g.Height {
		g.Unpack(y, cells)
		if _, err := w.Write(cells); err != nil {
			return err
		}
	}
	return nil
}

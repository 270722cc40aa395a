// Package statefile reads and writes the states of a lattice as .npy, Golly .rle, .png and .csv files.
package statefile

import (
	"bufio"
	"errors"
	"fmt"
	"image/color"
	"io"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Legend says what the states in a file stand for.
type Legend struct {
	// Colors has one color for each state.
	Colors []color.RGBA
	// Rule is the Golly rule, without its grid.
	Rule string
	// Dynamics is kept in a comment, if the rule is a placeholder.
	Dynamics Dynamics
	// Closed says that the boundary does not wrap.
	Closed bool
	// Comment goes into the formats that have room for one.
	Comment string
}

func (l Legend) states() int { return len(l.Colors) }

// layout checks a size that a file states, before anything is allocated for it.
func (l Legend) layout(width, height int) (planes.Layout, error) {
	return planes.LayoutFor(width, height, l.states()), planes.CheckSize(width, height)
}

// state checks the value that a file gives a cell.
func (l Legend) state(value float64, x, y int) (uint8, error) {
	if value >= 0 && value < float64(l.states()) && value == float64(uint8(value)) {
		return uint8(value), nil
	}
	return 0, fault.New("cell %d,%d holds %v, but the states are 0 to %d", x, y, value, l.states()-1)
}

// A request is what a reader is given.
type request struct {
	Legend
	path string
	// size is that of the file in bytes, or -1 for a pipe.
	size int64
}

// A Format is one kind of state file.
type Format struct {
	// read is nil for Golly's format, which is read through a Pattern.
	read  func(*bufio.Reader, request) (*planes.Grid, error)
	write func(*bufio.Writer, *planes.Grid, Legend) error
}

// npyFormat is NumPy's format, which is also that of a state in memory.
var npyFormat = Format{read: readNPY, write: writeNPY}

func isNPY(file input.File) bool { return ending(file.Name) == ".npy" || input.IsMemoryName(file.Name) }

const bufferSize = 1 << 16

var errCutOff = errors.New("the file is cut off")

// FormatOf returns the format that a path's ending names. Standard output, "-", takes CSV.
func FormatOf(path string) (Format, error) {
	if path == "-" {
		return Format{read: readCSV, write: writeCSV}, nil
	}
	switch ending(path) {
	case ".npy":
		return npyFormat, nil
	case ".rle":
		return Format{write: writeRLE}, nil
	case ".png":
		return Format{read: readPNG, write: writePNG}, nil
	case ".csv":
		return Format{read: readCSV, write: writeCSV}, nil
	}
	return Format{}, fault.At(path, "the name of a state file must end in .npy, .rle, .png or .csv")
}

// Write writes a grid.
func (f Format) Write(w io.Writer, g *planes.Grid, legend Legend) error {
	buffered := bufio.NewWriterSize(w, bufferSize)
	if err := f.write(buffered, g, legend); err != nil {
		return err
	}
	return buffered.Flush() // Flush returns the first error of any write.
}

// Read reads the cells of a state file. If width is not 0 the lattice has that size: an .rle pattern is
// placed in it, and any other file must match it.
func Read(file input.File, legend Legend, width, height int) (*planes.Grid, error) {
	path := file.Name
	if IsPattern(path) {
		pattern, err := OpenPattern(path)
		if err != nil {
			return nil, err
		}
		return pattern.Cells(legend, width, height)
	}
	format, err := FormatOf(path)
	if isNPY(file) {
		format, err = npyFormat, nil
	}
	if err != nil {
		return nil, err
	}
	content, err := file.Open()
	if err != nil {
		return nil, fault.Place(path, err)
	}
	defer content.Close()
	g, err := format.read(bufio.NewReaderSize(content, bufferSize), request{Legend: legend, path: path, size: content.Size})
	if err != nil {
		return nil, explain(path, err)
	}
	if width != 0 && (g.Width != width || g.Height != height) {
		return nil, fault.At(path, "it holds %dx%d cells, but the size is given as %dx%d", g.Width, g.Height, width, height)
	}
	return g, nil
}

// explain names the file in a reader's error. Any but a want of memory is a mistake in the file.
func explain(path string, err error) error {
	if _, is := errors.AsType[memoryError](err); is {
		return fmt.Errorf("%s: %w", path, err)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCutOff
	}
	return fault.Place(path, err)
}

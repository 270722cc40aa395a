package statefile

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/npy"
	"github.com/epigpu/epigpu/internal/format/output"
	"github.com/epigpu/epigpu/internal/state/field"
)

func ending(path string) string { return strings.ToLower(filepath.Ext(path)) }

// CheckField refuses a path that cannot hold shares.
func CheckField(path string) error {
	if IsPattern(path) {
		return fault.At(path, "Golly's format cannot hold shares; save .npy, .png or .csv")
	}
	return nil
}

// WriteField writes the share of each compartment in each cell: as .npy (float32, compartments by rows by columns),
// as a picture, or as a table with a row for each cell.
func WriteField(w io.Writer, path string, f *field.Field, names []string, colors []color.RGBA) error {
	switch ending(path) {
	case ".npy":
		return writeFieldNPY(w, f)
	case ".png":
		return writeFieldPNG(w, f, colors)
	}
	return writeFieldCSV(w, f, names)
}

func writeFieldNPY(w io.Writer, f *field.Field) error {
	if _, err := w.Write(npy.Header("<f4", f.Layers, f.Height, f.Width)); err != nil {
		return err
	}
	var row []byte
	for layer := range f.Layers {
		for y := range f.Height {
			row = f.AppendRow(row[:0], layer, y)
			if _, err := w.Write(row); err != nil {
				return err
			}
		}
	}
	return nil
}

func writeFieldPNG(w io.Writer, f *field.Field, colors []color.RGBA) error {
	if err := memory.Check(4 * f.Width * f.Height); err != nil {
		return err
	}
	picture := image.NewRGBA(image.Rect(0, 0, f.Width, f.Height))
	for y := range f.Height {
		for x := range f.Width {
			picture.SetRGBA(x, y, f.Color(x, y, colors))
		}
	}
	return png.Encode(w, picture)
}

func writeFieldCSV(w io.Writer, f *field.Field, names []string) error {
	table := output.NewTable(w, false, append([]string{"x", "y"}, names...)...)
	for y := range f.Height {
		for x := range f.Width {
			table.Numbers(float64(x), float64(y))
			for layer := range f.Layers {
				share := f.Row(layer, y)[x]
				table.Text(strconv.FormatFloat(float64(share), 'g', -1, 32))
			}
			table.EndRow()
		}
	}
	return table.Flush()
}

// ReadField reads shares from an .npy file with three axes. For any other file it returns nil, and leaves
// it to Read.
func ReadField(file input.File, layers int) (*field.Field, error) {
	if !isNPY(file) || !file.CanBeReadTwice() {
		return nil, nil
	}
	path := file.Name
	content, err := file.Open()
	if err != nil {
		return nil, fault.Place(path, err)
	}
	defer content.Close()
	r := bufio.NewReader(content)
	h, err := readNPYHeader(r)
	if err != nil || h.layers == 0 {
		return nil, nil //nolint:nilerr // Read reports it
	}
	shape := field.Shape{Width: h.columns, Height: h.rows, Layers: layers}
	if h.layers != layers {
		return nil, fault.At(path, "expected compartments by rows by columns, with %d compartments, not %d", layers, h.layers)
	}
	if err := shape.Check(); err != nil {
		return nil, fault.Place(path, err)
	}
	if content.Size < int64(h.layers*h.rows*h.columns*h.size) {
		return nil, fault.Place(path, errCutOff)
	}
	if err := reserve(shape.Bytes()); err != nil {
		return nil, explain(path, err)
	}
	f, err := readShares(r, h, shape)
	return f, fault.Place(path, err)
}

func readShares(r io.Reader, h npyHeader, shape field.Shape) (*field.Field, error) {
	f := field.New(shape)
	raw := make([]byte, h.size)
	for i := range f.Shares {
		if _, err := io.ReadFull(r, raw); err != nil {
			return nil, errCutOff
		}
		at := i
		if h.byColumns {
			layer := i % f.Layers
			y := i / f.Layers % f.Height
			x := i / f.Layers / f.Height
			at = (layer*f.Height+y)*f.Width + x
		}
		share := h.value(raw)
		if !(share >= 0 && share <= field.MaxLayers) {
			return nil, fmt.Errorf("cell %d,%d holds %v, which is not a share", at%f.Width, at/f.Width%f.Height, share)
		}
		f.Shares[at] = float32(math.Abs(share)) // Abs turns -0 into 0.
	}
	return f, nil
}

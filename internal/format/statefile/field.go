package statefile

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/base/memory"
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

// WriteField writes shares: as .npy (float32, compartments by rows by columns), as a picture, or as a table
// with a row for each cell.
func WriteField(w io.Writer, path string, f *field.Field, names []string, colors []color.RGBA) error {
	switch ending(path) {
	case ".npy":
		writeNPYHeader(w, "<f4", fmt.Sprintf("%d, %d, %d", f.Layers, f.Height, f.Width))
		var row []byte
		for y := range f.Layers * f.Height {
			row = f.AppendRow(row[:0], 0, y)
			if _, err := w.Write(row); err != nil {
				return err
			}
		}
		return nil
	case ".png":
		if err := memory.Check(4 * f.Width * f.Height); err != nil {
			return err
		}
		picture := image.NewRGBA(image.Rect(0, 0, f.Width, f.Height))
		for i := range f.Width * f.Height {
			picture.SetRGBA(i%f.Width, i/f.Width, f.Color(i%f.Width, i/f.Width, colors))
		}
		return png.Encode(w, picture)
	}
	table := output.NewTable(w, false, append([]string{"x", "y"}, names...)...)
	for i := range f.Width * f.Height {
		table.Numbers(float64(i%f.Width), float64(i/f.Width))
		for layer := range f.Layers {
			table.Text(strconv.FormatFloat(float64(f.Row(layer, i/f.Width)[i%f.Width]), 'g', -1, 32))
		}
		table.EndRow()
	}
	return table.Flush()
}

// ReadField reads shares from an .npy file with three axes. For any other file it returns nil, and leaves
// it to Read.
func ReadField(path string, layers int) (*field.Field, error) {
	info, err := os.Stat(path)
	if ending(path) != ".npy" || err != nil || !info.Mode().IsRegular() {
		return nil, nil //nolint:nilerr // Read reports it
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Place(path, err)
	}
	defer file.Close()
	r := bufio.NewReader(file)
	h, err := readNPYHeader(r)
	if err != nil || h.layers == 0 {
		return nil, nil //nolint:nilerr // likewise
	}
	shape := field.Shape{Width: h.columns, Height: h.rows, Layers: layers}
	if h.layers != layers {
		return nil, fault.At(path, "expected compartments by rows by columns, with %d compartments, not %d", layers, h.layers)
	} else if err := shape.Check(); err != nil {
		return nil, fault.Place(path, err)
	} else if info.Size() < int64(shape.Bytes()/4*h.size) {
		return nil, fault.Place(path, errCutOff)
	} else if err := reserve(shape.Bytes()); err != nil {
		return nil, explain(path, err)
	}
	f, err := readShares(r, h, shape)
	return f, fault.Place(path, err)
}

func readShares(r io.Reader, h npyHeader, shape field.Shape) (*field.Field, error) {
	f, raw := field.New(shape), make([]byte, h.size)
	for i := range f.Shares {
		if _, err := io.ReadFull(r, raw); err != nil {
			return nil, errCutOff
		}
		at := i
		if h.byColumns {
			at = (i%f.Layers*f.Height+i/f.Layers%f.Height)*f.Width + i/f.Layers/f.Height
		}
		share := h.value(raw)
		if !(share >= 0 && share <= field.MaxLayers) {
			return nil, fmt.Errorf("cell %d,%d holds %v, which is not a share", at%f.Width, at/f.Width%f.Height, share)
		}
		f.Shares[at] = float32(math.Abs(share))
	}
	return f, nil
}

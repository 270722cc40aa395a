package statefile

import (
	"bufio"
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// A picture in full color is decoded whole, at up to 8 bytes a pixel.
const maxColorPixels = 1 << 28

// What is read to learn a picture's size is held, to be read again. It takes in any profile or description
// that comes before a palette.
const maxPreamble = 32 << 20

// readPNG knows a state by its color, which survives a paint program. Failing that it takes the palette
// index or gray level, which is how scripts store small numbers.
func readPNG(r *bufio.Reader, want request) (*planes.Grid, error) {
	pixelBytes := bytesPerPixel(r)
	var head bytes.Buffer
	config, err := png.DecodeConfig(io.TeeReader(io.LimitReader(r, maxPreamble), &head))
	if err != nil && head.Len() == maxPreamble {
		return nil, fmt.Errorf("what precedes the pixels is past the limit of %d bytes", maxPreamble)
	}
	if err != nil {
		return nil, err
	}
	layout, err := want.layout(config.Width, config.Height)
	if err != nil {
		return nil, err
	}
	_, indexed := config.ColorModel.(color.Palette)
	if !indexed && config.Width*config.Height > maxColorPixels {
		return nil, fmt.Errorf("a picture without a palette is limited to %d pixels; use .npy", maxColorPixels)
	}
	if err := checkRoom(layout, config.Width*config.Height*pixelBytes); err != nil {
		return nil, err
	}
	picture, err := png.Decode(io.MultiReader(&head, r))
	if err != nil {
		return nil, err
	}
	g := planes.New(layout)
	err = fillFrom(g, byColor(picture, want.Colors))
	if err == nil {
		return g, nil
	}
	if levelErr := fillFrom(g, byLevel(picture, want.states())); levelErr != nil {
		return nil, err // The error about a color says what to do in both cases.
	}
	return g, nil
}

// bytesPerPixel returns the memory that decoding takes. The decoder's own Config does not tell: a gray
// picture with a transparent level becomes one in color, and the passes of an interlaced one are copied.
func bytesPerPixel(r *bufio.Reader) int {
	const depthAt, colorTypeAt, interlaceAt = 24, 25, 28
	const gray, indexed = 0, 3
	head, _ := r.Peek(r.Size()) // The decoder reports a file that is too short.
	if len(head) <= interlaceAt {
		return 0
	}
	chunks, _, complete := bytes.Cut(head, []byte("IDAT"))
	opaque := complete && !bytes.Contains(chunks, []byte("tRNS"))
	size := 4
	if head[colorTypeAt] == indexed || head[colorTypeAt] == gray && opaque {
		size = 1
	}
	if head[depthAt] == 16 {
		size *= 2
	}
	if head[interlaceAt] != 0 {
		size *= 2
	}
	return size
}

func fillFrom(g *planes.Grid, state func(x, y int) (uint8, error)) (err error) {
	cells := make([]uint8, g.Width)
	for y := range g.Height {
		for x := range cells {
			cells[x], err = state(x, y)
			if err != nil {
				return err
			}
		}
		g.Pack(y, cells)
	}
	return nil
}

func byColor(picture image.Image, colors []color.RGBA) func(x, y int) (uint8, error) {
	states := map[color.RGBA]uint8{}
	for state, c := range colors {
		states[c] = uint8(state)
	}
	return func(x, y int) (uint8, error) {
		c := colorAt(picture, x, y)
		state, known := states[c]
		if !known {
			return 0, fmt.Errorf("pixel %d,%d is #%02X%02X%02X, the color of no state; paint with the colors of a saved "+
				"picture, or use gray levels 0 to %d", x, y, c.R, c.G, c.B, len(colors)-1)
		}
		return state, nil
	}
}

func byLevel(picture image.Image, states int) func(x, y int) (uint8, error) {
	return func(x, y int) (uint8, error) {
		level := states
		switch picture := picture.(type) {
		case *image.Paletted:
			level = int(picture.ColorIndexAt(x, y))
			// An optimizer may give a gray picture a palette, in any order.
			if c := colorAt(picture, x, y); c.R == c.G && c.G == c.B && int(c.R) < states {
				level = int(c.R)
			}
		case *image.Gray16:
			level = int(picture.Gray16At(x, y).Y)
		default:
			if c := colorAt(picture, x, y); c.R == c.G && c.G == c.B && c.A == 255 {
				level = int(c.R)
			}
		}
		if level >= states {
			return 0, fmt.Errorf("level %d is no state", level)
		}
		return uint8(level), nil
	}
}

func colorAt(picture image.Image, x, y int) color.RGBA {
	r, g, b, a := picture.At(x, y).RGBA()
	return color.RGBA{R: uint8(r >> 8), G: uint8(g >> 8), B: uint8(b >> 8), A: uint8(a >> 8)}
}

func writePNG(w *bufio.Writer, g *planes.Grid, legend Legend) error {
	picture := &gridPicture{grid: g, row: make([]uint8, g.Width), y: -1}
	for _, c := range legend.Colors {
		picture.palette = append(picture.palette, c)
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}

// A gridPicture shows a grid to the encoder a row at a time, so that it is never unpacked whole.
type gridPicture struct {
	grid    *planes.Grid
	palette color.Palette
	row     []uint8
	y       int
}

func (p *gridPicture) ColorModel() color.Model { return p.palette }
func (p *gridPicture) Bounds() image.Rectangle { return image.Rect(0, 0, p.grid.Width, p.grid.Height) }
func (p *gridPicture) At(x, y int) color.Color { return p.palette[p.ColorIndexAt(x, y)] }

func (p *gridPicture) ColorIndexAt(x, y int) uint8 {
	if y != p.y {
		p.grid.Unpack(y, p.row)
		p.y = y
	}
	return p.row[x]
}

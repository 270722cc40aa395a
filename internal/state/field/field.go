// Package field stores the state of diffusion: the share of each compartment in each cell.
package field

import (
	"encoding/binary"
	"fmt"
	"image/color"
	"math"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/state/planes"
)

// MaxLayers is the limit on compartments.
const MaxLayers = 16

// Least is the smallest share that a step keeps. Below it lie the subnormal numbers, which are slow on some
// processors and 0 on most GPUs.
const Least = 1e-30

// Tolerance is how far a share may differ between back ends. A device may round a sum or a product otherwise
// than a CPU, by a part in 10^7 a step, and a front carries that along.
const Tolerance = 1e-4

// A Shape is the size of a Field.
type Shape struct{ Width, Height, Layers int }

// Check refuses a shape that does not fit a texture.
func (s Shape) Check() error {
	if min(s.Width, s.Height) < 1 || max(s.Width, s.Height) > planes.MaxTextureSide {
		return fmt.Errorf("%dx%d is past the limit of diffusion, 1 to %d cells a side", s.Width, s.Height, planes.MaxTextureSide)
	}
	return nil
}

// Bytes is the size of a Field.
func (s Shape) Bytes() int { return 4 * s.Width * s.Height * s.Layers }

// A Field holds its layers one after another, each row by row.
type Field struct {
	Shape
	Shares []float32
}

// New returns a field of zeros.
func New(s Shape) *Field { return &Field{s, make([]float32, s.Bytes()/4)} }

// Row returns a row of a layer.
func (f *Field) Row(layer, y int) []float32 { return f.Shares[(layer*f.Height+y)*f.Width:][:f.Width] }

// Totals returns the sum of each layer.
func (f *Field) Totals() []float64 {
	totals := make([]float64, f.Layers)
	for layer := range totals {
		for _, share := range f.Shares[layer*f.Height*f.Width:][:f.Height*f.Width] {
			totals[layer] += float64(share)
		}
	}
	return totals
}

// Color mixes the colors of the layers by their shares in a cell.
func (f *Field) Color(x, y int, colors []color.RGBA) color.RGBA {
	var r, g, b float32
	for layer, c := range colors {
		share := f.Row(layer, y)[x]
		r = r + share*float32(c.R)
		g = g + share*float32(c.G)
		b = b + share*float32(c.B)
	}
	return color.RGBA{uint8(min(r+0.5, 255)), uint8(min(g+0.5, 255)), uint8(min(b+0.5, 255)), 0xFF}
}

// AppendRow appends the bytes of a row, least significant first.
func (f *Field) AppendRow(to []byte, layer, y int) []byte {
	for _, share := range f.Row(layer, y) {
		to = binary.LittleEndian.AppendUint32(to, math.Float32bits(share))
	}
	return to
}

// Hash returns the hash of all the bits.
func (f *Field) Hash() uint64 {
	hash, row := xxhash.New(), []byte(nil)
	for y := range f.Layers * f.Height {
		row = f.AppendRow(row[:0], 0, y)
		_, _ = hash.Write(row) // it never fails
	}
	return hash.Sum64()
}

// Farthest returns where two fields of one shape differ most, and by how much.
func Farthest(a, b *Field) (x, y, layer int, gap float64) {
	at := 0
	for i, share := range a.Shares {
		if d := math.Abs(float64(share - b.Shares[i])); d > gap || math.IsNaN(d) {
			at, gap = i, d
		}
	}
	return at % a.Width, at / a.Width % a.Height, at / a.Width / a.Height, gap
}

// Encode fills texels, four layers to each, from the layers 4*group on and the rows from top on.
func (f *Field) Encode(group, top int, texels []float32) {
	for layer := 4 * group; layer < min(4*group+4, f.Layers); layer++ {
		for i, share := range f.Shares[(layer*f.Height+top)*f.Width:][:len(texels)/4] {
			texels[4*i+layer%4] = share
		}
	}
}

// Decode is the inverse of Encode.
func (f *Field) Decode(group, top int, texels []float32) {
	for layer := 4 * group; layer < min(4*group+4, f.Layers); layer++ {
		shares := f.Shares[(layer*f.Height+top)*f.Width:][:len(texels)/4]
		for i := range shares {
			shares[i] = texels[4*i+layer%4]
		}
	}
}

// Package field stores the state of the model diffusion: for each cell of a lattice, the share of its population that
// is in each compartment. The shares of one compartment make a layer.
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

// MinShare is the smallest share that a time step keeps; it sets smaller ones to 0. That keeps the arithmetic away from
// subnormal numbers, which are slow on some processors and 0 on most GPUs.
const MinShare = 1e-30

// Tolerance is how far a share may differ between back ends. A GPU may round a sum or a product differently
// from a CPU, by a part in 10^7 in each step, and a traveling front carries that difference along.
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

// Bytes is the memory that the shares of a Field take.
func (s Shape) Bytes() int { return 4 * s.Width * s.Height * s.Layers }

// A Field holds its layers one after another, each row by row.
type Field struct {
	Shape
	Shares []float32
}

// New returns a field of zeros.
func New(s Shape) *Field {
	return &Field{Shape: s, Shares: make([]float32, s.Bytes()/4)}
}

// Row returns a row of a layer.
func (f *Field) Row(layer, y int) []float32 {
	return f.Shares[(layer*f.Height+y)*f.Width:][:f.Width]
}

// Totals returns the sum of each layer.
func (f *Field) Totals() []float64 {
	totals := make([]float64, f.Layers)
	cells := f.Height * f.Width
	for layer := range totals {
		for _, share := range f.Shares[layer*cells:][:cells] {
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
		r += share * float32(c.R)
		g += share * float32(c.G)
		b += share * float32(c.B)
	}
	return color.RGBA{R: roundChannel(r), G: roundChannel(g), B: roundChannel(b), A: 0xFF}
}

// roundChannel rounds an intensity to a byte. Shares may sum to a little over 1, and so the intensity to over 255.
func roundChannel(intensity float32) uint8 { return uint8(min(intensity+0.5, 255)) }

// AppendRow appends a row of a layer as little-endian float32 numbers.
func (f *Field) AppendRow(to []byte, layer, y int) []byte {
	for _, share := range f.Row(layer, y) {
		to = binary.LittleEndian.AppendUint32(to, math.Float32bits(share))
	}
	return to
}

// Hash returns the XXH64 hash of all the shares, as AppendRow writes them.
func (f *Field) Hash() uint64 {
	hash := xxhash.New()
	var row []byte
	for layer := range f.Layers {
		for y := range f.Height {
			row = f.AppendRow(row[:0], layer, y)
			_, _ = hash.Write(row) // Writing to a hash never fails.
		}
	}
	return hash.Sum64()
}

// LargestDifference returns where two fields of one shape differ most, and by how much. If any difference is NaN, it
// returns one such.
func LargestDifference(a, b *Field) (x, y, layer int, gap float64) {
	at := 0
	for i, share := range a.Shares {
		difference := math.Abs(float64(share - b.Shares[i]))
		if difference > gap || math.IsNaN(difference) {
			at = i
			gap = difference
		}
	}
	row := at / a.Width // This counts through the rows of all layers.
	return at % a.Width, row % a.Height, row / a.Height, gap
}

// Encode fills the texels of a texture from the rows that start at top. A texel has four channels, which hold the
// layers 4*group to 4*group+3 of one cell.
func (f *Field) Encode(group, top int, texels []float32) {
	for layer := 4 * group; layer < min(4*group+4, f.Layers); layer++ {
		shares := f.Shares[(layer*f.Height+top)*f.Width:][:len(texels)/4]
		for i, share := range shares {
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

package field_test

import (
	"encoding/binary"
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/epigpu/epigpu/internal/state/field"
)

// numbered returns a field of 3 by 2 cells and five layers, in which each value's digits are its layer, y and x.
func numbered() *field.Field {
	f := field.New(field.Shape{Width: 3, Height: 2, Layers: 5})
	copy(f.Shares, []float32{
		0, 1, 2, 10, 11, 12,
		100, 101, 102, 110, 111, 112,
		200, 201, 202, 210, 211, 212,
		300, 301, 302, 310, 311, 312,
		400, 401, 402, 410, 411, 412,
	})
	return f
}

func TestRowsAndTotals(t *testing.T) {
	f := numbered()
	if got := f.Row(3, 1); !slices.Equal(got, []float32{310, 311, 312}) {
		t.Errorf("row 1 of layer 3 is %v", got)
	}
	if got := f.Totals(); !slices.Equal(got, []float64{36, 636, 1236, 1836, 2436}) {
		t.Errorf("the totals are %v", got)
	}
}

func TestTexelsHoldFourLayersOfACell(t *testing.T) {
	decoded := field.New(numbered().Shape)
	for group, want := range [][]float32{
		{10, 110, 210, 310, 11, 111, 211, 311, 12, 112, 212, 312},
		{410, 0, 0, 0, 411, 0, 0, 0, 412, 0, 0, 0},
	} {
		texels := make([]float32, len(want))
		numbered().Encode(group, 1, texels)
		if !slices.Equal(texels, want) {
			t.Errorf("group %d of row 1 is %v, want %v", group, texels, want)
		}
		decoded.Decode(group, 1, want)
	}
	want := numbered()
	for layer := range want.Layers {
		clear(want.Row(layer, 0))
	}
	if !slices.Equal(decoded.Shares, want.Shares) {
		t.Errorf("row 1 decodes to %v, want %v", decoded.Shares, want.Shares)
	}
}

func TestHashIsThatOfTheLittleEndianShares(t *testing.T) {
	f := numbered()
	bytes, err := binary.Append(nil, binary.LittleEndian, f.Shares)
	if err != nil {
		t.Fatal(err)
	}
	if want := xxhash.Sum64(bytes); f.Hash() != want {
		t.Errorf("got %#x, want %#x", f.Hash(), want)
	}
}

func TestColorMixesByShares(t *testing.T) {
	f := field.New(field.Shape{Width: 2, Height: 1, Layers: 2})
	copy(f.Shares, []float32{0.25, 1, 0.75, 0.01})
	colors := []color.RGBA{{R: 255, G: 100}, {R: 255, B: 10}}
	// In the first cell 7.5 rounds up. In the second the shares sum to over 1, and 257.55 must not wrap around.
	for x, want := range []color.RGBA{{R: 255, G: 25, B: 8, A: 255}, {R: 255, G: 100, A: 255}} {
		if got := f.Color(x, 0, colors); got != want {
			t.Errorf("cell %d is %v, want %v", x, got, want)
		}
	}
}

func TestFarthest(t *testing.T) {
	other := numbered()
	other.Row(1, 0)[0] -= 2
	other.Row(3, 1)[2] += 5
	other.Row(4, 0)[1] -= 4
	x, y, layer, gap := field.LargestDifference(numbered(), other)
	if x != 2 || y != 1 || layer != 3 || gap != 5 {
		t.Errorf("got a gap of %v at %d, %d in layer %d", gap, x, y, layer)
	}

	other.Row(2, 0)[1] = float32(math.NaN())
	x, y, layer, gap = field.LargestDifference(numbered(), other)
	if x != 1 || y != 0 || layer != 2 || !math.IsNaN(gap) {
		t.Errorf("with a NaN, got a gap of %v at %d, %d in layer %d", gap, x, y, layer)
	}
}

func TestAShapeMustFitATexture(t *testing.T) {
	for size, fits := range map[[2]int]bool{{1, 16384}: true, {16384, 1}: true, {0, 5}: false, {5, 16385}: false} {
		err := field.Shape{Width: size[0], Height: size[1], Layers: 3}.Check()
		if (err == nil) != fits {
			t.Errorf("%v gives the error %v", size, err)
		}
	}
}

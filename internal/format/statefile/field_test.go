package statefile_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/input"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/internal/testkit"
)

// shares has two compartments, each of two rows of three cells.
var shares = []float32{
	1, 0.75, 0.5,
	0.25, 0.125, 0,

	0, 0.25, 0.5,
	0.75, 0.875, 1,
}

// npyOf lays out a NumPy file of version 1: ten bytes, a header that is padded to 118, and the values.
func npyOf(t *testing.T, fortranOrder string, values []float32) string {
	header := "{'descr': '<f4', 'fortran_order': " + fortranOrder + ", 'shape': (2, 2, 3), }"
	content := fmt.Appendf(nil, "\x93NUMPY\x01\x00\x76\x00%-117s\n", header)
	content, err := binary.Append(content, binary.LittleEndian, values)
	testkit.OK(t, err)
	return string(content)
}

func writeShares(t *testing.T, path string) string {
	f := &field.Field{Shape: field.Shape{Width: 3, Height: 2, Layers: 2}, Shares: shares}
	colors := []color.RGBA{{R: 200, A: 255}, {B: 80, A: 255}}
	var content strings.Builder
	testkit.OK(t, statefile.WriteField(&content, path, f, []string{"S", "I"}, colors))
	return content.String()
}

func TestSharesInEachFormat(t *testing.T) {
	if got, want := writeShares(t, "f.npy"), npyOf(t, "False", shares); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}

	const table = "x,y,S,I\n0,0,1,0\n1,0,0.75,0.25\n2,0,0.5,0.5\n0,1,0.25,0.75\n1,1,0.125,0.875\n2,1,0,1\n"
	if got := writeShares(t, "f.csv"); got != table {
		t.Errorf("got\n%swant\n%s", got, table)
	}

	picture, err := png.Decode(strings.NewReader(writeShares(t, "f.png")))
	testkit.OK(t, err)
	want := color.RGBA{R: 200 * 0.25, B: 80 * 0.75, A: 255}
	if got := picture.At(0, 1); got != want {
		t.Errorf("the cell 0,1 is %v, want %v", got, want)
	}
}

func TestSharesAreReadInEitherOrder(t *testing.T) {
	// In Fortran's order the compartment varies fastest, and then the row.
	byColumns := []float32{1, 0, 0.25, 0.75, 0.75, 0.25, 0.125, 0.875, 0.5, 0.5, 0, 1}
	for _, content := range []string{npyOf(t, "False", shares), npyOf(t, "True", byColumns)} {
		f, err := statefile.ReadField(input.Path(testkit.File(t, "f.npy", content)), 2)
		if err != nil || f.Width != 3 || !slices.Equal(f.Shares, shares) {
			t.Errorf("got %+v, %v", f, err)
		}
	}
}

func TestBadSharesAreRefused(t *testing.T) {
	negative := slices.Clone(shares)
	negative[11] = -1
	whole := npyOf(t, "False", shares)
	for _, test := range []struct {
		content string
		layers  int
		want    string
	}{
		{whole, 3, "with 3 compartments, not 2"},
		{whole[:len(whole)-1], 2, "the file is cut off"},
		{npyOf(t, "False", negative), 2, "cell 2,1 holds -1"},
	} {
		_, err := statefile.ReadField(input.Path(testkit.File(t, "f.npy", test.content)), test.layers)
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q", err, test.want)
		}
	}
	if f, err := statefile.ReadField(input.Path("testdata/gh.npy"), 2); f != nil || err != nil {
		t.Errorf("an array of states gives %v, %v, and is not left to Read", f, err)
	}
}

package record

import (
	"bytes"
	"cmp"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"slices"
	"time"

	"github.com/epigpu/epigpu/internal/format/output"
)

// A gifFilm streams. Package gif writes only whole files, so each picture is encoded as a file of its own,
// and what lies between that file's header and trailer is kept.
type gifFilm struct {
	file *output.File
	size image.Point // of the first picture
}

const (
	gifHeaderLength = 13
	gifLoopForEver  = "\x21\xFF\x0BNETSCAPE2.0\x03\x01\x00\x00\x00"
	gifTrailer      = 0x3B
)

func (f *gifFilm) Add(picture *image.RGBA, shown time.Duration) error {
	first := f.size == image.Point{}
	if first {
		f.size = picture.Rect.Size()
	}
	var encoded bytes.Buffer
	err := gif.EncodeAll(&encoded, &gif.GIF{
		Image:  []*image.Paletted{quantize(picture, picture.Rect.Intersect(image.Rectangle{Max: f.size}))},
		Delay:  []int{max(int(shown/(10*time.Millisecond)), 2)},
		Config: image.Config{Width: f.size.X, Height: f.size.Y},
	})
	if err != nil {
		return err
	}
	whole := encoded.Bytes()
	body := whole[gifHeaderLength : len(whole)-1]
	if first {
		body = slices.Concat(whole[:gifHeaderLength], []byte(gifLoopForEver), body)
	}
	_, err = f.file.Write(body)
	return err
}

func (f *gifFilm) Close() error {
	if f.size == (image.Point{}) {
		f.Discard()
		return errors.New("the recording has no pictures")
	}
	return errors.Join(f.file.WriteByte(gifTrailer), f.file.Commit())
}

func (f *gifFilm) Discard() { f.file.Discard() }

// quantize keeps the 256 commonest colors, taken at five bits a channel, and maps the rest to the nearest.
func quantize(picture *image.RGBA, area image.Rectangle) *image.Paletted {
	type bin struct{ count, r, g, b, index int }
	bins, used := make([]bin, 1<<15), []*bin(nil)
	binAt := func(x, y int) (*bin, []uint8) {
		p := picture.Pix[picture.PixOffset(x, y):][:3]
		return &bins[int(p[0]>>3)<<10|int(p[1]>>3)<<5|int(p[2]>>3)], p
	}
	for y := range area.Max.Y {
		for x := range area.Max.X {
			b, p := binAt(x, y)
			if b.count == 0 {
				used = append(used, b)
			}
			*b = bin{b.count + 1, b.r + int(p[0]), b.g + int(p[1]), b.b + int(p[2]), 0}
		}
	}
	slices.SortStableFunc(used, func(a, b *bin) int { return cmp.Compare(b.count, a.count) })
	var palette color.Palette
	for i, b := range used {
		mean := color.RGBA{uint8(b.r / b.count), uint8(b.g / b.count), uint8(b.b / b.count), 0xFF}
		b.index = i
		if i < 256 {
			palette = append(palette, mean)
		} else {
			b.index = palette.Index(mean)
		}
	}
	result := image.NewPaletted(area, palette)
	for y := range area.Max.Y {
		for x := range area.Max.X {
			b, _ := binAt(x, y)
			result.Pix[y*result.Stride+x] = uint8(b.index)
		}
	}
	return result
}

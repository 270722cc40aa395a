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

// A gifFilm writes its pictures as they come. Package gif writes only whole files, so each picture is encoded as a
// file of its own, and what lies between that file's header and trailer is kept.
type gifFilm struct {
	file *output.File
	// size is that of the first picture. A later one that is larger is cut to it.
	size image.Point
}

const (
	gifHeaderLength = 13
	// gifLoopForever is the extension block that makes an animation repeat.
	gifLoopForever = "\x21\xFF\x0BNETSCAPE2.0\x03\x01\x00\x00\x00"
	gifTrailer     = 0x3B
)

func (f *gifFilm) Add(picture *image.RGBA, shown time.Duration) error {
	first := f.size == image.Point{}
	if first {
		f.size = picture.Rect.Size()
	}
	area := picture.Rect.Intersect(image.Rectangle{Max: f.size})
	hundredths := max(int(shown/(10*time.Millisecond)), 2)
	var encoded bytes.Buffer
	err := gif.EncodeAll(&encoded, &gif.GIF{
		Image:  []*image.Paletted{quantize(picture, area)},
		Delay:  []int{hundredths},
		Config: image.Config{Width: f.size.X, Height: f.size.Y},
	})
	if err != nil {
		return err
	}
	whole := encoded.Bytes()
	body := whole[gifHeaderLength : len(whole)-1]
	if first {
		body = slices.Concat(whole[:gifHeaderLength], []byte(gifLoopForever), body)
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

// A colorBin gathers the pixels whose colors are the same in the top five bits of each channel.
type colorBin struct {
	pixels           int
	red, green, blue int // These are sums over the pixels.
	paletteIndex     int
}

func binOf(c color.RGBA) int { return int(c.R>>3)<<10 | int(c.G>>3)<<5 | int(c.B>>3) }

func (b *colorBin) mean() color.RGBA {
	return color.RGBA{R: uint8(b.red / b.pixels), G: uint8(b.green / b.pixels), B: uint8(b.blue / b.pixels), A: 0xFF}
}

// quantize reduces an area at the top left of a picture to a palette, by the popularity algorithm: the fullest bins
// give the palette its colors, and any other bin takes the nearest of those.
func quantize(picture *image.RGBA, area image.Rectangle) *image.Paletted {
	const maxColors = 256
	bins := make([]colorBin, 1<<15)
	var used []*colorBin
	for y := range area.Max.Y {
		for x := range area.Max.X {
			c := picture.RGBAAt(x, y)
			bin := &bins[binOf(c)]
			if bin.pixels == 0 {
				used = append(used, bin)
			}
			bin.pixels++
			bin.red += int(c.R)
			bin.green += int(c.G)
			bin.blue += int(c.B)
		}
	}
	slices.SortStableFunc(used, func(a, b *colorBin) int { return cmp.Compare(b.pixels, a.pixels) })
	var palette color.Palette
	for i, bin := range used {
		if i < maxColors {
			bin.paletteIndex = i
			palette = append(palette, bin.mean())
		} else {
			bin.paletteIndex = palette.Index(bin.mean())
		}
	}
	result := image.NewPaletted(area, palette)
	for y := range area.Max.Y {
		for x := range area.Max.X {
			bin := &bins[binOf(picture.RGBAAt(x, y))]
			result.Pix[y*result.Stride+x] = uint8(bin.paletteIndex)
		}
	}
	return result
}

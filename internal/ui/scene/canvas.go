// Package scene draws frames on the CPU: the side panel, charts, graphs and, for recordings, cells. The
// window shows these pictures, and a recording saves them, so the two look alike.
package scene

import (
	"image"
	"image/color"
	"image/draw"
	"math"
)

// A Point is in pixels from the top left.
type Point struct{ X, Y float64 }

// A canvas draws within a rectangle of a picture. Lengths are in pixels.
type canvas struct {
	*image.RGBA
	// scale is the pixels in a unit of layout. It follows the display's density.
	scale float64
	fonts *fonts
}

var (
	paper   = color.RGBA{0xFF, 0xFF, 0xFF, 0xFF}
	shade   = color.RGBA{0xF3, 0xF4, 0xF6, 0xFF}
	rule    = color.RGBA{0xDD, 0xE0, 0xE5, 0xFF}
	ink     = color.RGBA{0x20, 0x24, 0x2A, 0xFF}
	paleInk = color.RGBA{0x5C, 0x63, 0x6E, 0xFF}
	// Backdrop is the color around a lattice.
	Backdrop = color.RGBA{0x1B, 0x1E, 0x24, 0xFF}
)

func (c canvas) units(n float64) int { return int(math.Round(n * c.scale)) }

func (c canvas) within(r image.Rectangle) canvas {
	c.RGBA = c.SubImage(r).(*image.RGBA)
	return c
}

func (c canvas) fill(r image.Rectangle, with color.RGBA) {
	draw.Draw(c.RGBA, r, image.NewUniform(with), image.Point{}, draw.Src)
}

// blend mixes a color into a pixel, with a strength from 0 to 1.
func (c canvas) blend(x, y int, with color.RGBA, strength float64) {
	if strength <= 0 || !(image.Point{x, y}).In(c.Rect) {
		return
	}
	weight := int(min(strength, 1) * 256)
	pixel := c.Pix[c.PixOffset(x, y):][:4]
	for i, v := range [4]uint8{with.R, with.G, with.B, 0xFF} {
		pixel[i] = uint8(int(pixel[i]) + (int(v)-int(pixel[i]))*weight>>8)
	}
}

// line draws a smooth segment.
func (c canvas) line(a, b Point, width float64, with color.RGBA, strength float64) {
	box := c.Rect
	steep := math.Abs(b.Y-a.Y) > math.Abs(b.X-a.X)
	if steep {
		a = Point{a.Y, a.X}
		b = Point{b.Y, b.X}
		box = image.Rect(box.Min.Y, box.Min.X, box.Max.Y, box.Max.X)
	}
	if a.X > b.X {
		a, b = b, a
	}
	if !(b.X > a.X) || max(a.Y, b.Y)+width < float64(box.Min.Y) || min(a.Y, b.Y)-width > float64(box.Max.Y) {
		return
	}
	slope := (b.Y - a.Y) / (b.X - a.X)
	half := width / 2 * math.Sqrt(1+slope*slope)
	for x := math.Floor(max(a.X, float64(box.Min.X))); x < min(b.X, float64(box.Max.X)); x++ {
		middle := a.Y + slope*(x+0.5-a.X)
		along := min(x+1, b.X) - max(x, a.X)
		for y := math.Floor(middle - half); y < middle+half; y++ {
			cover := strength * along * (min(y+1, middle+half) - max(y, middle-half))
			if steep {
				c.blend(int(y), int(x), with, cover)
			} else {
				c.blend(int(x), int(y), with, cover)
			}
		}
	}
}

// ring draws the area between two circles. With an inner radius of 0 it is a disc.
func (c canvas) ring(center Point, inner, outer float64, with color.RGBA) {
	box := image.Rect(int(center.X-outer-1), int(center.Y-outer-1), int(center.X+outer+2), int(center.Y+outer+2)).Intersect(c.Rect)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			dx, dy := float64(x)+0.5-center.X, float64(y)+0.5-center.Y
			distance := math.Sqrt(dx*dx + dy*dy)
			cover := outer + 0.5 - distance
			if inner > 0 {
				cover = min(cover, distance+0.5-inner)
			}
			c.blend(x, y, with, cover)
		}
	}
}

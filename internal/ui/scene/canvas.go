// Package scene draws frames on the CPU: the side panel, charts, graphs and, for recordings, cells. The
// window shows these pictures, and a recording saves them, so the two look alike.
package scene

import (
	"image"
	"image/color"
	"image/draw"
	"math"
)

// A Point is measured from the top left, in pixels unless it is said to be a point of the world.
type Point struct{ X, Y float64 }

func (p Point) in(r image.Rectangle) bool { return image.Pt(int(p.X), int(p.Y)).In(r) }

func middleX(r image.Rectangle) int { return (r.Min.X + r.Max.X) / 2 }
func middleY(r image.Rectangle) int { return (r.Min.Y + r.Max.Y) / 2 }

func clamp(v, least, most float64) float64 { return min(max(v, least), most) }

// A canvas draws within a rectangle of a picture. Lengths are in pixels.
type canvas struct {
	*image.RGBA
	// scale is the number of pixels in a unit of layout. It follows the display's density.
	scale float64
	fonts *fonts
}

var (
	paper      = color.RGBA{0xFF, 0xFF, 0xFF, 0xFF}
	panelColor = color.RGBA{0xF3, 0xF4, 0xF6, 0xFF}
	gridColor  = color.RGBA{0xDD, 0xE0, 0xE5, 0xFF}
	ink        = color.RGBA{0x20, 0x24, 0x2A, 0xFF}
	paleInk    = color.RGBA{0x5C, 0x63, 0x6E, 0xFF}
	warningInk = color.RGBA{0xB0, 0x45, 0x00, 0xFF}
	// Backdrop is the color around a lattice.
	Backdrop = color.RGBA{0x1B, 0x1E, 0x24, 0xFF}
)

// units converts a length in units of layout to pixels.
func (c canvas) units(n float64) int { return int(math.Round(n * c.scale)) }

// within returns a canvas that draws only in a rectangle of this one, under the same coordinates.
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

// line draws an antialiased segment. It walks along the longer axis, and gives each pixel the color in proportion to
// the part of it that the line covers. A steep line is walked with x and y exchanged.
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
	hasLength := b.X > a.X // This is false for NaN too.
	isOutside := max(a.Y, b.Y)+width < float64(box.Min.Y) || min(a.Y, b.Y)-width > float64(box.Max.Y)
	if !hasLength || isOutside {
		return
	}
	slope := (b.Y - a.Y) / (b.X - a.X)
	halfHeight := width / 2 * math.Sqrt(1+slope*slope)
	for x := math.Floor(max(a.X, float64(box.Min.X))); x < min(b.X, float64(box.Max.X)); x++ {
		middle := a.Y + slope*(x+0.5-a.X)
		top, bottom := middle-halfHeight, middle+halfHeight
		coverX := min(x+1, b.X) - max(x, a.X)
		for y := math.Floor(top); y < bottom; y++ {
			coverY := min(y+1, bottom) - max(y, top)
			cover := strength * coverX * coverY
			if steep {
				c.blend(int(y), int(x), with, cover)
			} else {
				c.blend(int(x), int(y), with, cover)
			}
		}
	}
}

// disc draws a filled circle.
func (c canvas) disc(center Point, radius float64, with color.RGBA) { c.ring(center, 0, radius, with) }

// ring draws the area between two circles, with edges that fade over one pixel.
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

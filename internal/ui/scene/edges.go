package scene

import (
	"image"
	"image/color"
	"math"

	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/layout"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// An edgeLayer is the picture of a graph's edges. A pixel is the brighter, the more edges cross it. The picture is
// kept until the nodes or the camera move.
type edgeLayer struct {
	page    *layout.Page
	corner  Point
	zoom    float64
	picture *image.RGBA
	// crossings counts the edges that cross each pixel, row by row.
	crossings []uint16
}

// maxEdges is about the most edges that are drawn. Of a larger graph, an even sample is.
const maxEdges = 400_000

var edgeColor = color.RGBA{0x78, 0x80, 0x8C, 0xFF}

// update draws the edges again, if anything has moved.
func (l *edgeLayer) update(g *live.Graph, page *layout.Page, size image.Point, corner Point, zoom float64) {
	if l.picture == nil || l.picture.Rect.Size() != size {
		*l = edgeLayer{picture: image.NewRGBA(image.Rectangle{Max: size}), crossings: make([]uint16, size.X*size.Y)}
	}
	if l.page == page && l.corner == corner && l.zoom == zoom {
		return
	}
	l.page = page
	l.corner = corner
	l.zoom = zoom
	clear(l.crossings)
	l.countEdges(g)
	l.colorPixels()
}

// countEdges counts the graph's edges, or in the radial view those of its tree.
func (l *edgeLayer) countEdges(g *live.Graph) {
	isTree := l.page == g.Radial
	// An undirected edge is listed at both its ends. The traffic between cities has a direction.
	listedTwice := !isTree && g.Areas == nil
	sampleEvery := len(g.Neighbors)/2/maxEdges + 1
	for v, from := range l.page.Points {
		ends := g.Of(v)
		if isTree {
			ends = g.Parents[v : v+1]
		}
		for i, u := range ends {
			isRoot := u < 0
			isRepeat := listedTwice && int(u) <= v
			isSampled := (int(g.Starts[v])+i)%sampleEvery == 0
			if isRoot || isRepeat || !isSampled {
				continue
			}
			if to := l.page.Points[u]; !wrapsAround(g, from, to) {
				l.countEdge(from, to)
			}
		}
	}
}

// colorPixels gives a pixel with n crossings the share n / (n + h) of the edges' color. h follows the mean number
// of crossings, so that in a dense graph one edge is faint, and bundles of them show.
func (l *edgeLayer) colorPixels() {
	var crossings, pixelsCrossed float64
	for _, n := range l.crossings {
		crossings += float64(n)
		pixelsCrossed += float64(min(n, 1))
	}
	h := 1.3*crossings/(pixelsCrossed+1) + 0.01
	var colors [256]color.RGBA
	for n := range colors {
		colors[n] = palette.Blend(Backdrop, edgeColor, int(256*float64(n)/(float64(n)+h)), 256)
	}
	for i, n := range l.crossings {
		c := colors[min(n, 255)]
		pixel := l.picture.Pix[4*i : 4*i+4]
		pixel[0], pixel[1], pixel[2], pixel[3] = c.R, c.G, c.B, 0xFF
	}
}

// countEdge adds an edge to the pixels that it crosses. It clips the edge to the picture by the Liang-Barsky method,
// and then walks along it as a digital differential analyzer does.
func (l *edgeLayer) countEdge(a, b layout.Point) {
	// The edge is (x, y) + t (dx, dy), for t from 0 to 1. The tiny term keeps the divisions below finite.
	x := l.corner.X + l.zoom*float64(a.X)
	y := l.corner.Y + l.zoom*float64(a.Y)
	dx := l.zoom*float64(b.X-a.X) + 1e-9
	dy := l.zoom*float64(b.Y-a.Y) + 1e-9

	// These are the values of t at which it meets each side, a little inside it so that rounding cannot leave the picture.
	const inset = 0.01
	size := l.picture.Rect.Size()
	left := (inset - x) / dx
	right := (float64(size.X) - inset - x) / dx
	top := (inset - y) / dy
	bottom := (float64(size.Y) - inset - y) / dy
	enters := max(min(left, right), min(top, bottom), 0)
	leaves := min(max(left, right), max(top, bottom), 1)
	isVisible := enters < leaves // This is false for NaN too.
	if !isVisible {
		return
	}

	// The walk is in fixed point, and goes one pixel a step along the longer axis.
	const fractionBits = 32
	const one = 1 << fractionBits
	length := max(math.Abs(dx), math.Abs(dy))
	fixedX := int((x + enters*dx) * one)
	fixedY := int((y + enters*dy) * one)
	stepX := int(dx / length * one)
	stepY := int(dy / length * one)
	for range int((leaves - enters) * length) {
		column, row := fixedX>>fractionBits, fixedY>>fractionBits
		l.crossings[row*size.X+column]++
		fixedX += stepX
		fixedY += stepY
	}
}

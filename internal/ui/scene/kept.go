package scene

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"runtime"
	"slices"

	"github.com/epigpu/epigpu/internal/base/cores"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// A View says where a lattice is drawn: within a Pane, with its cell p at the pixel Corner + Zoom p.
type View struct {
	Pane   image.Rectangle
	Corner Point
	Zoom   float64
}

// ViewIn returns the camera's view of the world in a pane.
func (c *Camera) ViewIn(pane image.Rectangle) View {
	corner, zoom := c.Transform(pane)
	return View{Pane: pane, Corner: corner, Zoom: zoom}
}

// PixelsOf returns the pixels of the pane whose color depends on a rectangle of cells.
func (v View) PixelsOf(cells image.Rectangle) image.Rectangle {
	// A pixel shows the cells within this distance of its center, in pixels, as cellSpans says. The slack is far more
	// than the rounding errors of a shader.
	const slack = 0.05
	reach := max(1-v.Zoom, 0)/2 + slack
	// firstPast returns the first pixel whose center is past a position.
	firstPast := func(position float64) int { return int(math.Ceil(position - 0.5)) }
	return image.Rect(
		firstPast(v.Corner.X+v.Zoom*float64(cells.Min.X)-reach),
		firstPast(v.Corner.Y+v.Zoom*float64(cells.Min.Y)-reach),
		firstPast(v.Corner.X+v.Zoom*float64(cells.Max.X)+reach),
		firstPast(v.Corner.Y+v.Zoom*float64(cells.Max.Y)+reach),
	).Intersect(v.Pane)
}

// pixelsOfRegion returns rectangles that do not overlap, and cover the pixels whose color depends on a region. Drivers
// shade small squares of pixels whole, and many of a region's rectangles may fall in one square. So it marks those
// squares, and returns the runs of them.
func (v View) pixelsOfRegion(region *planes.Region) (rectangles []image.Rectangle) {
	const side = 4
	squares := planes.New(planes.LayoutFor(v.Pane.Max.X/side+1, v.Pane.Max.Y/side+1, 2))
	for cells := range region.Rectangles() {
		pixels := v.PixelsOf(cells)
		for y := pixels.Min.Y / side; y*side < pixels.Max.Y; y++ {
			for x := pixels.Min.X / side; x*side < pixels.Max.X; x++ {
				squares.Set(x, y, 1)
			}
		}
	}
	for y := range squares.Height {
		for first, end := range squares.Runs(y) {
			rectangles = append(rectangles, image.Rect(first*side, y*side, end*side, (y+1)*side).Intersect(v.Pane))
		}
	}
	return rectangles
}

// Kept says what a pane shows whose pixels are kept from frame to frame. The zero value shows nothing.
type Kept struct {
	view    View
	colors  []color.RGBA
	version live.Version
}

// Update returns the rectangles of pixels that must be drawn again for the pane to show a picture, and takes it that
// they will be. If that is the whole pane, the pixels off the lattice must be given the Backdrop too.
func (k *Kept) Update(picture live.Picture, view View) (stale []image.Rectangle, whole bool) {
	changed := picture.ChangedSince(k.version)
	whole = view != k.view || !slices.Equal(picture.Colors, k.colors) || changed.IsAll()
	*k = Kept{view: view, colors: slices.Clone(picture.Colors), version: picture.Version}
	if whole {
		return []image.Rectangle{view.Pane}, true
	}
	return view.pixelsOfRegion(changed), false
}

// A CellLayer is the kept picture of a grid that is drawn on the CPU. The zero value is empty.
type CellLayer struct {
	// Pixels covers the pane.
	Pixels *image.RGBA
	kept   Kept
}

// Update draws again what has changed in a picture, and returns the rectangles that it drew.
func (l *CellLayer) Update(picture live.Picture, view View) []image.Rectangle {
	stale, whole := l.kept.Update(picture, view)
	if l.Pixels == nil || l.Pixels.Rect != view.Pane {
		l.Pixels = image.NewRGBA(view.Pane)
	}
	c := canvas{RGBA: l.Pixels}
	parts := stale
	if whole {
		c.fill(view.Pane, Backdrop)
		parts = bands(view.Pane, 4*runtime.GOMAXPROCS(0))
	}
	// The parts do not overlap, so each core can take its turns.
	shares := cores.Shares(len(parts), 1)
	cores.Split(shares, 1, func(share, _, _ int) {
		for i := share; i < len(parts); i += shares {
			c.within(parts[i]).cells(picture, view.Corner, 1/view.Zoom)
		}
	})
	return stale
}

// bands cuts a rectangle into n, one above the other.
func bands(r image.Rectangle, n int) (parts []image.Rectangle) {
	for i := range n {
		parts = append(parts, image.Rect(r.Min.X, r.Min.Y+i*r.Dy()/n, r.Max.X, r.Min.Y+(i+1)*r.Dy()/n))
	}
	return parts
}

// drawCells draws the i-th picture of a frame, which is a grid, in a pane.
func (s *Scene) drawCells(i int, picture live.Picture, pane image.Rectangle) {
	if s.cellLayers[i] == nil {
		s.cellLayers[i] = &CellLayer{}
	}
	layer := s.cellLayers[i]
	layer.Update(picture, s.ViewIn(pane))
	draw.Draw(s.Picture, pane, layer.Pixels, pane.Min, draw.Src)
}

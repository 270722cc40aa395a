package scene

import (
	"image"

	"github.com/epigpu/epigpu/internal/ui/live"
)

// A Camera says which part of a world the panes show. The zero value shows all of it.
type Camera struct {
	// World is its size: in cells, or in the units of a graph's layout.
	World Point
	// shift is from the middle of the world to what is in the middle of a pane.
	shift Point
	// magnified is the zoom, less 1, over that at which the world fits.
	magnified float64
}

// Fit shows the whole world.
func (c *Camera) Fit() { c.shift, c.magnified = Point{}, 0 }

// Transform returns where the top left of the world is, and the pixels in a unit of it.
func (c *Camera) Transform(pane image.Rectangle) (corner Point, zoom float64) {
	zoom = (1 + c.magnified) * max(min(float64(pane.Dx())/c.World.X, float64(pane.Dy())/c.World.Y), 1e-6)
	middle := Point{float64(pane.Min.X+pane.Max.X) / 2, float64(pane.Min.Y+pane.Max.Y) / 2}
	return Point{middle.X - (c.World.X/2+c.shift.X)*zoom, middle.Y - (c.World.Y/2+c.shift.Y)*zoom}, zoom
}

// toWorld returns what a pixel shows, in the pane that it is in or else in the first.
func (s *Scene) toWorld(at Point) (world Point, zoom float64) {
	pane := s.Panes[0]
	for _, other := range s.Panes {
		if image.Pt(int(at.X), int(at.Y)).In(other) {
			pane = other
		}
	}
	corner, zoom := s.Transform(pane)
	return Point{(at.X - corner.X) / zoom, (at.Y - corner.Y) / zoom}, zoom
}

// Pan moves the world by some pixels, but never out of sight.
func (s *Scene) Pan(by Point) {
	if len(s.Panes) == 0 {
		return
	}
	_, zoom := s.Transform(s.Panes[0])
	clamp := func(v, size float64) float64 { return min(max(v, -size/2), size/2) }
	s.shift = Point{clamp(s.shift.X-by.X/zoom, s.World.X), clamp(s.shift.Y-by.Y/zoom, s.World.Y)}
}

// Zoom magnifies by a factor, keeping still what is under a pixel.
func (s *Scene) Zoom(about Point, factor float64) {
	const mostPixels = 128 // in a cell
	if len(s.Panes) == 0 {
		return
	}
	before, zoom := s.toWorld(about)
	s.magnified = max((1+s.magnified)*min(factor, max(mostPixels/zoom, 1)), 0.25) - 1
	after, zoom := s.toWorld(about)
	s.Pan(Point{(after.X - before.X) * zoom, (after.Y - before.Y) * zoom})
}

// SiteAt returns the cell or node under a pixel, or nil.
func (s *Scene) SiteAt(at Point) *live.Site {
	if len(s.Panes) == 0 || !image.Pt(int(at.X), int(at.Y)).In(s.MainArea()) {
		return nil
	}
	world, zoom := s.toWorld(at)
	if s.web.page != nil {
		return s.nearestNode(world, zoom)
	}
	if world.X < 0 || world.Y < 0 || world.X >= s.World.X || world.Y >= s.World.Y {
		return nil
	}
	return &live.Site{X: int(world.X), Y: int(world.Y)}
}

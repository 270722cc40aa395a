package scene

import (
	"image"

	"github.com/epigpu/epigpu/internal/ui/live"
)

// A Camera says which part of a world the panes show. The zero value shows all of it.
type Camera struct {
	// World is the size of what is shown: in cells, or in the units of a graph's layout.
	World Point
	// shift goes from the middle of the world to the point that is in the middle of a pane.
	shift Point
	// extraZoom is the magnification less 1, so that it is 0 when the world just fits.
	extraZoom float64
}

const (
	// The world can shrink to this part of the size at which it fits, and grow until a unit of it has so many pixels.
	minMagnification = 0.25
	maxZoom          = 128
)

// Fit shows the whole world.
func (c *Camera) Fit() {
	c.shift = Point{}
	c.extraZoom = 0
}

// Transform says how a pane shows the world: a point p of the world is at the pixel corner + zoom p.
func (c *Camera) Transform(pane image.Rectangle) (corner Point, zoom float64) {
	fitting := min(float64(pane.Dx())/c.World.X, float64(pane.Dy())/c.World.Y)
	zoom = (1 + c.extraZoom) * max(fitting, 1e-6) // An empty pane must not give a zoom of 0.
	corner.X = float64(pane.Min.X+pane.Max.X)/2 - (c.World.X/2+c.shift.X)*zoom
	corner.Y = float64(pane.Min.Y+pane.Max.Y)/2 - (c.World.Y/2+c.shift.Y)*zoom
	return corner, zoom
}

// toWorld returns the point that a pixel shows, in the pane that it is in or else in the first.
func (s *Scene) toWorld(at Point) (world Point, zoom float64) {
	pane := s.Panes[0]
	for _, other := range s.Panes {
		if at.in(other) {
			pane = other
		}
	}
	corner, zoom := s.Transform(pane)
	return Point{(at.X - corner.X) / zoom, (at.Y - corner.Y) / zoom}, zoom
}

// Pan moves the world by some pixels, but never so far that its edge passes the middle of a pane.
func (s *Scene) Pan(by Point) {
	if len(s.Panes) == 0 {
		return
	}
	_, zoom := s.Transform(s.Panes[0])
	s.shift.X = clamp(s.shift.X-by.X/zoom, -s.World.X/2, s.World.X/2)
	s.shift.Y = clamp(s.shift.Y-by.Y/zoom, -s.World.Y/2, s.World.Y/2)
}

// Zoom magnifies by a factor, keeping still what is under a pixel.
func (s *Scene) Zoom(about Point, factor float64) {
	if len(s.Panes) == 0 {
		return
	}
	before, zoom := s.toWorld(about)
	largestFactor := max(maxZoom/zoom, 1) // A tiny world is past the limit from the start.
	magnification := (1 + s.extraZoom) * min(factor, largestFactor)
	s.extraZoom = max(magnification, minMagnification) - 1
	after, zoom := s.toWorld(about)
	s.Pan(Point{(after.X - before.X) * zoom, (after.Y - before.Y) * zoom})
}

// SiteAt returns the cell or node under a pixel, or nil.
func (s *Scene) SiteAt(at Point) *live.Site {
	if len(s.Panes) == 0 || !at.in(s.MainArea()) {
		return nil
	}
	world, zoom := s.toWorld(at)
	if s.edges.page != nil {
		return s.nearestNode(world, zoom)
	}
	if world.X < 0 || world.Y < 0 || world.X >= s.World.X || world.Y >= s.World.Y {
		return nil
	}
	return &live.Site{X: int(world.X), Y: int(world.Y)}
}

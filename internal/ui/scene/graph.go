package scene

import (
	"image"
	"image/draw"
	"math"

	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/layout"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// page returns the positions of the nodes in the view that is chosen.
func (s *Scene) page(g *live.Graph) *layout.Page {
	if s.Radial && g.Radial != nil {
		return g.Radial
	}
	return g.Page
}

// A graphDrawing is a graph as one pane shows it.
type graphDrawing struct {
	canvas
	graph  *live.Graph
	page   *layout.Page
	corner Point
	zoom   float64
	// usualRadius is that of a node of the mean degree.
	usualRadius float64
}

func (s *Scene) drawGraph(g *live.Graph, pane image.Rectangle) {
	d := graphDrawing{canvas: s.within(pane), graph: g, page: s.page(g)}
	d.corner, d.zoom = s.Transform(pane)

	// The radius of a node is a fifth of the distance between nodes, and grows more slowly than the zoom.
	areaOfNode := float64(d.page.Size.X*d.page.Size.Y) / float64(len(d.page.Points))
	spacing := d.zoom * math.Sqrt(areaOfNode/math.Sqrt(1+max(s.extraZoom, 0)))
	d.usualRadius = clamp(spacing/5, 0.8*d.scale, 9*d.scale)
	if d.page == g.Radial { // The cities then lie close together, on a few circles.
		d.usualRadius *= 0.6
	}

	cornerInPane := Point{d.corner.X - float64(pane.Min.X), d.corner.Y - float64(pane.Min.Y)}
	s.edges.update(g, d.page, pane.Size(), cornerInPane, d.zoom)
	draw.Draw(d.RGBA, pane, s.edges.picture, image.Point{}, draw.Src)
	d.drawTransmissions()
	d.drawNodes()
	if g.Radial != nil {
		d.text(d.fonts.small, pane.Min.X+d.units(8), pane.Max.Y-d.units(12), alignLeft, gridColor, s.viewName(g))
	}
}

// viewName says how cities are arranged.
func (s *Scene) viewName(g *live.Graph) string {
	name := "Arranged by their links, as the cities have no coordinates"
	switch {
	case s.Radial:
		name = "By effective distance from the first cases"
	case g.Located:
		name = "Map"
	}
	if s.Interactive {
		name += "; V switches"
	}
	return name
}

// center returns the pixel of a node.
func (d *graphDrawing) center(v int32) Point {
	onPage := d.page.Points[v]
	return Point{d.corner.X + d.zoom*float64(onPage.X), d.corner.Y + d.zoom*float64(onPage.Y)}
}

// radius grows slowly with a city's population, or with a node's degree.
func (d *graphDrawing) radius(v int32) float64 {
	g, nodes := d.graph, float64(len(d.page.Points))
	if g.Areas != nil {
		relativeSize := g.Areas[v] * nodes
		return clamp(1.4*d.usualRadius*math.Pow(relativeSize, 0.35), 1.6*d.scale, 40*d.scale)
	}
	relativeDegree := float64(g.Degree(int(v))) * nodes / float64(len(g.Neighbors)+1)
	return d.usualRadius * clamp(math.Pow(relativeDegree, 0.3), 0.8, 3)
}

func (d *graphDrawing) drawTransmissions() {
	g := d.graph
	width := clamp(d.usualRadius/2, d.scale, 2.5*d.scale)
	opacity := min(40/math.Sqrt(float64(len(g.Recent))), 1) // Where there are many, each is fainter.
	for _, t := range g.Recent {
		if !wrapsAround(g, d.page.Points[t.From], d.page.Points[t.To]) {
			d.line(d.center(t.From), d.center(t.To), width, palette.Flash, t.Strength*opacity)
		}
	}
}

func (d *graphDrawing) drawNodes() {
	g := d.graph
	for v := range int32(len(g.Colors)) {
		center, radius := d.center(v), d.radius(v)
		if g.Areas != nil { // A dark rim sets a city off from those that it overlaps.
			d.disc(center, radius+d.scale, Backdrop)
		}
		d.disc(center, radius, g.Colors[v])
		if g.Ringed != nil && g.Ringed[v] {
			inner := radius * 1.15
			thickness := clamp(radius/2.5, 0.7*d.scale, 2.2*d.scale)
			d.ring(center, inner, inner+thickness, g.RingColor)
		}
	}
	for _, v := range g.Front {
		d.disc(d.center(v), d.radius(v)+d.scale/2, g.Colors[v])
	}
}

// wrapsAround reports whether an edge of a periodic lattice goes from one side of the page to the other.
func wrapsAround(g *live.Graph, a, b layout.Point) bool {
	return g.Wraps && max(a.X-b.X, b.X-a.X, a.Y-b.Y, b.Y-a.Y) > layout.Side/2
}

// nearestNode returns the nearest node within a few pixels of a point on the page, or nil.
func (s *Scene) nearestNode(world Point, zoom float64) (nearest *live.Site) {
	reach := 14 * s.scale / zoom
	leastSquare := reach * reach
	for v, p := range s.edges.page.Points {
		dx, dy := float64(p.X)-world.X, float64(p.Y)-world.Y
		if square := dx*dx + dy*dy; square < leastSquare {
			leastSquare = square
			nearest = &live.Site{X: v}
		}
	}
	return nearest
}

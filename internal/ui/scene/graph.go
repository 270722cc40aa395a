package scene

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/layout"
	"github.com/epigpu/epigpu/internal/ui/live"
)

// A web is the picture of a graph's edges, which is kept until the nodes or the camera move.
type web struct {
	page    *layout.Page
	corner  Point
	zoom    float64
	picture *image.RGBA
	crossed []uint16 // how many edges cross each pixel
}

// page returns the places of the nodes in the view that is chosen.
func (s *Scene) page(g *live.Graph) *layout.Page {
	if s.Radial && g.Radial != nil {
		return g.Radial
	}
	return g.Page
}

func (s *Scene) drawGraph(g *live.Graph, pane image.Rectangle) {
	c, page := s.within(pane), s.page(g)
	corner, zoom := s.Transform(pane)
	at := func(v int32) Point {
		return Point{corner.X + zoom*float64(page.Points[v].X), corner.Y + zoom*float64(page.Points[v].Y)}
	}
	s.web.update(g, page, pane.Size(), Point{corner.X - float64(pane.Min.X), corner.Y - float64(pane.Min.Y)}, zoom)
	draw.Draw(c.RGBA, pane, s.web.picture, image.Point{}, draw.Src)

	// Nodes take a quarter of the room that each has, and grow more slowly than the zoom.
	n := float64(len(page.Points))
	room := zoom * math.Sqrt(float64(page.Size.X*page.Size.Y)/n/math.Sqrt(1+max(s.magnified, 0)))
	usual := min(max(room/5, 0.8*c.scale), 9*c.scale)
	if page == g.Radial { // where the cities crowd on a few circles
		usual *= 0.6
	}
	radius := func(v int32) float64 {
		if g.Areas != nil {
			return min(max(1.4*usual*math.Pow(g.Areas[v]*n, 0.35), 1.6*c.scale), 40*c.scale)
		}
		return usual * min(max(math.Pow(float64(g.Degree(int(v)))*n/float64(len(g.Neighbors)+1), 0.3), 0.8), 3)
	}
	for _, t := range g.Recent {
		if a, b := page.Points[t.From], page.Points[t.To]; !g.Wraps || !farApart(a, b) {
			c.line(at(t.From), at(t.To), min(max(usual/2, c.scale), 2.5*c.scale), palette.Flash, t.Strength*min(40/math.Sqrt(float64(len(g.Recent))), 1))
		}
	}
	for v, shade := range g.Colors {
		r := radius(int32(v))
		if g.Areas != nil {
			c.ring(at(int32(v)), 0, r+c.scale, Backdrop)
		}
		c.ring(at(int32(v)), 0, r, shade)
		if g.Ringed != nil && g.Ringed[v] {
			c.ring(at(int32(v)), r*1.15, r*1.15+min(max(r/2.5, 0.7*c.scale), 2.2*c.scale), g.RingColor)
		}
	}
	for _, v := range g.Front {
		c.ring(at(v), 0, radius(v)+c.scale/2, g.Colors[v])
	}
	if g.Radial != nil {
		words := map[bool]string{false: "Map", true: "By effective distance from the first cases"}[s.Radial]
		if s.Interactive {
			words += "; V switches"
		}
		c.text(c.fonts.small, pane.Min.X+c.units(8), pane.Max.Y-c.units(12), rightOf, rule, words)
	}
}

func farApart(a, b layout.Point) bool { return max(a.X-b.X, b.X-a.X, a.Y-b.Y, b.Y-a.Y) > layout.Side/2 }

func (w *web) update(g *live.Graph, page *layout.Page, size image.Point, corner Point, zoom float64) {
	if w.picture == nil || w.picture.Rect.Size() != size {
		*w = web{picture: image.NewRGBA(image.Rectangle{Max: size}), crossed: make([]uint16, size.X*size.Y)}
	} else if w.page == page && w.corner == corner && w.zoom == zoom {
		return
	}
	w.page = page
	w.corner = corner
	w.zoom = zoom
	clear(w.crossed)
	const mostEdges = 400_000 // past that, an even sample
	for v, a := range page.Points {
		ends := g.Of(v)
		if page == g.Radial {
			ends = g.Parents[v:][:min(g.Parents[v]+1, 1)]
		}
		for i, u := range ends {
			once := int(u) > v || page == g.Radial || g.Areas != nil
			if once && (int(g.Starts[v])+i)%(len(g.Neighbors)/2/mostEdges+1) == 0 && (!g.Wraps || !farApart(a, page.Points[u])) {
				w.cross(a, page.Points[u])
			}
		}
	}
	// The denser the web, the fainter one edge, so that the bundles show.
	var total, lit float64
	for _, n := range w.crossed {
		total, lit = total+float64(n), lit+float64(min(n, 1))
	}
	var shades [256]color.RGBA
	for n := range shades {
		shades[n] = palette.Blend(Backdrop, color.RGBA{0x78, 0x80, 0x8C, 0xFF}, int(256*float64(n)/(float64(n)+1.3*total/(lit+1)+0.01)), 256)
	}
	for i, n := range w.crossed {
		shade := shades[min(n, 255)]
		*(*[4]uint8)(w.picture.Pix[4*i:]) = [4]uint8{shade.R, shade.G, shade.B, 0xFF}
	}
}

// cross counts an edge in the pixels that it passes.
func (w *web) cross(a, b layout.Point) {
	size := w.picture.Rect.Size()
	x := w.corner.X + w.zoom*float64(a.X)
	y := w.corner.Y + w.zoom*float64(a.Y)
	dx := w.zoom*float64(b.X-a.X) + 1e-9
	dy := w.zoom*float64(b.Y-a.Y) + 1e-9
	left := (0.01 - x) / dx
	right := (float64(size.X) - 0.01 - x) / dx
	top := (0.01 - y) / dy
	bottom := (float64(size.Y) - 0.01 - y) / dy
	from := max(min(left, right), min(top, bottom), 0)
	to := min(max(left, right), max(top, bottom), 1)
	if !(from < to) {
		return
	}
	length := max(math.Abs(dx), math.Abs(dy))
	const one = 1 << 32
	px := int((x + from*dx) * one)
	py := int((y + from*dy) * one)
	stepX := int(dx / length * one)
	stepY := int(dy / length * one)
	for range int((to - from) * length) {
		w.crossed[py>>32*size.X+px>>32]++
		px, py = px+stepX, py+stepY
	}
}

// nearestNode returns the node within a few pixels of a place on the page, or nil.
func (s *Scene) nearestNode(world Point, zoom float64) (found *live.Site) {
	reach := 14 * s.scale / zoom
	least := reach * reach
	for v, p := range s.web.page.Points {
		dx, dy := float64(p.X)-world.X, float64(p.Y)-world.Y
		if dx*dx+dy*dy < least {
			least, found = dx*dx+dy*dy, &live.Site{X: v}
		}
	}
	return found
}

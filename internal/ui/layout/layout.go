// Package layout places the nodes of a graph on a page: by coordinates that they have, or by a force-directed layout.
package layout

import "math"

// A Point is a position on a page, whose y runs down.
type Point struct{ X, Y float32 }

// Side is the longer side of a page.
const Side = 1000

// margin is the space that is kept free along each edge of a page.
const margin = 0.035 * Side

// A Page holds the position of each node. It does not change once it is made.
type Page struct {
	Points []Point
	Size   Point
}

// Fit scales coordinates, whose y runs up, to fill a page without distortion. Nodes that have none, which NaN stands
// for, go in a row along the bottom.
func Fit(x, y []float64) *Page {
	left, right := math.Inf(1), math.Inf(-1)
	bottom, top := math.Inf(1), math.Inf(-1)
	missing := 0
	for v := range x {
		if !usable(x[v], y[v]) {
			missing++
			continue
		}
		left = min(left, x[v])
		right = max(right, x[v])
		bottom = min(bottom, y[v])
		top = max(top, y[v])
	}
	if missing == len(x) { // The page is then a strip, for the row alone.
		left, right = 0, 1
		bottom, top = 0, 0
	}
	extent := max(right-left, top-bottom, 1e-300) // All nodes may lie at one point.
	scale := (Side - 2*margin) / extent
	page := &Page{
		Points: make([]Point, len(x)),
		Size: Point{
			X: float32(2*margin + scale*(right-left)),
			Y: float32(2*margin + scale*(top-bottom)),
		},
	}
	inRow := 0
	for v := range x {
		if usable(x[v], y[v]) {
			page.Points[v].X = float32(margin + scale*(x[v]-left))
			page.Points[v].Y = float32(margin + scale*(top-y[v]))
		} else {
			inRow++
			page.Points[v].X = page.Size.X * float32(inRow) / float32(missing+1)
			page.Points[v].Y = page.Size.Y - margin/4
		}
	}
	return page
}

// usable is false for coordinates that are NaN, infinite or too large to compute with.
func usable(x, y float64) bool { return math.Abs(x+y) < 1e300 }

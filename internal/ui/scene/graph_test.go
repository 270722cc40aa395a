package scene

import (
	"image"
	"image/color"
	"testing"

	"github.com/epigpu/epigpu/cpu"
	"github.com/epigpu/epigpu/internal/backends/public"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/testkit"
	"github.com/epigpu/epigpu/internal/ui/layout"
	"github.com/epigpu/epigpu/internal/ui/live"
	"github.com/epigpu/epigpu/model/network"
)

// corner is the path 0 - 1 - 2, on a page of 1000 a side. The main area shows that at half its size, from y = 50, so
// the nodes are at the pixels 50,100 and 450,100 and 450,200.
func corner() *live.Graph {
	return &live.Graph{
		Adjacency: (&network.Graph{Nodes: 3, From: []int32{0, 1}, To: []int32{1, 2}}).Simple(),
		Page:      &layout.Page{Size: layout.Point{X: 1000, Y: 1000}, Points: []layout.Point{{X: 101, Y: 101}, {X: 901, Y: 101}, {X: 901, Y: 301}}},
		Colors:    []color.RGBA{red, green, black},
	}
}

func drawn(t *testing.T, s *Scene, g *live.Graph) *Scene {
	t.Helper()
	s.Draw(frameOf(t, sir, live.Picture{Graph: g}))
	return s
}

func expectColor(t *testing.T, s *Scene, x, y int, want color.RGBA) {
	t.Helper()
	if got := s.Picture.RGBAAt(x, y); got != want {
		t.Errorf("pixel %d,%d is %v, want %v", x, y, got, want)
	}
}

func expectEdge(t *testing.T, s *Scene, x, y int, want bool) {
	t.Helper()
	if got := s.Picture.RGBAAt(x, y) != Backdrop; got != want {
		t.Errorf("pixel %d,%d is on an edge: %v, want %v", x, y, got, want)
	}
}

func TestNodesAndEdgesLandWhereTheirPageSays(t *testing.T) {
	s := drawn(t, newScene(), corner())
	expectColor(t, s, 50, 100, red)
	expectColor(t, s, 450, 100, green)
	expectColor(t, s, 450, 200, black)
	expectEdge(t, s, 250, 100, true)
	expectEdge(t, s, 250, 101, false)
	expectEdge(t, s, 450, 150, true)
	expectEdge(t, s, 250, 150, false) // 0 and 2 are not joined.
	expectSite(t, s, Point{455, 205}, &live.Site{X: 2})
	expectSite(t, s, Point{450, 150}, nil)

	// Node 0 leaves the pane, and the rest of its edge is still drawn.
	s.Pan(Point{-200, 30})
	drawn(t, s, corner())
	expectColor(t, s, 250, 130, green)
	expectEdge(t, s, 0, 130, true)
	expectEdge(t, s, 100, 100, false)
	expectEdge(t, s, 400, 130, false)
}

func TestAPeriodicLatticeLeavesOutEdgesAcrossThePage(t *testing.T) {
	g := corner()
	g.Wraps = true
	g.Recent = []live.Transmission{{From: 0, To: 1, Strength: 1}, {From: 1, To: 2, Strength: 1}}
	s := drawn(t, newScene(), g)
	expectEdge(t, s, 250, 100, false)
	expectColor(t, s, 450, 150, palette.Flash)
}

func TestARingSurroundsItsNode(t *testing.T) {
	g := corner()
	g.Ringed = []bool{false, false, true}
	g.RingColor = color.RGBA{B: 200, A: 255}
	s := drawn(t, newScene(), g)
	_, node := find(s.Picture, s.MainArea(), black)
	_, ring := find(s.Picture, s.MainArea(), g.RingColor)
	if node.Empty() || !node.In(ring.Inset(1)) || middleX(ring) != 450 || middleY(ring) != 200 {
		t.Errorf("the node is at %v, and the ring at %v", node, ring)
	}
}

func TestTheRadialViewDrawsTheTreeOfCities(t *testing.T) {
	g := corner()
	g.Areas = []float64{0.9, 0.05, 0.05}
	g.Parents = []int32{-1, 0, 0}
	g.Radial = &layout.Page{Size: g.Page.Size, Points: []layout.Point{{X: 501, Y: 501}, {X: 901, Y: 501}, {X: 501, Y: 101}}}
	s := newScene()
	s.Radial = true
	drawn(t, s, g)
	expectEdge(t, s, 350, 300, true)
	expectEdge(t, s, 250, 200, true)  // This is in the tree, and not in the graph.
	expectEdge(t, s, 350, 200, false) // This is in the graph, and not in the tree.
	expectSite(t, s, Point{450, 300}, &live.Site{X: 1})
	large, _ := find(s.Picture, s.MainArea(), red)
	small, _ := find(s.Picture, s.MainArea(), green)
	if small == 0 || large < 4*small {
		t.Errorf("a city of 90%% has %d pixels, and one of 5%% has %d", large, small)
	}
}

func TestEdgesAreClippedToThePicture(t *testing.T) {
	// Any edge between these points, most of which lie outside, may cross only pixels that are within one of its line.
	points := []layout.Point{{X: -50, Y: -7}, {X: 0, Y: 0}, {X: 20, Y: 10}, {X: 7, Y: 3}, {X: 7, Y: 900}, {X: 1e6, Y: 3}, {X: 33, Y: -20}}
	for _, a := range points {
		for _, b := range points {
			layer := edgeLayer{zoom: 1, picture: image.NewRGBA(image.Rect(0, 0, 20, 10)), crossings: make([]uint16, 200)}
			layer.countEdge(a, b)
			dx, dy := float64(b.X-a.X), float64(b.Y-a.Y)
			for i, n := range layer.crossings {
				x, y := float64(i%20)+0.5-float64(a.X), float64(i/20)+0.5-float64(a.Y)
				if cross := x*dy - y*dx; n > 0 && cross*cross > dx*dx+dy*dy {
					t.Errorf("the edge from %v to %v crosses pixel %d,%d", a, b, i%20, i/20)
				}
			}
		}
	}
}

func TestOnlyCitiesWithCoordinatesAreCalledAMap(t *testing.T) {
	for graph, isMap := range map[string]bool{"cities:n=9": true, "ba:n=9,m=2 population=900": false} {
		p := testkit.Plan(t, "metapop beta=1 gamma=1 graph="+graph)
		simulation, err := live.NewSimulation(t.Context(), live.Setup{Plan: p, Backends: []engine.Backend{public.Of(cpu.New(cpu.Options{}))}})
		testkit.OK(t, err)
		if name := New().viewName(frameAt(t, simulation, 0).Pictures[0].Graph); (name == "Map") != isMap {
			t.Errorf("%s is called %q", graph, name)
		}
		simulation.Close()
	}
}

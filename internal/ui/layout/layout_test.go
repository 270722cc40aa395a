package layout

import (
	"math"
	"slices"
	"testing"

	"github.com/epigpu/epigpu/model/network"
)

// A page has margins of 35, so 930 of its longer side is left for the nodes.
func TestFit(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		name   string
		x, y   []float64
		size   Point
		points []Point
	}{
		{
			name:   "a wide graph is scaled by 93, and turned over",
			x:      []float64{-4, 6, 1},
			y:      []float64{10, 10, 12},
			size:   Point{1000, 256},
			points: []Point{{35, 221}, {965, 221}, {500, 35}},
		},
		{
			name:   "a node without coordinates goes in the bottom margin",
			x:      []float64{0, nan, 1},
			y:      []float64{0, 50, 2},
			size:   Point{535, 1000},
			points: []Point{{35, 965}, {267.5, 991.25}, {500, 35}},
		},
		{
			name:   "no node has coordinates",
			x:      []float64{nan, nan, math.Inf(1)},
			y:      []float64{nan, nan, 0},
			size:   Point{1000, 70},
			points: []Point{{250, 61.25}, {500, 61.25}, {750, 61.25}},
		},
		{name: "there is one node", x: []float64{5}, y: []float64{5}, size: Point{70, 70}, points: []Point{{35, 35}}},
	} {
		if got := Fit(c.x, c.y); got.Size != c.size || !slices.Equal(got.Points, c.points) {
			t.Errorf("%s: got %v on a page of %v, want %v on %v", c.name, got.Points, got.Size, c.points, c.size)
		}
	}
}

func graphOf(neighbors ...[]int32) *network.Adjacency {
	graph := &network.Adjacency{Starts: []uint32{0}}
	for _, list := range neighbors {
		graph.Neighbors = append(graph.Neighbors, list...)
		graph.Starts = append(graph.Starts, uint32(len(graph.Neighbors)))
	}
	return graph
}

// mesh returns a square lattice, in which the node at x, y has the number y*side + x.
func mesh(side int32) *network.Adjacency {
	neighbors := make([][]int32, side*side)
	join := func(u, v int32) {
		neighbors[u] = append(neighbors[u], v)
		neighbors[v] = append(neighbors[v], u)
	}
	for v := range side * side {
		if v%side > 0 {
			join(v-1, v)
		}
		if v >= side {
			join(v-side, v)
		}
	}
	return graphOf(neighbors...)
}

func settle(graph *network.Adjacency) *Springs {
	s := NewSprings(graph)
	for !s.Settled() {
		s.Step()
	}
	return s
}

func TestHopsOnAMeshAreManhattanDistances(t *testing.T) {
	want := []float64{1, 0, 1, 2, 1, 2, 3, 2, 3}
	if got := hopsFrom(mesh(3), 1); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Each node of a triangle has the mass 3. At the side d, it lies d/sqrt(3) from the middle, and each force from another
// node has sqrt(3)/2 of its size along that line. With the weight w = 3/2 of the one offset, they balance where
//
//	sqrt(3) 9 w d / (d^2 + w) = sqrt(3) d + 0.06 * 3 d / sqrt(3),  so  d^2 = 9 w / 1.06 - w.
func TestATriangleSettlesWhereItsForcesBalance(t *testing.T) {
	s := settle(graphOf([]int32{1, 2}, []int32{0, 2}, []int32{0, 1}))
	want := math.Sqrt(9*1.5/1.06 - 1.5)
	for v := range 3 {
		u := (v + 1) % 3
		if got := math.Hypot(s.x[v]-s.x[u], s.y[v]-s.y[u]); !(math.Abs(got-want) < 1e-6) {
			t.Errorf("a side is %v long, want %v", got, want)
		}
	}
}

// A mesh has no folds if the corners of all its squares turn the same way.
func TestAMeshSettlesWithoutFolds(t *testing.T) {
	const side = 10
	points := settle(mesh(side)).Page().Points
	clockwise := 0
	for y := range side - 1 {
		for x := range side - 1 {
			corner := points[y*side+x]
			along := points[y*side+x+1]
			across := points[(y+1)*side+x]
			if (along.X-corner.X)*(across.Y-corner.Y) > (along.Y-corner.Y)*(across.X-corner.X) {
				clockwise++
			}
		}
	}
	if squares := (side - 1) * (side - 1); clockwise != 0 && clockwise != squares {
		t.Errorf("%d of %d squares turn clockwise", clockwise, squares)
	}
}

func TestNodesWithoutEdgesGetPlacesOfTheirOwn(t *testing.T) {
	page := settle(graphOf([]int32{1}, []int32{0}, nil, nil, nil)).Page()
	for v, a := range page.Points {
		for u, b := range page.Points[:v] {
			if distance := math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)); !(distance > Side/10) {
				t.Errorf("nodes %d and %d are %v apart", u, v, distance)
			}
		}
	}
}

// Package layout places the nodes of a graph on a page.
package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/epigpu/epigpu/model/network"
)

// A Point is on a page whose y runs down.
type Point struct{ X, Y float32 }

// Side is the longer side of a page.
const Side = 1000

// A Page holds the place of each node. It does not change.
type Page struct {
	Points []Point
	Size   Point
}

// Fit scales coordinates to a page, with y running up. Nodes that have none go in a row along the bottom.
func Fit(x, y []float64) *Page {
	low := [2]float64{math.Inf(1), math.Inf(1)}
	high := [2]float64{math.Inf(-1), math.Inf(-1)}
	lacking := 0
	known := func(v int) bool { return math.Abs(x[v]+y[v]) < 1e300 }
	for v := range x {
		if known(v) {
			low = [2]float64{min(low[0], x[v]), min(low[1], y[v])}
			high = [2]float64{max(high[0], x[v]), max(high[1], y[v])}
		} else {
			lacking++
		}
	}
	if lacking == len(x) {
		low, high = [2]float64{}, [2]float64{1, 0}
	}
	const margin = 0.035 * Side
	scale := (Side - 2*margin) / max(high[0]-low[0], high[1]-low[1], 1e-300)
	page := &Page{make([]Point, len(x)), Point{float32(2*margin + scale*(high[0]-low[0])), float32(2*margin + scale*(high[1]-low[1]))}}
	placed := 0
	for v := range x {
		page.Points[v] = (Point{float32(margin + scale*(x[v]-low[0])), float32(margin + scale*(high[1]-y[v]))})
		if !known(v) {
			placed++
			page.Points[v] = Point{page.Size.X * float32(placed) / float32(lacking+1), page.Size.Y - margin/4}
		}
	}
	return page
}

// Springs settle a graph: edges pull like springs, all nodes push each other off with the inverse of their
// distance and in proportion to their degrees, and a weak pull to the middle keeps the components together.
type Springs struct {
	graph        *network.Adjacency
	x, y, mass   []float64
	pushX, pushY []float64
	random       *rand.Rand
	round        int
}

// rounds is how long they take.
const rounds = 240

// NewSprings starts from the distances to four far-apart nodes, which unfolds a mesh from the first.
func NewSprings(graph *network.Adjacency) *Springs {
	n := graph.Nodes()
	s := &Springs{graph: graph, mass: graph.Degrees(), pushX: make([]float64, n), pushY: make([]float64, n), random: rand.New(rand.NewPCG(1, 1))}
	var hops [5][]float64
	nearest, total := slices.Repeat([]float64{math.Inf(1)}, n), 0.0
	for i, pivot := 0, slices.Index(s.mass, slices.Max(s.mass)); i < len(hops); i++ {
		hops[i] = hopsFrom(graph, pivot)
		if i == 0 { // the hub only leads to the first
			pivot = slices.Index(hops[0], slices.Max(hops[0]))
			continue
		}
		for v, h := range hops[i] {
			nearest[v] = min(nearest[v], h)
		}
		pivot = slices.Index(nearest, slices.Max(nearest))
	}
	for v := range s.mass {
		s.mass[v]++
		total += s.mass[v]
	}
	scale := math.Sqrt(total) / (slices.Max(hops[1]) + 1)
	for v := range n {
		scatter := scale / 2
		if hops[1][v]+hops[2][v] == 0 { // it is in another component
			scatter = 2 * math.Sqrt(total)
		}
		s.x = append(s.x, scale*(hops[1][v]-hops[2][v])+scatter*s.random.NormFloat64())
		s.y = append(s.y, scale*(hops[3][v]-hops[4][v])+scatter*s.random.NormFloat64())
	}
	return s
}

// hopsFrom gives 0 for the nodes that are not reached.
func hopsFrom(graph *network.Adjacency, source int) []float64 {
	hops := make([]float64, graph.Nodes())
	for queue := []int32{int32(source)}; len(queue) > 0; queue = queue[1:] {
		for _, u := range graph.Of(int(queue[0])) {
			if hops[u] == 0 && int(u) != source {
				hops[u], queue = hops[queue[0]]+1, append(queue, u)
			}
		}
	}
	return hops
}

// Settled reports whether the nodes have stopped moving.
func (s *Springs) Settled() bool { return s.round == rounds }

// Step moves every node once. In a large graph a node is pushed by a sample of the others.
func (s *Springs) Step() {
	n := len(s.x)
	samples := min(max(800_000/n, 2), n/2)
	clear(s.pushX)
	clear(s.pushY)
	weight := float64(n) / 2 / float64(max(samples, 1))
	for sample := range samples {
		u := 1 + sample
		if samples < n/2 {
			u = 1 + s.random.IntN(n-1)
		}
		for v := range n {
			dx, dy := s.x[v]-s.x[u], s.y[v]-s.y[u]
			push := weight * s.mass[v] * s.mass[u] / (dx*dx + dy*dy + weight)
			s.pushX[v], s.pushY[v] = s.pushX[v]+push*dx, s.pushY[v]+push*dy
			s.pushX[u], s.pushY[u] = s.pushX[u]-push*dx, s.pushY[u]-push*dy
			u++
			if u == n {
				u = 0
			}
		}
	}
	s.round++
	gravity, heat := 0.06, math.Pow(1-float64(s.round-1)/rounds, 2)
	for v := range n {
		fx := s.pushX[v] - gravity*s.mass[v]*s.x[v]
		fy := s.pushY[v] - gravity*s.mass[v]*s.y[v]
		for _, u := range s.graph.Of(v) {
			fx, fy = fx+s.x[u]-s.x[v], fy+s.y[u]-s.y[v]
		}
		step := heat / s.mass[v] / (1 + math.Hypot(fx, fy)/s.mass[v]/math.Sqrt(float64(4*n)))
		s.x[v], s.y[v] = s.x[v]+step*fx, s.y[v]+step*fy
	}
}

// Page returns where the nodes are now.
func (s *Springs) Page() *Page { return Fit(s.x, s.y) }

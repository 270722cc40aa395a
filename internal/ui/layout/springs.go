package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/epigpu/epigpu/model/network"
)

// Springs is a force-directed layout in progress. With the mass m = degree + 1, and the distance d, its forces are:
//
//	attraction along an edge       d
//	repulsion between two nodes    m1 m2 / d
//	gravity toward the origin      0.06 m d, which keeps the components together
//
// The first two are those of ForceAtlas2. The nodes move by less in each iteration, and stop after a fixed number.
type Springs struct {
	graph                  *network.Adjacency
	x, y, mass             []float64
	repulsionX, repulsionY []float64
	random                 *rand.Rand
	iteration              int
}

const (
	iterations = 240
	gravity    = 0.06
	// pairsPerStep is about how many pairs of nodes repel each other in one iteration, at most.
	pairsPerStep = 800_000
)

// NewSprings starts a layout. A node's x is the difference of its distances to two pivots that are far apart, and
// its y that to two more, so that a mesh starts unfolded. Some noise separates the nodes that would coincide.
func NewSprings(graph *network.Adjacency) *Springs {
	n := graph.Nodes()
	s := &Springs{
		graph:      graph,
		x:          make([]float64, n),
		y:          make([]float64, n),
		mass:       make([]float64, n),
		repulsionX: make([]float64, n),
		repulsionY: make([]float64, n),
		random:     rand.New(rand.NewPCG(1, 1)),
	}
	totalMass := 0.0
	for v := range n {
		s.mass[v] = float64(graph.Degree(v) + 1)
		totalMass += s.mass[v]
	}
	hub := indexOfMax(s.mass)
	hops := hopsFromPivots(graph, hub)
	radius := math.Sqrt(totalMass) // The forces balance at a size of this order.
	scale := radius / (slices.Max(hops[0]) + 1)
	for v := range n {
		noise := scale / 2
		if hops[0][v]+hops[1][v] == 0 { // The node is not in the component of the pivots.
			noise = 2 * radius
		}
		s.x[v] = scale*(hops[0][v]-hops[1][v]) + noise*s.random.NormFloat64()
		s.y[v] = scale*(hops[2][v]-hops[3][v]) + noise*s.random.NormFloat64()
	}
	return s
}

// hopsFromPivots returns the distances from four pivots, which it picks by farthest-first traversal: the first is the
// node farthest from start, and each other is the node farthest from the pivots before it.
func hopsFromPivots(graph *network.Adjacency, start int) (hops [4][]float64) {
	pivot := indexOfMax(hopsFrom(graph, start))
	toNearestPivot := slices.Repeat([]float64{math.Inf(1)}, graph.Nodes())
	for i := range hops {
		hops[i] = hopsFrom(graph, pivot)
		for v, distance := range hops[i] {
			toNearestPivot[v] = min(toNearestPivot[v], distance)
		}
		pivot = indexOfMax(toNearestPivot)
	}
	return hops
}

func indexOfMax(values []float64) int { return slices.Index(values, slices.Max(values)) }

// hopsFrom returns each node's distance from a source, by breadth-first search. It is 0 for those that are not reached.
func hopsFrom(graph *network.Adjacency, source int) []float64 {
	hops := make([]float64, graph.Nodes())
	queue := []int32{int32(source)}
	for len(queue) > 0 {
		v := queue[0]
		queue = queue[1:]
		for _, u := range graph.Of(int(v)) {
			if hops[u] == 0 && int(u) != source {
				hops[u] = hops[v] + 1
				queue = append(queue, u)
			}
		}
	}
	return hops
}

// Settled reports whether the nodes have stopped moving.
func (s *Springs) Settled() bool { return s.iteration == iterations }

// Step moves every node once, along the sum of the forces on it.
func (s *Springs) Step() {
	s.sumRepulsion()
	n := len(s.x)
	temperature := math.Pow(1-float64(s.iteration)/iterations, 2)
	maxMove := math.Sqrt(float64(4 * n))
	for v := range n {
		forceX := s.repulsionX[v] - gravity*s.mass[v]*s.x[v]
		forceY := s.repulsionY[v] - gravity*s.mass[v]*s.y[v]
		for _, u := range s.graph.Of(v) {
			forceX = forceX + s.x[u] - s.x[v]
			forceY = forceY + s.y[u] - s.y[v]
		}
		// A weak force moves a node by temperature * force / mass, and no force by more than temperature * maxMove.
		acceleration := math.Hypot(forceX, forceY) / s.mass[v]
		mobility := temperature / s.mass[v] / (1 + acceleration/maxMove)
		s.x[v] += mobility * forceX
		s.y[v] += mobility * forceY
	}
	s.iteration++
}

// sumRepulsion sums the repulsion on each node. It pairs every node v with v + offset, modulo n. The offsets 1 to n/2
// give all pairs. A large graph takes a random sample of offsets instead, and weights it to stand for them all.
func (s *Springs) sumRepulsion() {
	n := len(s.x)
	offsets := min(max(pairsPerStep/n, 2), n/2)
	sampled := offsets < n/2
	weight := float64(n) / 2 / float64(max(offsets, 1))
	clear(s.repulsionX)
	clear(s.repulsionY)
	for i := range offsets {
		offset := 1 + i
		if sampled {
			offset = 1 + s.random.IntN(n-1)
		}
		u := offset
		for v := range n {
			dx := s.x[v] - s.x[u]
			dy := s.y[v] - s.y[u]
			// The weight in the denominator softens the force between nodes that nearly coincide.
			strength := weight * s.mass[v] * s.mass[u] / (dx*dx + dy*dy + weight)
			s.repulsionX[v] += strength * dx
			s.repulsionY[v] += strength * dy
			s.repulsionX[u] -= strength * dx
			s.repulsionY[u] -= strength * dy
			u++
			if u == n {
				u = 0
			}
		}
	}
}

// Page returns the positions that the nodes have reached.
func (s *Springs) Page() *Page { return Fit(s.x, s.y) }

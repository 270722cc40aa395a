package network

import "strconv"

// The generators of this file draw no random numbers.

// complete joins every pair of nodes.
func (g *generation) complete() {
	n := g.whole("n", 1, MaxNodes)
	if g.start(n, n*(n-1)/2) {
		g.eachPair(g.join)
	}
}

func (g *generation) eachPair(visit func(a, b int)) {
	for a := range g.Nodes {
		for b := a + 1; b < g.Nodes; b++ {
			visit(a, b)
		}
	}
}

// grid is a square lattice on a torus. It numbers its nodes row by row, like the cells of a lattice.
func (g *generation) grid() {
	g.square(func(v, side int) int { return v - v%side + (v+1)%side })
}

// helix is a square lattice with helical boundary conditions: the last node of a row joins the first of the next.
func (g *generation) helix() {
	g.square(func(v, side int) int { return (v + 1) % (side * side) })
}

// square joins each node to the one on its right and the one below it, and gives it the attributes x and y.
func (g *generation) square(right func(v, side int) int) {
	side := g.whole("side", 1, MaxNodes)
	if !g.start(side*side, 2*side*side) || !g.reserve(2*16*g.Nodes) {
		return
	}
	numbers := make([]string, side)
	x := make([]string, g.Nodes)
	y := make([]string, g.Nodes)
	for i := range numbers {
		numbers[i] = strconv.Itoa(i)
	}
	for v := range g.Nodes {
		g.join(v, right(v, side))
		g.join(v, (v+side)%g.Nodes)
		x[v], y[v] = numbers[v%side], numbers[v/side]
	}
	g.Attributes = map[string][]string{"x": x, "y": y}
}

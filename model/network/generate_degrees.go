package network

import (
	"sort"

	"github.com/epigpu/epigpu/internal/numeric/portable"
)

// matchStubs is the configuration model. A stub is one end of an edge, so each node stands in the list as often as
// its degree. A Fisher-Yates shuffle orders the stubs, and they are joined two by two.
func (g *generation) matchStubs(stubs []int32) {
	for i := range stubs {
		j := i + g.draws.Below(len(stubs)-i)
		stubs[i], stubs[j] = stubs[j], stubs[i]
		if i%2 == 1 {
			g.join(int(stubs[i-1]), int(stubs[i]))
		}
	}
}

// regular makes a random graph in which every node has degree k. It uses the configuration model, and then removes
// loops and parallel edges by double edge swaps. A dense graph is made as the complement of a sparse one, in which
// a swap soon succeeds.
func (g *generation) regular() {
	n := g.whole("n", 1, MaxNodes)
	k := g.whole("k", 0, n-1)
	if n*k%2 != 0 {
		g.fail("n*k must be even, as every edge has two ends")
	}
	sparseDegree := min(k, n-1-k)
	if !g.start(n, n*k/2) || !g.reserve((bytesPerCount+8)*n*sparseDegree/2) {
		return
	}
	stubs := make([]int32, n*sparseDegree)
	for i := range stubs {
		stubs[i] = int32(i / sparseDegree)
	}
	var counts edgeCounts
	for {
		g.clearEdges()
		g.matchStubs(stubs)
		counts = g.countEdges()
		if g.swapUntilSimple(counts) {
			break
		}
	}
	if sparseDegree == k {
		return
	}
	g.clearEdges()
	g.eachPair(func(a, b int) {
		if counts.between(int32(a), int32(b)) == 0 {
			g.join(a, b)
		}
	})
}

func (g *generation) clearEdges() {
	g.From = g.From[:0]
	g.To = g.To[:0]
}

// swapUntilSimple swaps each loop or parallel edge with random edges until it is neither. It reports whether it
// succeeded, since in a tiny graph there may be no swap that helps.
func (g *generation) swapUntilSimple(counts edgeCounts) bool {
	const maxTries = 1000
	for edge := range g.From {
		tries := 0
		for g.From[edge] == g.To[edge] || counts.between(g.From[edge], g.To[edge]) > 1 {
			end := g.draws.Below(2 * len(g.From))
			if tries > maxTries {
				return false
			}
			g.trySwap(counts, edge, end)
			tries++
		}
	}
	return true
}

// trySwap is a double edge swap, which keeps every degree: the edges a-b and c-d become a-c and b-d. It does nothing
// if that would make a loop or a parallel edge. a-b is the given edge, and c is the given end of another.
func (g *generation) trySwap(counts edgeCounts, edge, end int) {
	other := end / 2
	a, b := g.From[edge], g.To[edge]
	c, d := g.From[other], g.To[other]
	if end%2 == 1 {
		c, d = d, c
	}
	makesLoop := a == c || b == d
	makesParallel := pairKey(a, c) == pairKey(b, d) || counts.between(a, c) > 0 || counts.between(b, d) > 0
	if makesLoop || makesParallel {
		return
	}
	counts.remove(a, b)
	counts.remove(c, d)
	counts.add(a, c)
	counts.add(b, d)
	g.To[edge] = c
	g.From[other] = b
	g.To[other] = d
}

// powerLaw is the erased configuration model, which drops loops and merges parallel edges. The degrees are drawn by
// inversion from P(k) ~ k^-exponent, for k from min (2 unless it is given) to n-1.
func (g *generation) powerLaw() {
	n := g.whole("n", 3, MaxNodes)
	exponent := g.number("exponent", 1.1, 20)
	minDegree := 2
	if g.has("min") {
		minDegree = g.whole("min", 1, n-1)
	}
	if !g.start(n, 0) {
		return
	}
	cumulative := make([]float64, n-minDegree)
	total := 0.0
	for i := range cumulative {
		total += portable.Pow(float64(minDegree+i)/float64(minDegree), -exponent)
		cumulative[i] = total
	}
	degrees := make([]int32, n)
	degreeSum := 0
	for v := range degrees {
		degrees[v] = int32(minDegree + sort.SearchFloat64s(cumulative, g.draws.Float()*total))
		degreeSum += int(degrees[v])
	}
	if !g.start(n, degreeSum/2) {
		return
	}
	stubs := make([]int32, 0, degreeSum)
	for v, degree := range degrees {
		for range degree {
			stubs = append(stubs, int32(v))
		}
	}
	g.matchStubs(stubs)
	g.Simplify()
}

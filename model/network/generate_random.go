package network

import (
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
)

// erdosRenyi makes the Erdos-Renyi graph G(n, m), which has m different pairs drawn uniformly. Given p, it first
// draws m from the binomial distribution, which makes the graph G(n, p).
func (g *generation) erdosRenyi() {
	n := g.whole("n", 1, MaxNodes)
	pairs := n * (n - 1) / 2
	if g.has("m") == g.has("p") {
		g.fail("give either m, the number of edges, or p, the chance of each")
	}
	var m int
	if g.has("m") {
		m = g.whole("m", 0, pairs)
	} else {
		p := g.number("p", 0, 1)
		if !g.start(n, int(p*float64(pairs))) {
			return
		}
		m = g.drawBinomial(pairs, p)
	}
	if !g.start(n, m) {
		return
	}
	if 4*m > pairs {
		g.selectPairs(m, pairs)
	} else {
		g.drawPairs(m)
	}
}

// drawBinomial draws the number of successes in some trials. It adds up several draws if there are too many trials
// for the sampler's 32 bits.
func (g *generation) drawBinomial(trials int, p float64) int {
	const maxTrials = 1 << 30
	sampler := binomial.NewHalves(min(trials, maxTrials))
	successes := 0
	for part := 0; part*maxTrials < trials; part++ {
		size := min(trials-part*maxTrials, maxTrials)
		successes += int(sampler.Draw(g.stream, uint32(part), 1<<31, uint32(size), fixed.FromFloat(p)))
	}
	return successes
}

// selectPairs joins m of all the pairs by selection sampling, which suits a dense graph. Each pair in turn is taken
// with the probability (edges still needed) / (pairs still left).
func (g *generation) selectPairs(m, pairs int) {
	left := pairs
	g.eachPair(func(a, b int) {
		needed := m - len(g.From)
		if g.draws.Below(left) < needed {
			g.join(a, b)
		}
		left--
	})
}

// drawPairs joins m pairs by rejection sampling, which suits a sparse graph. It draws again for each loop or repeat.
func (g *generation) drawPairs(m int) {
	keys := make([]int64, 0, m)
	for len(keys) < m {
		for len(keys) < m {
			a := g.draws.Below(g.Nodes)
			b := g.draws.Below(g.Nodes)
			if a != b {
				keys = append(keys, pairKey(int32(a), int32(b)))
			}
		}
		slices.Sort(keys)
		keys = slices.Compact(keys)
	}
	for _, key := range keys {
		g.join(pairOfKey(key))
	}
}

// barabasiAlbert is the Barabasi-Albert model of preferential attachment. It starts from a star of m edges. Each
// later node joins m different earlier ones, chosen in proportion to their degree.
func (g *generation) barabasiAlbert() {
	n := g.whole("n", 2, MaxNodes)
	m := g.whole("m", 1, n-1)
	if !g.start(n, m*(n-m)) {
		return
	}
	for leaf := range m {
		g.join(m, leaf)
	}
	lastChosenBy := make([]int32, n)
	for v := m + 1; v < n; v++ {
		earlierEdges := len(g.From)
		for len(g.From) < earlierEdges+m {
			// A random end of a random edge is a node with a probability in proportion to its degree.
			end := g.draws.Below(2 * earlierEdges)
			ends := g.From
			if end%2 == 1 {
				ends = g.To
			}
			u := ends[end/2]
			if lastChosenBy[u] != int32(v) {
				lastChosenBy[u] = int32(v)
				g.join(v, int(u))
			}
		}
	}
}

// wattsStrogatz is the Watts-Strogatz small-world model. It joins each node of a ring to its k nearest, and then
// with probability p rewires the far end of each edge to a random node, making no loop and no parallel edge.
func (g *generation) wattsStrogatz() {
	n := g.whole("n", 1, MaxNodes)
	k := g.whole("k", 0, n-1)
	p := g.number("p", 0, 1)
	if k%2 != 0 {
		g.fail("k must be even: half of the neighbors lie on each side")
	}
	rewirings := int(p * float64(n*k/2))
	if !g.start(n, n*k/2) || !g.reserve(bytesPerCount*rewirings) {
		return
	}
	for distance := 1; distance <= k/2; distance++ {
		for v := range n {
			g.join(v, (v+distance)%n)
		}
	}
	// An edge of the ring can be found by its place in the list, so only the rewired ones need a map.
	rewired := make(edgeCounts, rewirings)
	leadsTo := func(from, to int32) bool {
		distance := (int(to) - int(from) + n) % n
		return distance <= k/2 && g.To[(distance-1)*n+int(from)] == to
	}
	areJoined := func(a, b int32) bool { return leadsTo(a, b) || leadsTo(b, a) || rewired.between(a, b) > 0 }
	degrees := slices.Repeat([]int32{int32(k)}, n)
	for edge, from := range g.From {
		rewire := g.draws.Float() < p
		joinsAll := int(degrees[from]) == n-1
		if !rewire || joinsAll {
			continue
		}
		to := int32(g.draws.Below(n))
		for to == from || areJoined(from, to) {
			to = int32(g.draws.Below(n))
		}
		degrees[g.To[edge]]--
		rewired.add(from, to)
		degrees[to]++
		g.To[edge] = to
	}
}

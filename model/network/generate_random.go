package network

import (
	"slices"
	"sort"

	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/portable"
)

func pair(a, b int32) int64 { return int64(min(a, b))<<32 | int64(max(a, b)) }

// edgeCounts says how many edges join each pair of nodes.
type edgeCounts map[int64]int32

// bytesOfCount is the most that an entry of edgeCounts takes, in a map that has just grown.
const bytesOfCount = 40

func (g *generation) countEdges() edgeCounts {
	counts := make(edgeCounts, len(g.From))
	for edge, from := range g.From {
		counts[pair(from, g.To[edge])]++
	}
	return counts
}

func (counts edgeCounts) remove(a, b int32) {
	counts[pair(a, b)]--
	if counts[pair(a, b)] == 0 {
		delete(counts, pair(a, b))
	}
}

// matchStubs joins the ends in a list at random, two by two.
func (g *generation) matchStubs(stubs []int32) {
	for i := range stubs {
		j := i + g.draws.Below(len(stubs)-i)
		stubs[i], stubs[j] = stubs[j], stubs[i]
		if i%2 == 1 {
			g.join(int(stubs[i-1]), int(stubs[i]))
		}
	}
}

// regular matches stubs, and then swaps each loop or repeat with a random edge. A dense graph is the
// complement of a sparse one, in which a swap soon succeeds.
func (g *generation) regular() {
	n := g.whole("n", 1, MaxNodes)
	k := g.whole("k", 0, n-1)
	if n*k%2 != 0 {
		g.fail("n*k must be even, as every edge has two ends")
	}
	sparse := min(k, n-1-k)
	if !g.start(n, n*k/2) || !g.reserve((bytesOfCount+8)*n*sparse/2) {
		return
	}
	stubs := make([]int32, n*sparse)
	for i := range stubs {
		stubs[i] = int32(i / sparse)
	}
	var counts edgeCounts
	for simple := false; !simple; simple = g.swapAway(counts) {
		g.From, g.To = g.From[:0], g.To[:0]
		g.matchStubs(stubs)
		counts = g.countEdges()
	}
	if sparse != k {
		g.From, g.To = g.From[:0], g.To[:0]
		g.eachPair(func(a, b int) {
			if counts[pair(int32(a), int32(b))] == 0 {
				g.join(a, b)
			}
		})
	}
}

// swapAway reports whether it got rid of all loops and repeats. In a tiny graph it can get stuck.
func (g *generation) swapAway(counts edgeCounts) bool {
	for edge := range g.From {
		for tries := 0; g.From[edge] == g.To[edge] || counts[pair(g.From[edge], g.To[edge])] > 1; tries++ {
			other := g.draws.Below(2 * len(g.From))
			a := g.From[edge]
			b := g.To[edge]
			c := g.From[other/2]
			d := g.To[other/2]
			if other%2 == 1 {
				c, d = d, c
			}
			if tries > 1000 {
				return false
			}
			if a != c && b != d && pair(a, c) != pair(b, d) && counts[pair(a, c)] == 0 && counts[pair(b, d)] == 0 {
				counts.remove(a, b)
				counts.remove(c, d)
				counts[pair(a, c)], counts[pair(b, d)] = 1, 1
				g.To[edge] = c
				g.From[other/2] = b
				g.To[other/2] = d
			}
		}
	}
	return true
}

// erdosRenyi draws m different pairs. Given p, m is first drawn from its binomial law.
func (g *generation) erdosRenyi() {
	n := g.whole("n", 1, MaxNodes)
	pairs, m := n*(n-1)/2, 0
	if (g.values.Get("m") == nil) == (g.values.Get("p") == nil) {
		g.fail("give either m, the number of edges, or p, the chance of each")
	}
	if g.values.Get("m") != nil {
		m = g.whole("m", 0, pairs)
	} else if p := g.number("p", 0, 1); g.start(n, int(p*float64(pairs))) {
		const most = 1 << 30
		halves := binomial.NewHalves(min(pairs, most))
		for part := 0; part*most < pairs; part++ {
			m += int(halves.Draw(g.stream, uint32(part), 1<<31, uint32(min(pairs-part*most, most)), fixed.FromFloat(p)))
		}
	}
	if !g.start(n, m) {
		return
	}
	if 4*m > pairs {
		g.eachPair(func(a, b int) {
			pairs--
			if g.draws.Below(pairs+1) < m-len(g.From) {
				g.join(a, b)
			}
		})
		return
	}
	drawn := make([]int64, 0, m)
	for len(drawn) < m {
		for len(drawn) < m {
			if a, b := g.draws.Below(n), g.draws.Below(n); a != b {
				drawn = append(drawn, pair(int32(a), int32(b)))
			}
		}
		slices.Sort(drawn)
		drawn = slices.Compact(drawn)
	}
	for _, ends := range drawn {
		g.join(int(ends>>32), int(int32(ends)))
	}
}

// barabasiAlbert starts from a star of m edges. Each later node joins m others, in proportion to their degree.
func (g *generation) barabasiAlbert() {
	n := g.whole("n", 2, MaxNodes)
	m := g.whole("m", 1, n-1)
	if !g.start(n, m*(n-m)) {
		return
	}
	for leaf := range m {
		g.join(m, leaf)
	}
	chosenBy := make([]int32, n)
	for v := m + 1; v < n; v++ {
		for before := len(g.From); len(g.From) < before+m; {
			end := g.draws.Below(2 * before)
			if u := [2][]int32{g.From, g.To}[end%2][end/2]; chosenBy[u] != int32(v) {
				chosenBy[u] = int32(v)
				g.join(v, int(u))
			}
		}
	}
}

// wattsStrogatz joins each node of a ring to its k nearest, and moves one end of each edge with chance p.
func (g *generation) wattsStrogatz() {
	n := g.whole("n", 1, MaxNodes)
	k, p := g.whole("k", 0, n-1), g.number("p", 0, 1)
	if k%2 != 0 {
		g.fail("k must be even: half of the neighbors lie on each side")
	}
	if !g.start(n, n*k/2) || !g.reserve(2*bytesOfCount*n*k/2) { // moving edges makes the counts grow
		return
	}
	for edge := range n * k / 2 {
		g.join(edge%n, (edge%n+edge/n+1)%n)
	}
	counts := g.countEdges()
	degrees := slices.Repeat([]int32{int32(k)}, n)
	for edge, a := range g.From {
		if g.draws.Float() >= p || int(degrees[a]) == n-1 {
			continue
		}
		b := a
		for b == a || counts[pair(a, b)] > 0 {
			b = int32(g.draws.Below(n))
		}
		counts.remove(a, g.To[edge])
		degrees[g.To[edge]]--
		counts[pair(a, b)], degrees[b], g.To[edge] = 1, degrees[b]+1, b
	}
}

// powerLaw draws degrees from min (2 unless given) to n-1, matches stubs, and drops loops and repeats.
func (g *generation) powerLaw() {
	n := g.whole("n", 3, MaxNodes)
	exponent := g.number("exponent", 1.1, 20)
	least := 2
	if g.values.Get("min") != nil {
		least = g.whole("min", 1, n-1)
	}
	if !g.start(n, 0) {
		return
	}
	cumulative, total := make([]float64, n-least), 0.0
	for i := range cumulative {
		total += portable.Pow(float64(least+i)/float64(least), -exponent)
		cumulative[i] = total
	}
	degrees, ends := make([]int32, n), 0
	for v := range degrees {
		degrees[v] = int32(least + sort.SearchFloat64s(cumulative, g.draws.Float()*total))
		ends += int(degrees[v])
	}
	if !g.start(n, ends/2) {
		return
	}
	stubs := make([]int32, 0, ends)
	for v, degree := range degrees {
		for range degree {
			stubs = append(stubs, int32(v))
		}
	}
	g.matchStubs(stubs)
	g.Simplify()
}

package network

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/text"
)

// cities scatters cities over a map 1000 by 700. The r-th has 8 million / r people, and at least 2,000.
// Traffic follows a gravity law, the product of the populations over the squared distance. Each city keeps its
// two strongest links to larger cities and one to the nearest larger one, so all are connected, and 0.2%
// of all people travel in a unit of time.
func (g *generation) cities() {
	const mostCities, travelShare = 20_000, 0.002
	n := g.whole("n", 2, mostCities)
	if !g.start(n, 3*n) {
		return
	}
	x := make([]int, n)
	y := make([]int, n)
	people := make([]float64, n)
	g.Attributes = map[string][]string{}
	everyone, traffic := 0.0, 0.0
	for v := range n {
		x[v], y[v], people[v] = g.draws.Below(1000), g.draws.Below(700), float64(max(8_000_000/(v+1), 2000))
		for name, value := range map[string]string{"x": strconv.Itoa(x[v]), "y": strconv.Itoa(y[v]), "population": text.FormatFloat(people[v])} {
			g.Attributes[name] = append(g.Attributes[name], value)
		}
		everyone += people[v]
		distance := func(u int) float64 { return 20 + math.Sqrt(float64((x[u]-x[v])*(x[u]-x[v])+(y[u]-y[v])*(y[u]-y[v]))) }
		pull := func(u int) float64 { return people[u] / distance(u) / distance(u) }
		var strongest []int
		nearest := 0
		for u := range v {
			if len(strongest) < 2 || pull(u) > pull(strongest[1]) {
				strongest = append(strongest[:min(len(strongest), 1)], u)
				slices.SortStableFunc(strongest, func(a, b int) int { return cmp.Compare(pull(b), pull(a)) })
			}
			if distance(u) < distance(nearest) {
				nearest = u
			}
		}
		if v > 0 && !slices.Contains(strongest, nearest) {
			strongest = append(strongest, nearest)
		}
		for _, u := range strongest {
			g.join(v, u)
			g.Weights = append(g.Weights, float64(people[v]*pull(u)))
			traffic += g.Weights[len(g.Weights)-1]
		}
	}
	for edge, weight := range g.Weights {
		g.Weights[edge] = math.Ceil(weight/traffic*(everyone*travelShare/2)*100) / 100
	}
}

package network

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/format/text"
)

// cities is a gravity model of travel. It scatters cities over a map 1000 by 700. Their sizes follow Zipf's law: the
// r-th has 8 million / r people, and at least 2,000. The traffic between two is proportional to the product of their
// populations over their squared distance. Each city keeps its two strongest links to larger cities and one to the
// nearest larger one, so all are connected, and 0.2% of all people travel in a unit of time.
func (g *generation) cities() {
	const (
		maxCities           = 20_000
		mapWidth, mapHeight = 1000, 700
		largest, smallest   = 8_000_000, 2000
		travelShare         = 0.002
	)
	n := g.whole("n", 2, maxCities)
	if !g.start(n, 3*n) {
		return
	}
	cities := make([]city, n)
	g.Attributes = map[string][]string{}
	var totalPopulation, totalTraffic float64
	for v := range cities {
		c := &cities[v]
		c.x = g.draws.Below(mapWidth)
		c.y = g.draws.Below(mapHeight)
		c.population = float64(max(largest/(v+1), smallest))
		totalPopulation += c.population
		g.Attributes["x"] = append(g.Attributes["x"], strconv.Itoa(c.x))
		g.Attributes["y"] = append(g.Attributes["y"], strconv.Itoa(c.y))
		g.Attributes["population"] = append(g.Attributes["population"], text.FormatFloat(c.population))
		for _, u := range c.chooseLinks(cities[:v]) {
			traffic := float64(c.population * c.attractionOf(cities[u])) // The conversion forbids a fused multiply-add.
			g.join(v, u)
			g.Weights = append(g.Weights, traffic)
			totalTraffic += traffic
		}
	}
	// An edge carries its weight both ways. Weights are rounded up to hundredths, so that none is 0.
	totalWeight := totalPopulation * travelShare / 2
	for edge, traffic := range g.Weights {
		g.Weights[edge] = math.Ceil(traffic/totalTraffic*totalWeight*100) / 100
	}
}

type city struct {
	x, y       int
	population float64
}

// distanceTo is the straight distance plus a constant, which bounds the traffic between cities that lie very close.
func (c city) distanceTo(other city) float64 {
	const offset = 20
	dx := other.x - c.x
	dy := other.y - c.y
	return offset + math.Sqrt(float64(dx*dx+dy*dy))
}

// attractionOf is proportional to the traffic from each person of c to another city.
func (c city) attractionOf(other city) float64 {
	distance := c.distanceTo(other)
	return other.population / distance / distance
}

// chooseLinks returns the indexes of the two larger cities that attract c most, and then that of the nearest, unless
// it is one of those. Ties go to the larger city.
func (c city) chooseLinks(larger []city) []int {
	var links []int
	nearest := 0
	for u, other := range larger {
		if len(links) < 2 || c.attractionOf(other) > c.attractionOf(larger[links[1]]) {
			links = append(links[:min(len(links), 1)], u)
			slices.SortStableFunc(links, func(a, b int) int {
				return cmp.Compare(c.attractionOf(larger[b]), c.attractionOf(larger[a]))
			})
		}
		if c.distanceTo(other) < c.distanceTo(larger[nearest]) {
			nearest = u
		}
	}
	if len(larger) > 0 && !slices.Contains(links, nearest) {
		links = append(links, nearest)
	}
	return links
}

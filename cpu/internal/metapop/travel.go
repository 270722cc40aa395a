package metapop

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/plan"
)

// routes draws the destinations of a city's travelers, which have a multinomial distribution.
type routes struct {
	// The links of city v are links[starts[v]:starts[v+1]], with the busiest first.
	starts []uint32
	links  []link
}

type link struct {
	to int32
	// conditionalProbability is the probability of this link, for a traveler who takes none of the earlier ones.
	conditionalProbability float64
	// These are the link's column of an alias table. A traveler who draws the column takes the link with the probability
	// keepProbability, and else goes to the city alias.
	keepProbability float64
	alias           int32
}

// A destination is a city, and the rate at which one person travels to it.
type destination struct {
	city int32
	rate float64
}

func newRoutes(p *plan.Plan) *routes {
	g := p.Graph
	r := &routes{starts: g.Starts, links: make([]link, len(g.Neighbors))}
	busiestFirst := func(a, b destination) int { return cmp.Compare(b.rate, a.rate) }
	var destinations []destination
	for v, departureRate := range p.Cities.Leaving {
		if departureRate == 0 {
			continue
		}
		destinations = destinations[:0]
		for entry := g.Starts[v]; entry < g.Starts[v+1]; entry++ {
			destinations = append(destinations, destination{city: g.Neighbors[entry], rate: p.Cities.Rates[entry]})
		}
		slices.SortStableFunc(destinations, busiestFirst)
		fillLinks(r.linksOf(v), destinations, departureRate)
		pairAliases(r.linksOf(v))
	}
	return r
}

func (r *routes) linksOf(city int) []link { return r.links[r.starts[city]:r.starts[city+1]] }

// fillLinks makes a city's links from its destinations, given the sum of their rates. It starts each column of the alias
// table at the link's probability over the mean one.
func fillLinks(links []link, destinations []destination, departureRate float64) {
	remainingRate := 0.0
	for i, d := range slices.Backward(destinations) {
		remainingRate += d.rate
		links[i] = link{
			to:                     d.city,
			conditionalProbability: d.rate / max(remainingRate, math.SmallestNonzeroFloat64),
			keepProbability:        d.rate / departureRate * float64(len(links)),
			alias:                  destinations[0].city, // This is used only where rounding leaves a column a little short.
		}
	}
}

// pairAliases completes Walker's alias table by Vose's method: it fills each column that is short of 1 from one that
// is over.
func pairAliases(links []link) {
	var small, large []*link
	for i := range slices.Backward(links) {
		if links[i].keepProbability < 1 {
			small = append(small, &links[i])
		} else {
			large = append(large, &links[i])
		}
	}
	for len(small) > 0 && len(large) > 0 {
		filled, donor := small[0], large[0]
		small = small[1:]
		filled.alias = donor.to
		donor.keepProbability -= 1 - filled.keepProbability
		if donor.keepProbability < 1 {
			small = append(small, donor)
			large = large[1:]
		}
	}
}

// travelersPerBinomial is about how many draws from an alias table cost as much as one binomial draw.
const travelersPerBinomial = 12

// send adds some travelers from a city to counts[destination*width]. If they are many, it makes a conditional binomial
// draw for each link. Otherwise each traveler draws from the alias table.
func (r *routes) send(d *sampling.Draws, city int, travelers float64, counts []float64, width int) {
	links := r.linksOf(city)
	if travelers > float64(travelersPerBinomial*(len(links)-1)) {
		for i := 0; travelers > 0; i++ {
			taken := d.Binomial(travelers, links[i].conditionalProbability)
			counts[int(links[i].to)*width] += taken
			travelers -= taken
		}
		return
	}
	for range int(travelers) {
		// The whole part of the draw chooses a column, and its fraction chooses between the link and its alias.
		drawn := d.Uniform() * float64(len(links))
		column := int(drawn)
		l := &links[column]
		to := l.alias
		if drawn-float64(column) < l.keepProbability {
			to = l.to
		}
		counts[int(to)*width]++
	}
}

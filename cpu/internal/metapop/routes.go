package metapop

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/sampling"
	"github.com/epigpu/epigpu/internal/plan"
)

// routes shares a city's travelers out among its links, which it holds busiest first.
type routes struct {
	starts []uint32
	links  []link
}

type link struct {
	to int32
	// share is of the traffic on this link and the later ones.
	share float64
	// Walker's alias table: a traveler who draws this link keeps it with the chance keep, and else goes to other.
	keep  float64
	other int32
}

func newRoutes(p *plan.Plan) *routes {
	g := p.Graph
	r := &routes{g.Starts, make([]link, len(g.Neighbors))}
	for i, to := range g.Neighbors {
		r.links[i] = link{to: to, share: p.Cities.Rates[i]}
	}
	for v, leaving := range p.Cities.Leaving {
		links := r.links[g.Starts[v]:g.Starts[v+1]]
		slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(b.share, a.share) })
		var light, heavy []*link
		for i, later := len(links)-1, 0.0; i >= 0 && leaving > 0; i-- {
			l := &links[i]
			later += l.share
			l.keep = l.share / leaving * float64(len(links))
			l.other = links[0].to
			l.share = l.share / max(later, math.SmallestNonzeroFloat64)
			if l.keep < 1 {
				light = append(light, l)
			} else {
				heavy = append(heavy, l)
			}
		}
		for len(light) > 0 && len(heavy) > 0 {
			light[0].other = heavy[0].to
			heavy[0].keep = heavy[0].keep - (1 - light[0].keep)
			light = light[1:]
			if heavy[0].keep < 1 {
				light, heavy = append(light, heavy[0]), heavy[1:]
			}
		}
	}
	return r
}

// send adds some travelers from a city to counts[destination*width]: one by one if they are few, and else
// by a binomial draw for each link.
func (r *routes) send(d *sampling.Draws, city int, travelers float64, counts []float64, width int) {
	links := r.links[r.starts[city]:r.starts[city+1]]
	if travelers > float64(12*len(links)-12) {
		for i := 0; travelers > 0; i++ {
			taken := d.Binomial(travelers, links[i].share)
			counts[int(links[i].to)*width] += taken
			travelers -= taken
		}
	}
	for range int(travelers) {
		drawn := d.Uniform() * float64(len(links))
		l := &links[int(drawn)]
		to := l.other
		if drawn-float64(int(drawn)) < l.keep {
			to = l.to
		}
		counts[int(to)*width]++
	}
}

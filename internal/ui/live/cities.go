package live

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/ui/layout"
)

// A citiesSource shows a metapopulation.
type citiesSource struct {
	*singleRun
	positions *nodePositions
	// fixed has the parts of the picture that stay the same during a run.
	fixed Graph
	state engine.State
}

func newCitiesSource(run *singleRun, positions *nodePositions) (*citiesSource, error) {
	s := &citiesSource{singleRun: run, positions: positions}
	if err := s.Read(&s.state); err != nil {
		s.Close()
		return nil, err
	}
	p := s.plan
	tree := p.Graph.EffectiveTree(s.origins()...)
	s.fixed = Graph{Adjacency: p.Graph.Adjacency, Radial: centeredPage(tree.Radial()), Parents: tree.Parents}
	for _, people := range p.Cities.People {
		s.fixed.Areas = append(s.fixed.Areas, people/float64(p.Population))
	}
	return s, nil
}

// origins returns the cities from which effective distances are measured. They are those with the first cases, or
// the largest city if none or many have cases.
func (s *citiesSource) origins() []int {
	const maxOrigins = 20
	var origins []int
	for v := range s.plan.Cities.People {
		if s.infected(v) > 0 {
			origins = append(origins, v)
		}
	}
	if len(origins) == 0 || len(origins) > maxOrigins {
		return []int{floats.MaxIdx(s.plan.Cities.People)}
	}
	return origins
}

// centeredPage fits coordinates to a square page with 0,0 in its middle. It does so by fitting two more points, at
// opposite corners, which it then drops.
func centeredPage(x, y []float64) *layout.Page {
	extent := max(floats.Norm(x, math.Inf(1)), floats.Norm(y, math.Inf(1)), 1)
	page := layout.Fit(append(x, -extent, extent), append(y, -extent, extent))
	page.Points = page.Points[:len(x)]
	return page
}

// cityCounts returns the count of each compartment in a city, as of the last frame.
func (s *citiesSource) cityCounts(v int) []float64 {
	start := v * len(s.plan.Columns)
	return s.state.Counts[start : start+len(s.plan.Compartments)]
}

func (s *citiesSource) infected(v int) float64 { return plan.Sum(s.cityCounts(v), s.plan.Infected) }

// people returns a city's population, but at least 2, so that an empty city has a color too.
func (s *citiesSource) people(v int) float64 { return max(floats.Sum(s.cityCounts(v)), 2) }

func (s *citiesSource) fill(f *Frame) error {
	if err := s.Read(&s.state); err != nil {
		return err
	}
	colors := palette.Compartments(s.plan.Compartments)
	g := s.fixed
	g.Page, g.Located = s.positions.page, s.positions.located
	g.RingColor = colors[s.plan.FirstCase]
	for v := range g.Areas {
		mostlySusceptible := s.cityCounts(v)[s.plan.Susceptible] > s.people(v)/2
		g.Colors = append(g.Colors, s.cityColor(v, colors))
		g.Ringed = append(g.Ringed, s.infected(v) >= 1 && mostlySusceptible)
	}
	f.Pictures = []Picture{{Graph: &g}}
	return nil
}

// cityColor is the mean color of a city's people, with all the infected in one color. A few infected hardly show in
// that mean, so their color is laid over it, with an opacity that grows with the logarithm of their number and is
// full at about a tenth of the city.
func (s *citiesSource) cityColor(v int, colors []color.RGBA) color.RGBA {
	infectedColor := colors[s.plan.FirstCase]
	people := s.people(v)
	var red, green, blue float64
	for c, count := range s.cityCounts(v) {
		own := colors[c]
		if slices.Contains(s.plan.Infected, c) {
			own = infectedColor
		}
		share := count / people
		red += share * float64(own.R)
		green += share * float64(own.G)
		blue += share * float64(own.B)
	}
	mean := color.RGBA{R: uint8(red), G: uint8(green), B: uint8(blue), A: 0xFF}
	logShare := math.Log1p(s.infected(v)) / math.Log(people/10+2)
	opacity := min(logShare*logShare*logShare, 1)
	return palette.Blend(mean, infectedColor, int(256*opacity), 256)
}

func (s *citiesSource) describe(at Site) (string, error) {
	return "city " + s.plan.Graph.Names.Label(at.X) + ":" + listCompartments(s.plan, s.cityCounts(at.X)), nil
}

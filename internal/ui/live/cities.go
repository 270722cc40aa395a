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

// cities is the source of every model of a metapopulation.
type cities struct {
	*single
	base   Graph
	places *places
	state  engine.State
}

func newCities(s *single, at *places) (*cities, error) {
	c := &cities{single: s, places: at, base: Graph{Adjacency: s.plan.Graph.Adjacency}}
	if err := s.Read(&c.state); err != nil {
		s.Close()
		return nil, err
	}
	var first []int
	for v, people := range s.plan.Cities.People {
		c.base.Areas = append(c.base.Areas, people/float64(s.plan.Population))
		if c.infected(v) > 0 {
			first = append(first, v)
		}
	}
	if len(first) == 0 || len(first) > 20 {
		first = []int{floats.MaxIdx(s.plan.Cities.People)}
	}
	tree := s.plan.Graph.EffectiveTree(first...)
	x, y := tree.Radial()
	reach := max(floats.Norm(x, math.Inf(1)), floats.Norm(y, math.Inf(1)), 1)
	c.base.Radial = layout.Fit(append(x, -reach, reach), append(y, -reach, reach))
	c.base.Parents = tree.Parents // about the source
	c.base.Radial.Points = c.base.Radial.Points[:len(x)]
	return c, nil
}

// row returns the counts of a city, as of the last frame.
func (s *cities) row(v int) []float64 {
	return s.state.Counts[v*len(s.plan.Columns):][:len(s.plan.Compartments)]
}

func (s *cities) infected(v int) float64 { return plan.Sum(s.row(v), s.plan.Infected) }

// show mixes the colors of a city's people. A few infected hardly show in that, so their color is laid over
// it by the logarithm of their number.
func (s *cities) show(f *Frame) error {
	if err := s.Read(&s.state); err != nil {
		return err
	}
	g, colors := s.base, palette.Compartments(s.plan.Compartments)
	g.Page = s.places.page
	for v := range g.Areas {
		var mixed [3]float64
		people := max(floats.Sum(s.row(v)), 2)
		for c, count := range s.row(v) {
			if slices.Contains(s.plan.Infected, c) {
				c = s.plan.FirstCase
			}
			floats.AddScaled(mixed[:], count/people, []float64{float64(colors[c].R), float64(colors[c].G), float64(colors[c].B)})
		}
		heat := min(math.Pow(math.Log1p(s.infected(v))/math.Log(people/10+2), 3), 1)
		g.Colors = append(g.Colors, palette.Blend(color.RGBA{uint8(mixed[0]), uint8(mixed[1]), uint8(mixed[2]), 0xFF}, colors[s.plan.FirstCase], int(256*heat), 256))
		g.Ringed = append(g.Ringed, s.infected(v) >= 1 && s.row(v)[s.plan.Susceptible] > people/2)
	}
	g.RingColor = colors[s.plan.FirstCase]
	f.Pictures = []Picture{{Graph: &g}}
	return nil
}

func (s *cities) describe(at Place) (string, error) {
	return "city " + s.plan.Graph.Names.Label(at.X) + ":" + listShares(s.plan, func(c int) float64 { return s.row(at.X)[c] }), nil
}

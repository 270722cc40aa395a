package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/numeric/random"
)

// planCityStart reads the keys source and init. If init names no cases, each source gets one.
func (p *Plan) planCityStart() error {
	s, c := p.Scenario, p.Cities
	for _, source := range s.Sources {
		v, err := p.Graph.Find(source)
		if err != nil {
			return fault.Place(s.Origin("source"), err)
		}
		if slices.Contains(c.Sources, v) {
			return p.Errorf("source", "%s is given twice", source)
		}
		c.Sources = append(c.Sources, v)
	}
	firstCases := 0
	if !p.initNames(p.Cases) {
		firstCases = max(len(c.Sources), 1)
		c.anywhere = len(c.Sources) == 0
	}
	if err := p.planMixing(firstCases); err != nil {
		return err
	}
	return p.checkRoomInSources()
}

// checkRoomInSources refuses a source that could be given more first cases than it has people.
func (p *Plan) checkRoomInSources() error {
	c := p.Cities
	for _, v := range c.Sources {
		most := 0.0
		for _, compartment := range p.Cases {
			most += math.Ceil(p.Mixing.Start[compartment] / float64(len(c.Sources)))
		}
		if most > c.People[v] {
			return p.Infeasiblef("init", "%.0f first cases are more than the %.0f people of %s", most, c.People[v], p.Graph.Names.Label(v))
		}
	}
	return nil
}

// StartCities returns the counts of a run at time 0, a row of some width for each city.
//
// The sources, if there are any, share the first cases equally. Each other compartment is then shared in proportion to
// the people whom the cities have left, and whoever remains is susceptible.
func (p *Plan) StartCities(run, width int) []float64 {
	draws := p.Stream(run).Sequence(0, random.Seeding)
	counts := make([]float64, len(p.Cities.People)*width)
	left := slices.Clone(p.Cities.People)
	place := func(compartment int, weights []float64) {
		for v, share := range p.shareOut(p.Mixing.Start[compartment], weights, &draws) {
			people := min(share, left[v])
			counts[v*width+compartment] = people
			left[v] -= people
		}
	}

	placed := []int{p.Susceptible}
	if sources := p.Cities.sourceWeights(&draws); sources != nil {
		for _, compartment := range p.Cases {
			if compartment != p.Susceptible {
				place(compartment, sources)
			}
		}
		placed = append(placed, p.Cases...)
	}
	for compartment := range p.Mixing.Start {
		if !slices.Contains(placed, compartment) {
			place(compartment, left)
		}
	}
	for v, people := range left {
		counts[v*width+p.Susceptible] = people
	}
	return counts
}

// sourceWeights returns 1 for each city in which the first cases of a run start, and 0 for the others. It returns nil
// if no city is singled out.
func (c *Cities) sourceWeights(draws *random.Sequence) []float64 {
	sources := c.Sources
	if c.anywhere {
		sources = []int{draws.Below(len(c.People))}
	}
	if sources == nil {
		return nil
	}
	weights := make([]float64, len(c.People))
	for _, v := range sources {
		weights[v] = 1
	}
	return weights
}

// shareOut divides some people among the cities, in proportion to weights. Equations take the exact shares, and a
// stochastic model takes whole ones, by systematic sampling.
func (p *Plan) shareOut(total float64, weights []float64, draws *random.Sequence) []float64 {
	if !p.Deterministic {
		return apportion(total, weights, draws.Float())
	}
	shares := make([]float64, len(weights))
	sum := floats.Sum(weights)
	if sum == 0 {
		return shares
	}
	for v, weight := range weights {
		shares[v] = total * weight / sum
	}
	return shares
}

package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// Cities are the nodes of a graph, each a population that mixes freely.
type Cities struct {
	People []float64 // at the start, in whole numbers
	// Rates has, for each entry of the graph's Neighbors, the rate at which one person takes that link.
	// Leaving has their sum for each city.
	Rates, Leaving []float64
	// Travels says, for each compartment, whether its members do.
	Travels []bool
	// Sources share the first cases. With none, those are spread like everyone else, or if there is only
	// the default one, it is in a random city.
	Sources []int

	// anywhere says that the one first case is in a random city.
	anywhere bool
}

// PlanCities opens a graph of cities, and plans their people, their travel and how they start.
func (p *Plan) PlanCities() error {
	p.Cities = &Cities{}
	for _, step := range []func() error{p.OpenGraph, p.planCityPeople, p.planTraffic, p.planCityStart, p.PlanPaints} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (p *Plan) planCityPeople() (err error) {
	s, g, c := p.Scenario, p.Graph, p.Cities
	if err := g.Names.CheckWeights(); err != nil {
		return err
	}
	if s.Weights == "file" && !g.weighted {
		return p.LacksWeights()
	}
	attribute := cmp.Or(s.PopulationAttr, g.Names.Attribute("population", "pop"))
	switch {
	case attribute != "" && s.Population != 0:
		return p.Ignoredf("population", "the cities have populations of their own, in the attribute %s", attribute)
	case attribute != "":
		if c.People, err = g.Names.Numbers(attribute, s.Decimal); err != nil {
			return fault.Place(s.Origin("population-attr"), err)
		}
	case s.Population == 0:
		return p.Errorf("population", "missing: give everyone's number, or the cities' own with --population-attr")
	default:
		p.shareByTraffic()
	}
	for v, people := range c.People {
		c.People[v] = math.Round(people)
		if c.People[v] >= 1 {
			continue
		}
		if attribute == "" {
			return p.Errorf("population", "the city %s has no people, as they go by traffic; give more people, or populations with --population-attr", g.Names.Label(v))
		}
		if err := g.Names.CheckRow(v); err != nil {
			return fault.New("the city %s has no people: %v", g.Names.Label(v), err)
		}
		return fault.At(cmp.Or(s.NodeTable, s.Graph), "the city %s has no people: its %s is %q", g.Names.Label(v), attribute, g.Names.Attributes[g.Names.Attribute(attribute)][v])
	}
	everyone := floats.Sum(c.People)
	if everyone > model.MaxPopulation {
		return fault.At(cmp.Or(s.NodeTable, s.Graph), "%.0f people are past the limit of %d", everyone, model.MaxPopulation)
	}
	p.Population = int(everyone)
	p.Setting = fmt.Sprintf("on %s (%s, %s people)", GraphName(s.Graph), text.Count(g.Nodes(), "node"), text.Grouped(int64(everyone)))
	return nil
}

// shareByTraffic gives each city people in proportion to its traffic, in and out. Real tables have airports
// with next to none, which get one person from the largest city.
func (p *Plan) shareByTraffic() {
	g := p.Graph
	traffic := make([]float64, g.Nodes())
	people := make([]float64, g.Nodes())
	for v := range traffic {
		for i := g.Starts[v]; i < g.Starts[v+1]; i++ {
			traffic[v] += g.Weights[i]
			traffic[g.Neighbors[i]] += g.Weights[i]
		}
	}
	apportion(float64(p.Scenario.Population), traffic, 0.5, func(v int, share float64) { people[v] = share })
	largest, raised := floats.MaxIdx(people), 0
	for v := range people {
		if people[v] == 0 && g.linked[v] && people[largest] > 1 {
			people[v], people[largest], raised = 1, people[largest]-1, raised+1
		}
	}
	p.Cities.People = people
	if raised > 0 {
		p.Notes = append(p.Notes, text.Count(raised, "node")+" with next to no traffic got one person each")
	}
}

// apportion shares a whole number out in whole numbers, each less than 1 from its due. With a uniform
// offset from 0 to 1, each is its due on average.
func apportion(total float64, weights []float64, offset float64, give func(i int, share float64)) {
	var sum, passed, given float64
	for _, weight := range weights {
		sum += weight
	}
	for i := 0; i < len(weights) && sum > 0; i++ {
		passed += weights[i]
		due := min(math.Floor(passed/sum*total+offset), total)
		give(i, due-given)
		given = due
	}
}

func (p *Plan) planTraffic() error {
	g, c, scale := p.Graph, p.Cities, 1.0
	if share := p.Scenario.TravelShare; share != nil && *share == 0 {
		scale = 0
	} else if share != nil {
		scale = *share * float64(p.Population) / floats.Sum(g.Weights)
		if math.IsInf(scale, 0) {
			return p.Errorf("travel-share", "there is no traffic to rescale")
		}
	}
	c.Rates, c.Leaving = make([]float64, len(g.Weights)), make([]float64, g.Nodes())
	for v, people := range c.People {
		for i := g.Starts[v]; i < g.Starts[v+1]; i++ {
			c.Rates[i] = scale * g.Weights[i] / people
			c.Leaving[v] += c.Rates[i]
		}
	}
	for _, name := range p.Compartments {
		c.Travels = append(c.Travels, !slices.Contains(p.Disease.Definition.Stationary, name))
	}
	return nil
}

func (p *Plan) planCityStart() error {
	s, c := p.Scenario, p.Cities
	for _, source := range s.Sources {
		v, err := p.Graph.Names.Find(source)
		if err != nil {
			return fault.Place(s.Origin("source"), err)
		}
		if slices.Contains(c.Sources, v) {
			return p.Errorf("source", "%s is given twice", source)
		}
		c.Sources = append(c.Sources, v)
	}
	first := 0
	if !p.initNames(p.Cases) {
		first, c.anywhere = max(len(c.Sources), 1), len(c.Sources) == 0
	}
	if err := p.planMixing(first); err != nil {
		return err
	}
	for _, v := range c.Sources {
		each := 0.0
		for _, compartment := range p.Cases {
			each += math.Ceil(p.Mixing.Start[compartment] / float64(len(c.Sources)))
		}
		if each > c.People[v] {
			return p.Errorf("init", "%.0f first cases are more than the %.0f people of %s", each, c.People[v], p.Graph.Names.Label(v))
		}
	}
	return nil
}

// StartCities returns the counts of a run at time 0, a row of some width for each city.
func (p *Plan) StartCities(run, width int) []float64 {
	c := p.Cities
	susceptible := p.Susceptible
	draws := p.Stream(run).Sequence(0, random.Seeding)
	counts := make([]float64, len(c.People)*width)
	free := slices.Clone(c.People)
	chosen := make([]float64, len(c.People))
	for _, v := range c.Sources {
		chosen[v] = 1
	}
	if c.anywhere {
		chosen[draws.Below(len(chosen))] = 1
	}
	for _, inSources := range []bool{true, false} {
		for compartment, total := range p.Mixing.Start {
			weights := slices.Clone(free)
			goesThere := slices.Contains(p.Cases, compartment) && (c.anywhere || c.Sources != nil)
			if goesThere != inSources || compartment == susceptible {
				continue
			} else if inSources {
				weights = chosen
			}
			give := func(v int, people float64) {
				counts[v*width+compartment] = min(people, free[v])
				free[v] -= counts[v*width+compartment]
			}
			if !p.Deterministic {
				apportion(total, weights, draws.Float(), give)
				continue
			}
			for v, sum := 0, floats.Sum(weights); v < len(weights) && sum > 0; v++ {
				give(v, total*weights[v]/sum)
			}
		}
	}
	for v, people := range free {
		counts[v*width+susceptible] = people
	}
	return counts
}

// EffectiveTree returns the effective distances of the cities from the sources. It returns nil if there are no cities,
// or none was chosen as a source.
func (p *Plan) EffectiveTree() *network.Tree {
	if p.Structure != Metapopulation || p.Cities.Sources == nil {
		return nil
	}
	return p.Graph.EffectiveTree(p.Cities.Sources...)
}

// Arrivals returns the mean time at which each node of some totals was first reached, or NaN.
func (p *Plan) Arrivals(totals *ensemble.Totals) []float64 {
	var times []float64
	for _, node := range totals.Node {
		times = append(times, node.MeanTime()/p.TimeUnits())
	}
	return times
}

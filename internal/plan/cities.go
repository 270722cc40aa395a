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
	"github.com/epigpu/epigpu/model"
	"github.com/epigpu/epigpu/model/network"
)

// Cities are the nodes of a metapopulation, each a well-mixed population.
type Cities struct {
	// People has the population of each city at the start, in whole numbers.
	People []float64
	// Rates has, for each entry of the graph's Neighbors, the rate at which one person takes that link.
	// Leaving has their sum for each city.
	Rates, Leaving []float64
	// Travels says, for each compartment, whether its members do.
	Travels []bool
	// Sources are the cities that share the first cases. With none, the cases of the key init are spread in proportion
	// to population.
	Sources []int

	// Groups names the groups by which results are added up, if there are any. GroupOf has that of each city.
	Groups  []string
	GroupOf []int
	// anywhere says that the scenario gives neither sources nor cases, so that one case starts in a random city.
	anywhere bool
}

// PlanCities opens a graph of cities, and plans their people, their travel and how they start.
func (p *Plan) PlanCities() error {
	p.Cities = &Cities{}
	for _, step := range []func() error{p.OpenGraph, p.planCityPeople, p.planGroups, p.planTraffic, p.planCityStart, p.PlanPaints} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// planCityPeople takes the populations from an attribute of the nodes, or else shares out the key population.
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
		c.People, err = g.Names.Numbers(attribute, s.Decimal)
		if err != nil {
			return fault.Place(s.Origin("population-attr"), err)
		}
	case s.Population == 0:
		return p.Errorf("population", "missing: give everyone's number, or the cities' own with --population-attr")
	default:
		c.People = p.shareByTraffic()
	}
	for v, people := range c.People {
		c.People[v] = math.Round(people)
		if !(c.People[v] >= 1) { // This holds for NaN too.
			return p.emptyCityError(v, attribute)
		}
	}
	everyone := floats.Sum(c.People)
	if everyone > model.MaxPopulation {
		return fault.At(cmp.Or(s.NodeTable, s.Graph), "%.0f people are past the limit of %d", everyone, model.MaxPopulation)
	}
	p.Population = int(everyone)
	p.Setting = fmt.Sprintf("on %s (%s, %s people)", GraphName(s.Graph), text.Count(g.Nodes(), "node"), text.Grouped(int64(everyone)))
	return nil
}

// emptyCityError says why a city has no people. The attribute is empty if the populations go by traffic.
func (p *Plan) emptyCityError(city int, attribute string) error {
	s, names := p.Scenario, p.Graph.Names
	label := names.Label(city)
	if attribute == "" {
		return p.Errorf("population", "the city %s has no people, as they go by traffic; give more people, or populations with --population-attr", label)
	}
	if err := names.CheckRow(city); err != nil {
		return fault.New("the city %s has no people: %v", label, err)
	}
	stated := names.Attributes[names.Attribute(attribute)][city]
	return fault.At(cmp.Or(s.NodeTable, s.Graph), "the city %s has no people: its %s is %q", label, attribute, stated)
}

// shareByTraffic returns populations in proportion to the cities' traffic, in and out. Real tables have airports
// with next to none, which get one person from the largest city.
func (p *Plan) shareByTraffic() []float64 {
	g := p.Graph
	traffic := make([]float64, g.Nodes())
	for v := range traffic {
		for i := g.Starts[v]; i < g.Starts[v+1]; i++ {
			traffic[v] += g.Weights[i]
			traffic[g.Neighbors[i]] += g.Weights[i]
		}
	}
	people := apportion(float64(p.Scenario.Population), traffic, 0.5)
	largest := floats.MaxIdx(people)
	raised := 0
	for v := range people {
		if people[v] == 0 && g.linked[v] && people[largest] > 1 {
			people[v] = 1
			people[largest]--
			raised++
		}
	}
	if raised > 0 {
		p.Notef("%s with next to no traffic got one person each", text.Count(raised, "node"))
	}
	return people
}

// apportion divides a whole number into whole shares, in proportion to some weights. It adds an offset from 0 to 1 to
// the running sum of the exact shares, and rounds that down, so each share is off by less than 1. With a uniform
// offset this is systematic sampling, and each share is exact on average. If all weights are 0, so are all shares.
func apportion(total float64, weights []float64, offset float64) []float64 {
	shares := make([]float64, len(weights))
	// This adds in the order of the running sum, which therefore ends at exactly the same value.
	sum := 0.0
	for _, weight := range weights {
		sum += weight
	}
	if !(sum > 0) {
		return shares
	}
	var running, given float64
	for i, weight := range weights {
		running += weight
		due := min(math.Floor(running/sum*total+offset), total)
		shares[i] = due - given
		given = due
	}
	return shares
}

// trafficScale returns the factor on all traffic that makes the share of the key travel-share travel in a unit of time.
func (p *Plan) trafficScale() float64 {
	share := p.Scenario.TravelShare
	switch {
	case share == nil:
		return 1
	case *share == 0:
		return 0 // A graph with no traffic would make this 0/0.
	}
	return *share * float64(p.Population) / floats.Sum(p.Graph.Weights)
}

// planTraffic turns the weight of each link, which is its travelers in a unit of time, into a rate per person.
func (p *Plan) planTraffic() error {
	g, c := p.Graph, p.Cities
	scale := p.trafficScale()
	if math.IsInf(scale, 0) {
		return p.Errorf("travel-share", "there is no traffic to rescale")
	}
	c.Rates = make([]float64, len(g.Weights))
	c.Leaving = make([]float64, g.Nodes())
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

package plan

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/format/text"
)

// Mixing describes well-mixed people: one population, or all cities together.
type Mixing struct {
	// Start has the count of each compartment at time 0. Those are whole numbers unless the plan is Deterministic.
	Start []float64
	// Density says that transmission is density-dependent: the force of infection is beta * I, and not beta * I / N.
	Density bool
}

// PlanPeople plans a population that has no structure.
func (p *Plan) PlanPeople() error {
	p.Population = p.Scenario.Population
	if p.Population == 0 {
		return p.Errorf("population", "missing: %s needs the number of people", p.Scenario.Model)
	}
	p.Setting = "among " + text.Grouped(int64(p.Population)) + " people"
	if p.initNames(p.Cases) {
		return p.planMixing(0)
	}
	return p.planMixing(1)
}

// planMixing reads the key init, beside so many first cases. Equations take shares as they are given, not rounded.
func (p *Plan) planMixing(firstCases int) error {
	counts, err := p.startingCounts(firstCases)
	if err != nil {
		return err
	}
	counts[p.FirstCase] += firstCases
	start := make([]float64, len(counts))
	rest := float64(p.Population)
	for c, count := range counts {
		start[c] = float64(count)
		amount := p.Scenario.Init[p.Compartments[c]]
		if isShare(amount) && p.Deterministic {
			percent, _ := arithmetic.Float(strings.TrimSuffix(string(amount), "%")) // Its key has checked it.
			start[c] = percent * float64(p.Population) / 100
		}
		if c != p.Susceptible {
			rest -= start[c]
		}
	}
	start[p.Susceptible] = max(rest, 0)
	p.Mixing = Mixing{Start: start, Density: p.Scenario.Incidence == "density"}
	return nil
}

// WithFractionalPopulation returns a plan of equations for a number of people that need not be whole, and is within one of
// the plan's. A fit needs that to differentiate by the population. Starting shares stay shares, and counts stay counts.
func (p *Plan) WithFractionalPopulation(people float64) *Plan {
	edited := *p
	start := slices.Clone(p.Mixing.Start)
	start[p.Susceptible] = 0
	for c, name := range p.Compartments {
		if isShare(p.Scenario.Init[name]) {
			start[c] *= people / float64(p.Population)
		}
	}
	start[p.Susceptible] = max(people-floats.Sum(start), 0)
	edited.Mixing.Start = start
	return &edited
}

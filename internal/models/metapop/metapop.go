// Package metapop is any disease in a metapopulation: well-mixed cities, linked by travel. It is run as a
// chain-binomial model in time steps, or as differential equations.
package metapop

import (
	"cmp"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "metapop", Traits: traits, Build: build, FollowFirstRules: followFirstRules}

func traits(s *model.Scenario) plan.Traits {
	t := plan.Traits{Engine: "metapop", Structure: plan.Metapopulation, Pace: 10}
	if s.Deterministic {
		t.Engine = "ode"
		t.Deterministic = true
	}
	return t
}

// followFirstRules gives the keys that the first release lacked. It had none for the exits of the stochastic form,
// and did not record its default step.
func followFirstRules(s *model.Scenario) {
	if !s.Deterministic {
		s.Dt = cmp.Or(s.Dt, 1)
		s.Exits = cmp.Or(s.Exits, model.ExponentialExits)
	}
}

// A Rule says how people leave their compartments in a time step.
type Rule struct {
	plan.DefaultRule
	// Linear says that spontaneous exits have the probability r dt, and not 1 - exp(-r dt).
	Linear bool
}

// Of returns the rule of a plan of this model.
func Of(p *plan.Plan) *Rule { return p.Rule.(*Rule) }

func build(p *plan.Plan) error {
	s := p.Scenario
	rule := &Rule{}
	p.Rule = rule
	if s.NodeColumn != "" && s.NodeTable == "" {
		return p.Ignoredf("node-column", "there is no --node-table")
	}
	for _, step := range []func() error{p.PlanDisease, p.PlanCities, p.PlanTime} {
		if err := step(); err != nil {
			return err
		}
	}
	p.NoteOneWayFlows()
	if _, _, err := p.Graph.Names.Coordinates(s.Coordinates, s.Decimal); err != nil && s.Coordinates != nil {
		return fault.Place(s.Origin("coordinates"), err)
	}
	return rule.planSteps(p)
}

// atRisk is the share of runs with an outbreak from which a city is said to be at risk.
const atRisk = 0.2

// Describe implements plan.Rule. It lists the cities, and fits their arrival times to their effective distances.
func (*Rule) Describe(p *plan.Plan, totals *ensemble.Totals, r *model.Result) {
	if totals.Nodes == 0 {
		return
	}
	for v, node := range totals.Node {
		city := describeCity(p, node, totals.Runs)
		city.Node, city.Label = p.Graph.Names.ID(v), p.Graph.Names.Label(v)
		city.Population = int64(p.Cities.People[v])
		if totals.Cities {
			city.Cases = new(totals.Places.Cases[v] / float64(totals.Runs))
		}
		r.Cities = append(r.Cities, city)
	}
	r.CityGroups = describeGroups(p, totals, r.Cities)
	if tree := p.EffectiveTree(); tree != nil {
		r.Arrivals = tree.Fit(p.Arrivals(totals))
	}
}

// describeCity says how often and when so many runs reached a city or a group.
func describeCity(p *plan.Plan, node ensemble.Node, runs int64) model.City {
	city := model.City{Reached: node.Share(runs), Risk: float64(node.Outbreaks) / float64(runs)}
	city.AtRisk = city.Risk >= atRisk
	if node.Runs > 0 {
		city.ArrivalTime = new(node.MeanTime() / p.TimeUnits())
	}
	return city
}

func describeGroups(p *plan.Plan, totals *ensemble.Totals, cities []model.City) (groups []model.City) {
	if len(totals.Places.Groups) == 0 {
		return nil
	}
	for i, node := range totals.Places.Groups {
		group := describeCity(p, node, totals.Runs)
		group.Node, group.Label = p.Cities.Groups[i], p.Cities.Groups[i]
		group.Cases = new(0.0)
		groups = append(groups, group)
	}
	for v, city := range cities {
		group := &groups[p.Cities.GroupOf[v]]
		group.Population += city.Population
		*group.Cases += *city.Cases
	}
	return groups
}

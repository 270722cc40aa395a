// Package gh is the Greenberg-Hastings automaton, on a lattice or a graph. A susceptible cell beside an infectious one
// becomes infectious, and then goes through a fixed number of infectious and immune stages.
package gh

import (
	"cmp"

	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "gh", Traits: traits, Build: build}

// The compartments.
const (
	susceptible = iota
	infectious
	immune
)

func traits(s *model.Scenario) plan.Traits {
	t := plan.Traits{Engine: "gh", Structure: plan.Lattice, Stepped: true, FusesSteps: true}
	if s.Graph != "" {
		t = network.Traits()
	}
	t.Excitable = true
	return t
}

func build(p *plan.Plan) error {
	pattern, err := p.OpenPattern()
	if err != nil {
		return err
	}
	if err := adoptRule(p, pattern); err != nil {
		return err
	}
	s := p.Scenario
	s.InfectiousSteps = cmp.Or(s.InfectiousSteps, 5)
	s.ImmuneSteps = cmp.Or(s.ImmuneSteps, new(3))
	rule := &Rule{Infectious: s.InfectiousSteps, Immune: *s.ImmuneSteps}
	if rule.Last() >= planes.MaxStates {
		return p.Errorf("infectious-steps", "%d infectious and %d immune steps make %d states, past the limit of %d",
			rule.Infectious, rule.Immune, rule.Last()+1, planes.MaxStates)
	}
	p.Rule = rule
	p.Compartments = []string{"S", "I", "R"}
	p.Roles = plan.Roles{Susceptible: susceptible, FirstCase: infectious, Transmitting: []int{infectious}, Infected: []int{infectious}}
	for state := range rule.Last() + 1 {
		p.CompartmentOf = append(p.CompartmentOf, rule.compartment(state))
	}
	p.PlanLength(false)
	if p.OnGraph() {
		return rule.planGraph(p)
	}
	return rule.planLattice(p, pattern)
}

func (r *Rule) planLattice(p *plan.Plan, pattern *statefile.Pattern) error {
	if err := p.CheckNoGraphKeys(); err != nil {
		return err
	}
	if err := p.PlanCells(pattern, r.golly()); err != nil {
		return err
	}
	if s := p.Scenario; s.Soup || s.Load != "" {
		return nil
	}
	seeding, err := r.seeding(p)
	if err != nil {
		return err
	}
	return p.PlanStartingCells(seeding)
}

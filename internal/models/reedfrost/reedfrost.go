// Package reedfrost is the Reed-Frost chain-binomial model. In each generation, each susceptible is infected with the
// probability 1 - (1-p)^I, and the I old cases are removed. It is run by counts, or with a cell for each individual.
package reedfrost

import (
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "reedfrost", Traits: traits, Build: build}

// The compartments.
const (
	susceptible = iota
	infectious
	removed
)

const (
	// maxPeople keeps a count within 31 bits.
	maxPeople      = 2_000_000_000
	maxIndividuals = 1 << 30
	// maxChanges bounds the memory for sampling tables, of which each value of p has its own.
	maxChanges = 32
)

func traits(s *model.Scenario) plan.Traits {
	if s.Individuals {
		// An epidemic has only a few generations, so they are shown slowly.
		return plan.Traits{Engine: "reedfrost-individuals", Structure: plan.Lattice, Stepped: true, ExactFinalSize: true, Pace: 2}
	}
	return plan.Traits{Engine: "reedfrost", Structure: plan.WellMixed, Stepped: true, ExactFinalSize: true, BatchOnly: true, WatchedAsEnsemble: true}
}

func build(p *plan.Plan) error {
	err := p.UseDisease(&model.Disease{
		Name: "reedfrost", Compartments: []string{"S", "I", "R"}, Parameters: []string{"p"},
		Meanings:    map[string]string{"I": "infectious for one generation", "R": "recovered", "p": "the probability that a case infects a given susceptible"},
		Transitions: []model.Transition{{From: "S", To: "I", Rate: "p", By: map[string]string{"I": "1"}}, {From: "I", To: "R", Rate: "1"}},
	})
	if err != nil {
		return err
	}
	if err := p.PlanPeople(); err != nil {
		return err
	}
	if p.Population > maxPeople {
		return p.Errorf("population", "%d is past the limit of %d", p.Population, maxPeople)
	}
	p.Rule = &Rule{
		Susceptibles: int(p.Mixing.Start[susceptible]),
		Cases:        int(p.Mixing.Start[infectious]),
		Fast:         p.Scenario.Sampler == model.FastSampler,
	}
	if err := planForm(p); err != nil {
		return err
	}
	if err := p.PlanSteps(1); err != nil {
		return err
	}
	p.EndWithInfection() // nothing moves after the last case
	suggestFastSampler(p)
	return nil
}

func planForm(p *plan.Plan) error {
	s := p.Scenario
	switch {
	case s.Individuals && p.Population > maxIndividuals:
		return p.Errorf("population", "the limit is %d individuals; leave out %s for more", maxIndividuals, s.Origin("individuals"))
	case s.Individuals && s.Sampler != "":
		return p.Ignoredf("sampler", "%s makes a trial for each person, and draws no binomial numbers", s.Origin("individuals"))
	case s.Individuals:
		return p.PlanCellsOfPeople()
	case len(s.Changes) > maxChanges:
		return p.Errorf("change", "the counts form takes at most %d changes", maxChanges)
	case len(s.Paints) > 0:
		return p.Ignoredf("paint", "only individuals can be painted")
	}
	return nil
}

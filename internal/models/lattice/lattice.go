// Package lattice is any disease as a probabilistic cellular automaton. All cells are updated at once. A cell with n
// infectious neighbors is infected with the probability 1 - (1-beta)^n, and each other transition has its own.
package lattice

import (
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "lattice", Traits: traits, Build: build}

func traits(*model.Scenario) plan.Traits {
	return plan.Traits{Engine: "lattice", Structure: plan.Lattice, Stepped: true}
}

func build(p *plan.Plan) error {
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if err := p.PlanDiseaseCells(); err != nil {
		return err
	}
	return p.PlanSteps(p.Cells.Neighbors())
}

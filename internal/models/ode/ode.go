// Package ode is any disease in one well-mixed population, as ordinary differential equations under mass action.
package ode

import (
	"sync"

	"github.com/epigpu/epigpu/internal/engine/equations"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "ode", Traits: traits, Build: build}

func traits(*model.Scenario) plan.Traits {
	return plan.Traits{Engine: "ode", Structure: plan.WellMixed, Deterministic: true, MeanField: true}
}

func build(p *plan.Plan) error {
	p.Rule = &rule{}
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if err := p.PlanPeople(); err != nil {
		return err
	}
	return p.PlanTime()
}

type rule struct {
	plan.DefaultRule
	// The search for an equilibrium is slow, and each output asks for the result again. So the last one is kept.
	mutex       sync.Mutex
	solution    *ensemble.Solution
	equilibrium []float64
}

// Describe adds R0, and the equilibrium if the equations come to one.
func (rule *rule) Describe(p *plan.Plan, totals *ensemble.Totals, r *model.Result) {
	r.Threshold = p.Threshold(p.Mixing.Start, 1)
	if totals.Solution == nil {
		return
	}
	if equilibrium := rule.equilibriumAfter(p, totals.Solution); equilibrium != nil {
		r.Equilibrium = p.ByCompartment(equilibrium)
	}
}

func (rule *rule) equilibriumAfter(p *plan.Plan, solution *ensemble.Solution) []float64 {
	rule.mutex.Lock()
	defer rule.mutex.Unlock()
	if rule.solution != solution {
		rule.solution = solution
		rule.equilibrium = equations.Equilibrium(p, solution.Final[:len(p.Compartments)], 1)
	}
	return rule.equilibrium
}

package network

import (
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// TypicalProbability keeps a miniature busy: see plan.Plan.WithPhase.
const TypicalProbability = 0.3

// Miniature returns a plan of a few steps on a tiny graph, which has the kernels and the phase of a regime.
func Miniature(regime plan.Regime) (*plan.Plan, error) {
	const steps = 5
	p := regime.Plan
	given := p.Scenario
	s := &model.Scenario{
		Model: given.Model, Disease: given.Disease, Parameters: given.Parameters, Changes: given.Changes,
		InfectiousSteps: given.InfectiousSteps, ImmuneSteps: given.ImmuneSteps,
		Quarantine: given.Quarantine, QuarantineFactor: given.QuarantineFactor, QuarantineSteps: given.QuarantineSteps,
		QuarantineRenew: given.QuarantineRenew,
		Graph:           "er:n=90,m=150", Steps: given.Steps, Every: given.Every, Runs: given.Runs, Seed: new(int64(1)),
	}
	if p.Excitable {
		s.Soup = true
	} else {
		s.Init = map[string]model.Amount{p.Compartments[p.FirstCase]: "10%"}
	}
	if given.ImmunizeShare != nil {
		// The immunized may have a compartment of their own.
		s.Immunize, s.ImmunizeShare = "random", new(0.1)
	}
	planner := plan.Planner{Models: p.Planner.Models}
	miniature, err := planner.New(s)
	if err != nil {
		return nil, err
	}
	return miniature.WithPhase(regime.Phase, TypicalProbability, steps), nil
}

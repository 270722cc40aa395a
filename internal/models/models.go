// Package models is the table of all models. Each model has a package of its own below this one, which says what the
// model can do and how its scenario becomes a plan.
package models

import (
	"github.com/epigpu/epigpu/internal/models/contact"
	"github.com/epigpu/epigpu/internal/models/diffusion"
	"github.com/epigpu/epigpu/internal/models/gh"
	"github.com/epigpu/epigpu/internal/models/lattice"
	"github.com/epigpu/epigpu/internal/models/metapop"
	"github.com/epigpu/epigpu/internal/models/mixed"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/models/ode"
	"github.com/epigpu/epigpu/internal/models/reedfrost"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

var all = []plan.Model{
	gh.Model,
	lattice.Model,
	reedfrost.Model,
	network.Model,
	contact.Model,
	mixed.Model,
	ode.Model,
	diffusion.Model,
	metapop.Model,
}

// NewPlanner returns a planner that knows all the models, and has opened no graph.
func NewPlanner() *plan.Planner { return &plan.Planner{Models: all} }

// Plan makes the plan of a scenario, which it leaves as it is.
func Plan(s *model.Scenario) (*plan.Plan, error) { return NewPlanner().New(s) }

// Parse makes a plan from a model's name and KEY=VALUE words, as Planner.Parse does.
func Parse(words string, more ...string) (*plan.Plan, error) {
	return NewPlanner().Parse(words, more...)
}

// Traits says what the model of a scenario can do, before there is a plan. The model must be a known one.
func Traits(s *model.Scenario) plan.Traits { return NewPlanner().Model(s).Traits(s) }

// DrawSeed returns a new seed for a scenario of a known model.
func DrawSeed(s *model.Scenario) int64 { return NewPlanner().DrawSeed(s) }

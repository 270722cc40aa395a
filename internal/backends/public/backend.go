// Package public adapts the internal back ends to model.Backend and model.Simulation, the interfaces that other modules use.
package public

import (
	"context"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/run"
	"github.com/epigpu/epigpu/model"
)

// Publish returns the public form of a back end.
func Publish(b engine.Backend) model.Backend { return backend{b} }

// Of is the inverse of Publish.
func Of(b model.Backend) engine.Backend { return b.(backend).Backend }

// A backend implements model.Backend.
type backend struct{ engine.Backend }

// plan makes the plan of a scenario, and refuses a model that the back end does not run.
func (b backend) plan(ctx context.Context, s *model.Scenario) (*plan.Plan, error) {
	planner := models.NewPlanner()
	planner.Context = ctx
	p, err := planner.New(s)
	if err != nil {
		return nil, err
	}
	m, _ := model.Describe(s.Model) // the plan has checked its name
	if !slices.Contains(m.Backends, b.Name()) {
		return nil, fault.New("%s does not run on %s", m.Name, b.Name())
	}
	return p, nil
}

// Run implements model.Backend.
func (b backend) Run(ctx context.Context, s *model.Scenario) (*model.Result, error) {
	p, err := b.plan(ctx, s)
	if err != nil {
		return nil, err
	}
	session, err := run.Whole(ctx, b.Backend, p, false)
	if err != nil {
		return nil, err
	}
	return session.Result(), nil
}

// Open implements model.Backend.
func (b backend) Open(s *model.Scenario) (model.Simulation, error) {
	p, err := b.plan(context.Background(), s)
	if err != nil {
		return nil, err
	}
	if p.BatchOnly {
		return nil, fault.New("the counts form of %s has no single run to step; use Run, or set Individuals", s.Model)
	}
	p = p.WithRuns(1)
	schema := p.SummarySchema()
	single, err := b.NewRun(p, schema)
	if err != nil {
		return nil, err
	}
	if err := single.Start(0, ensemble.New(schema)); err != nil {
		single.Close()
		return nil, err
	}
	return &simulation{steering: plan.Steer(p), schema: schema, run: single}, nil
}

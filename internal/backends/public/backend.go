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

// Check refuses a scenario that is nil or of no known model, and a back end that is nil or does not run that model.
func Check(b model.Backend, s *model.Scenario) error {
	if b == nil || s == nil {
		return fault.New("the back end or the scenario is nil")
	}
	m, err := model.Describe(s.Model)
	if err == nil && !slices.Contains(m.Backends, b.Name()) {
		return fault.New("%s does not run on %s", m.Name, b.Name())
	}
	return err
}

func (b backend) plan(ctx context.Context, s *model.Scenario) (*plan.Plan, error) {
	if err := Check(b, s); err != nil {
		return nil, err
	}
	planner := models.NewPlanner()
	planner.Context = ctx
	return planner.New(s)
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
	opened, err := Open(b.Backend, p)
	if err != nil {
		return nil, err
	}
	return opened, nil
}

// Open sets up the first run of a plan at time 0.
func Open(b engine.Backend, p *plan.Plan) (*Simulation, error) {
	if p.BatchOnly {
		return nil, fault.New("the counts form of %s has no single run to step; run it whole, or set individuals", p.Scenario.Model)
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
	return &Simulation{steering: plan.Steer(p), schema: schema, run: single}, nil
}

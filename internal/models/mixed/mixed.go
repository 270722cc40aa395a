// Package mixed is any disease in one well-mixed population, as a continuous-time Markov chain.
package mixed

import (
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "mixed", Traits: traits, Build: build}

func traits(s *model.Scenario) plan.Traits {
	return plan.Traits{Engine: "mixed", Structure: plan.WellMixed, WatchedAsEnsemble: s.Runs != 1}
}

func build(p *plan.Plan) error {
	p.Rule = rule{}
	if err := p.PlanDisease(); err != nil {
		return err
	}
	if err := p.PlanPeople(); err != nil {
		return err
	}
	return p.PlanTime()
}

type rule struct{ plan.DefaultRule }

// Describe adds R0, and the probability of extinction.
func (rule) Describe(p *plan.Plan, totals *ensemble.Totals, r *model.Result) {
	r.Threshold = p.Threshold(p.Mixing.Start, 1)
	share, interval := ensemble.Wilson(totals.Runs-totals.StillGoing, totals.Runs, r.Confidence)
	r.Extinction = &model.Chance{Share: share, CI: interval}
}

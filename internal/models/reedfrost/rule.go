package reedfrost

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/numeric/binomial"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Rule says how the epidemic starts, and how its generations are drawn.
type Rule struct {
	plan.DefaultRule
	Susceptibles, Cases int
	// Fast chooses the fast binomial sampler over the original one.
	Fast bool
}

// Of returns the rule of a plan of this model.
func Of(p *plan.Plan) *Rule { return p.Rule.(*Rule) }

// P returns the probability that one case infects one susceptible, in a phase.
func P(phase *plan.Phase) fixed.Probability { return phase.Thresholds.Transitions[0] }

// SetTally fills in the tally of a generation that made so many cases, given the counts before it.
func SetTally(t *engine.Tally, before []int64, cases int64) {
	// The counts before may be the tally's own, so all are read before any is written.
	left := before[susceptible] - cases
	gone := before[removed] + before[infectious]
	t.Counts[susceptible] = left
	t.Counts[infectious] = cases
	t.Counts[removed] = gone
	t.Infections = cases
}

// Sliders implements plan.Rule. That of p goes up to an R0 of 8.
func (r *Rule) Sliders(p *plan.Plan, time float64) []plan.Slider {
	sliders := r.DefaultRule.Sliders(p, time)
	sliders[0].Most = min(max(8/float64(p.Population), p.Scenario.Parameters["p"]), 1)
	return sliders
}

// Matching implements plan.Rule.
func (*Rule) Matching(p *plan.Plan) (plan.Matching, error) {
	return plan.Matching{Rates: p, Contacts: float64(p.Population), Words: "sir, with beta N p and gamma 1"}, nil
}

// Describe implements plan.Rule. The threshold is S0 p.
func (r *Rule) Describe(p *plan.Plan, _ *ensemble.Totals, result *model.Result) {
	result.RStart = new(float64(r.Susceptibles) * p.Scenario.Parameters["p"])
}

// Exact implements plan.Rule.
func (r *Rule) Exact(p *plan.Plan) (plan.ExactSolver, error) {
	const quickSusceptibles = 1200
	s := p.Scenario
	switch {
	case s.Steps != nil || len(s.Changes) > 0 || len(s.Paints) > 0:
		return plan.ExactSolver{}, fault.New("the exact law is for runs that go to their end, with no change or paint")
	case r.Susceptibles > binomial.MaxExact:
		return plan.ExactSolver{}, fault.New("the limit is %d susceptibles, and here are %d", binomial.MaxExact, r.Susceptibles)
	}
	solve := func(ctx context.Context) (*model.Law, error) { return r.finalSizes(ctx, p) }
	return plan.ExactSolver{Solve: solve, Quick: r.Susceptibles <= quickSusceptibles}, nil
}

func (r *Rule) finalSizes(ctx context.Context, p *plan.Plan) (*model.Law, error) {
	probabilities, err := binomial.FinalSizes(ctx, r.Susceptibles, r.Cases, p.Scenario.Parameters["p"])
	if err != nil {
		return nil, err
	}
	distribution := &model.Law{Least: r.Cases, Chances: probabilities}
	sizes := make([]float64, len(probabilities))
	for k, probability := range probabilities {
		size := distribution.Least + k
		sizes[k] = float64(size)
		if int64(size) >= p.Major {
			distribution.Major += probability
		}
	}
	distribution.Mean = stat.Mean(sizes, probabilities)
	distribution.SD = math.Sqrt(stat.MomentAbout(2, sizes, distribution.Mean, probabilities))
	return distribution, nil
}

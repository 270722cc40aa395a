// Package contact is any disease on a weighted graph, in continuous time. The two ends of an edge meet as a Poisson
// process, at the edge's weight, and a meeting transmits with the probability beta. Sojourn times can have any of
// several distributions, so the process need not be Markovian.
package contact

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// Model is the row of the table of models.
var Model = plan.Model{Name: "contact", Traits: traits, Build: build}

func traits(s *model.Scenario) plan.Traits {
	t := plan.Traits{Engine: "contact", Structure: plan.Network, ListsInfections: true, AgreesInDistribution: true, RunsCompared: 2000, Pace: 10}
	if s.Method == "stepwise" {
		t.Engine = "contact-stepwise"
		t.AgreesInDistribution = false
	}
	return t
}

// A Rule says how people meet, and how long they stay in a compartment.
type Rule struct {
	plan.DefaultRule
	// The rate of meeting over entry i of the graph's Neighbors is Scale, times Weights[i] if there are any.
	Scale   float64
	Weights []float64
	// Shuffled permutes the weights anew for each run, and Exponential draws them.
	Shuffled, Exponential bool
	// EdgeOf gives the number of the edge for each entry of Neighbors. It is there if weights are drawn for each run,
	// and in the stepwise scheme.
	EdgeOf []uint32
	// Sojourns has the distribution of each compartment's sojourn time.
	Sojourns []Sojourn
	// TimeStep is that of the stepwise scheme, or 0 for events.
	TimeStep float64
}

// Of returns the rule of a plan of this model.
func Of(p *plan.Plan) *Rule { return p.Rule.(*Rule) }

func build(p *plan.Plan) error {
	rule := &Rule{Scale: 1}
	p.Rule = rule
	for _, step := range []func() error{p.PlanDisease, p.PlanDiseaseNodes, p.PlanTime} {
		if err := step(); err != nil {
			return err
		}
	}
	s := p.Scenario
	switch {
	case s.Method == "stepwise":
		return rule.planStepwise(p)
	case s.Dt != 0:
		return p.Ignoredf("dt", "only the stepwise method has a tick")
	}
	return cmp.Or(rule.planWeights(p), rule.planSojourns(p))
}

// CheckRates implements plan.Rule. The value of an infection is a probability.
func (r *Rule) CheckRates(p *plan.Plan) error {
	if err := r.checkStepwise(p); err != nil {
		return err
	}
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		for j, t := range p.Disease.Transitions {
			if value := phase.Values[j]; value > 1 && t.Cause != plan.Spontaneous {
				return p.ValueError(phase, t, "%s is %v, but the chance that a meeting transmits is at most 1; "+
					"for a higher rate, let people meet more often with --mean-weight", p.DescribeTransition(t), value)
			}
		}
	}
	return nil
}

// Sliders implements plan.Rule. That of beta is for a probability.
func (r *Rule) Sliders(p *plan.Plan, time float64) []plan.Slider {
	sliders := r.DefaultRule.Sliders(p, time)
	for i := range sliders {
		if sliders[i].Key == "beta" {
			sliders[i].Most = max(1, p.Scenario.Parameters["beta"])
		}
	}
	return sliders
}

// Matching implements plan.Rule.
func (r *Rule) Matching(p *plan.Plan) (plan.Matching, error) {
	if r.TimeStep != 0 {
		return plan.Matching{}, fault.New("the stepwise scheme has no rates to match")
	}
	meetings := p.MeanDegree() * r.Scale
	if r.Weights != nil {
		meetings = r.Scale * floats.Sum(r.Weights) / float64(p.Population)
	}
	words := "the same rates, with beta times the " + text.Rounded(meetings) + " meetings that a node has in a unit of time"
	return plan.Matching{Rates: p, Contacts: meetings, Words: words}, nil
}

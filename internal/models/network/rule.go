package network

import (
	"cmp"
	"slices"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
)

// A Rule is that of a model that goes in steps on a graph.
//
// A node's neighbors are taken in segments of SegmentLength. An infection is tried once for each segment and each
// binary digit of the number of infectious neighbors in it: digit j stands for 2^j neighbors. So the probability is
// 1 - (1-beta)^n in all, 32 runs can be tried at once, and no hub is too much for one invocation of a shader.
type Rule struct {
	plan.DefaultRule
	Segmentation
	// Quarantine is nil if there is none.
	Quarantine *Quarantine

	// loadWeights are those of the infectious, the enclosed and the quarantined, in plan.LoadScale.
	loadWeights [3]int64
	// caseCost is what each case adds to the cost.
	caseCost float64
	// stages, if set, takes the place of the plan's disease.
	stages *plan.Disease
}

// A Runnable is the rule of any model that this package's engines can run.
type Runnable interface{ NetworkRule() *Rule }

// NetworkRule implements Runnable.
func (r *Rule) NetworkRule() *Rule { return r }

// Of returns the rule of a plan that this package's engines run.
func Of(p *plan.Plan) *Rule { return p.Rule.(Runnable).NetworkRule() }

// RuleOfStages returns the rule of a model whose compartments have several stages. Those are the compartments of a
// disease of their own, in which each stage but the first leads to the next for certain.
func RuleOfStages(p *plan.Plan, stages *plan.Disease) *Rule {
	return &Rule{Segmentation: segmentation.Of(p.Graph), stages: stages}
}

// Disease returns the disease whose compartments are the states of a plan's nodes.
func Disease(p *plan.Plan) *plan.Disease { return cmp.Or(Of(p).stages, p.Disease) }

// Draw returns the first random draw for a round's trial. A spontaneous one has digit 0.
func Draw(round, digit int) random.Purpose { return plan.Draw(round*SegmentDigits + digit) }

// Exposure returns the probability of the trial of an infection for one digit, outside quarantine and in it.
func (r *Rule) Exposure(phase *plan.Phase, transition, digit int) (free, quarantined fixed.Probability) {
	each := phase.Thresholds.Transitions[transition]
	if q := r.Quarantine; q != nil {
		quarantined = each.Times(q.Leakage).AtLeastOnce(1 << digit)
	}
	return each.AtLeastOnce(1 << digit), quarantined
}

// ActiveStates returns those in which a node needs a visit in every step: they transmit, or have a spontaneous exit.
func ActiveStates(p *plan.Plan) []int {
	d := Disease(p)
	active := slices.Concat(p.StatesIn(p.Transmitting), slices.Concat(d.Causes...))
	for _, t := range d.Transitions {
		if t.Cause == plan.Spontaneous {
			active = append(active, t.From)
		}
	}
	return active
}

// Aging returns the stages that lead to the next of their own compartment. An engine moves them all at once, by
// adding 1. It also returns the other states that can be left.
func Aging(p *plan.Plan) (aging StateSet, others []int) {
	hasStages := Of(p).stages != nil
	var stages []int
	for state, exits := range Disease(p).Exits {
		next := (state + 1) % len(p.CompartmentOf)
		switch {
		case hasStages && p.CompartmentOf[state] == p.CompartmentOf[next]:
			stages = append(stages, state)
		case len(exits) > 0:
			others = append(others, state)
		}
	}
	return SetOf(stages...), others
}

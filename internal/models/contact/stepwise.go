package contact

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// planStepwise plans the scheme that makes one infection or one recovery in each time step.
func (r *Rule) planStepwise(p *plan.Plan) error {
	s, d := p.Scenario, p.Disease
	switch {
	case len(d.Transitions) != 2 || d.Transitions[0].To != d.Transitions[1].From || d.Transitions[1].Cause != plan.Spontaneous ||
		!slices.Equal(p.Infected, []int{d.Transitions[0].To}):
		return p.Errorf("method", "the stepwise scheme is for sis and sir")
	case s.Weights != "":
		return p.Ignoredf("weights", "the stepwise scheme ignores weights")
	case s.MeanWeight != 0:
		return p.Ignoredf("mean-weight", "the stepwise scheme ignores weights")
	case len(s.Durations) > 0:
		return p.Ignoredf("duration", "the stepwise scheme has no stays")
	}
	r.TimeStep = cmp.Or(s.Dt, 1/d.Phases[0].Values[1])
	if math.IsInf(r.TimeStep, 0) {
		return p.Errorf("dt", "missing: with no recovery there is no default tick")
	}
	if err := r.checkStepwise(p); err != nil {
		return err
	}
	if s.Every == 0 && p.UntilEnd { // a step moves one person, so a run takes about as many as there are
		p.Continuous.Interval = r.TimeStep * float64(p.Population/200+1)
	}
	r.EdgeOf = edgeNumbers.Of(p.Graph)
	return nil
}

// checkStepwise refuses a probability of recovery above 1.
func (r *Rule) checkStepwise(p *plan.Plan) error {
	if r.TimeStep == 0 {
		return nil
	}
	d := p.Disease
	for i := range d.Phases {
		if phase := &d.Phases[i]; phase.Values[1] > 1 {
			return p.ValueError(phase, d.Transitions[1], "in the stepwise scheme %s is a probability, at most 1", d.Transitions[1].Text)
		}
	}
	return nil
}

package contact

import (
	"cmp"
	"math"
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// These are the indices of the two transitions that the stepwise scheme knows.
const (
	infection = iota
	recovery
)

// planStepwise plans the traditional scheme with at most one event in each time step. A random infectious node recovers
// with the probability gamma. If it does not, a random edge from a susceptible node to an infectious one transmits with
// the probability beta. The scheme is there for contrast: its clock is not that of the process in continuous time.
func (r *Rule) planStepwise(p *plan.Plan) error {
	s := p.Scenario
	switch {
	case !isSISOrSIR(p):
		return p.Errorf("method", "the stepwise scheme is for sis and sir")
	case s.Weights != "":
		return p.Ignoredf("weights", "the stepwise scheme ignores weights")
	case s.MeanWeight != 0:
		return p.Ignoredf("mean-weight", "the stepwise scheme ignores weights")
	case len(s.Durations) > 0:
		return p.Ignoredf("duration", "the stepwise scheme has no stays")
	}
	gamma := p.Disease.Phases[0].Values[recovery]
	r.TimeStep = cmp.Or(s.Dt, 1/gamma)
	if math.IsInf(r.TimeStep, 0) {
		return p.Errorf("dt", "missing: with no recovery there is no default tick")
	}
	if err := r.checkStepwise(p); err != nil {
		return err
	}
	if s.Every == 0 && p.UntilEnd {
		// A step moves one person, so a run takes some steps for each, and this gives it some hundreds of samples.
		stepsPerSample := p.Population/200 + 1
		p.Continuous.Interval = r.TimeStep * float64(stepsPerSample)
	}
	r.EdgeOf = edgeNumbers.Of(p.Graph)
	return nil
}

// isSISOrSIR reports whether the disease is an infection into its one infected compartment, and then a recovery from it.
func isSISOrSIR(p *plan.Plan) bool {
	transitions := p.Disease.Transitions
	if len(transitions) != 2 {
		return false
	}
	infectious := transitions[infection].To
	recovers := transitions[recovery].From == infectious && transitions[recovery].Cause == plan.Spontaneous
	return recovers && slices.Equal(p.Infected, []int{infectious})
}

// checkStepwise refuses a probability of recovery above 1, in any phase. It accepts any plan that runs by events.
func (r *Rule) checkStepwise(p *plan.Plan) error {
	if r.TimeStep == 0 {
		return nil
	}
	t := p.Disease.Transitions[recovery]
	for i := range p.Disease.Phases {
		phase := &p.Disease.Phases[i]
		if phase.Values[recovery] > 1 {
			return p.ValueError(phase, t, "in the stepwise scheme %s is a probability, at most 1", t.Text)
		}
	}
	return nil
}

package network

import (
	"cmp"
	"math"

	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A Quarantine is a policy of ring quarantine. A trigger is a node that has turned infectious. Its neighbors are
// enclosed, and their susceptible neighbors in turn are the ring, which goes into quarantine.
type Quarantine struct {
	// Tracing is the probability that a trigger is found, and Compliance that a node of the ring goes into quarantine.
	Tracing, Compliance fixed.Probability
	// Leakage is the probability that a contact in quarantine transmits as it would outside.
	Leakage fixed.Probability
	// Steps is how long a quarantine lasts, unless it is Endless. Delay is the step at which the policy begins.
	Steps, Delay int
	Endless      bool
	// Renew makes every infectious node a trigger at every step.
	Renew bool
}

// The first random draws for the tracing of a trigger, and for the compliance of a node of the ring.
const (
	TracingDraw    = random.Quarantine
	ComplianceDraw = random.Quarantine + random.BlocksPerUniform
)

// planQuarantine returns nil if the scenario has no policy.
func planQuarantine(p *plan.Plan) (*Quarantine, error) {
	s := p.Scenario
	s.Quarantine = cmp.Or(s.Quarantine, "none")
	if !p.Quarantines {
		return nil, p.RefuseAny("there is no policy; choose one with --quarantine",
			plan.Given("quarantine-factor", s.QuarantineFactor != nil), plan.Given("quarantine-steps", s.QuarantineSteps != nil),
			plan.Given("quarantine-delay", s.QuarantineDelay != nil), plan.Given("quarantine-renew", s.QuarantineRenew))
	}
	s.QuarantineFactor = cmp.Or(s.QuarantineFactor, new(1.0))
	s.QuarantineSteps = cmp.Or(s.QuarantineSteps, new(10))
	s.QuarantineDelay = cmp.Or(s.QuarantineDelay, new(0))
	q := &Quarantine{
		Tracing: fixed.Certain, Compliance: fixed.Certain, Steps: *s.QuarantineSteps, Delay: *s.QuarantineDelay,
		Endless: *s.QuarantineSteps == model.Endless, Renew: s.QuarantineRenew,
	}
	if q.Endless {
		q.Steps = 1 // and the clock never runs
	}
	factor := fixed.FromFloat(*s.QuarantineFactor)
	switch s.Quarantine {
	case "partial":
		q.Leakage = fixed.Certain - factor
	case "traced":
		q.Tracing = factor
	default:
		q.Compliance = factor
	}
	return q, nil
}

// Sliders implements plan.Rule. A quarantine has its own, which hold for the whole run.
func (r *Rule) Sliders(p *plan.Plan, time float64) []plan.Slider {
	sliders := r.DefaultRule.Sliders(p, time)
	if !p.Quarantines {
		return sliders
	}
	s := p.Scenario
	steps := func(key, meaning string, value int) plan.Slider {
		return plan.Slider{Key: key, Meaning: meaning, Value: float64(value), Most: max(60, float64(value)), Restarts: true, Whole: true}
	}
	length := steps("quarantine-steps", "how long a quarantine lasts", *s.QuarantineSteps)
	if r.Quarantine.Endless {
		length.Value = math.Inf(1)
	}
	factors := map[string]string{
		"partial": "the share of transmissions that a quarantine stops",
		"traced":  "the share of the cases who are traced",
		"leaky":   "the share of a ring who keep the quarantine",
	}
	return append(sliders,
		plan.Slider{Key: "quarantine-factor", Meaning: factors[s.Quarantine], Value: *s.QuarantineFactor, Most: 1, Restarts: true},
		length,
		steps("quarantine-delay", "the step at which quarantines begin", *s.QuarantineDelay))
}

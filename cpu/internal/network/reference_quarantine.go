package network

import (
	"slices"

	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// A policy is ring quarantine as the reference engine reads it, from the keys of the scenario.
type policy struct {
	// tracing is the probability that a trigger is found, and compliance that a node of the ring goes into quarantine.
	// Quarantine multiplies the probability of infection for each contact by leakage.
	tracing, compliance, leakage fixed.Probability
	// steps is the length T, unless the quarantine is endless. The policy starts at the step delay.
	steps, delay   int
	endless, renew bool
}

// policyOf gives the factor k its meaning under each policy.
func policyOf(s *model.Scenario) *policy {
	q := &policy{
		steps:   *s.QuarantineSteps,
		delay:   *s.QuarantineDelay,
		endless: *s.QuarantineSteps == model.Endless,
		renew:   s.QuarantineRenew,
	}
	const all = fixed.Certain
	k := fixed.FromFloat(*s.QuarantineFactor)
	switch s.Quarantine {
	case "partial":
		q.tracing, q.compliance, q.leakage = all, all, all-k
	case "traced":
		q.tracing, q.compliance, q.leakage = k, all, 0
	case "leaky":
		q.tracing, q.compliance, q.leakage = all, k, 0
	}
	return q
}

func (e *reference) inQuarantine(v int32) bool { return e.time < e.releasedAt[v] }

// confine puts a node in quarantine for so many steps, from the present one on, or for good if the policy is endless.
// A node that is there already starts anew.
func (e *reference) confine(v int32, steps int) {
	if e.policy.endless {
		e.releasedAt[v] = plan.MaxSteps + 1
	} else {
		e.releasedAt[v] = e.time + steps
	}
}

// isTrigger reports whether a node became infectious in the last step. At the step at which the policy starts, or at
// every step if it renews, every infectious node is a trigger.
func (e *reference) isTrigger(v int32) bool {
	q := e.policy
	if e.time < q.delay || !e.transmitting[e.current[v]] {
		return false
	}
	return e.time == q.delay || q.renew || !e.transmitting[e.previous[v]]
}

// placeRings comes before the transmission of each step. F is the set of all neighbors of the triggers, and the ring is
// the susceptible neighbors of F that are not themselves in F. It returns the numbers of susceptibles in quarantine,
// and in F.
func (e *reference) placeRings() (quarantined, enclosed uint32) {
	q, g := e.policy, e.plan.Graph
	nodes := int32(len(e.current))
	inF := make([]bool, nodes)
	for v := range nodes {
		if e.isTrigger(v) && e.happens(v, network.TracingDraw, q.tracing) {
			for _, u := range g.Of(int(v)) {
				inF[u] = true
			}
		}
	}
	isInF := func(u int32) bool { return inF[u] }
	for v := range nodes {
		if !e.disease.Susceptible[e.current[v]] {
			continue
		}
		inRing := !inF[v] && slices.ContainsFunc(g.Of(int(v)), isInF)
		if inRing && e.happens(v, network.ComplianceDraw, q.compliance) {
			e.confine(v, q.steps)
		}
		if e.inQuarantine(v) {
			quarantined++
		}
		if inF[v] {
			enclosed++
		}
	}
	return quarantined, enclosed
}

// Clocks implements network.Kernel.
func (e *reference) Clocks(_ int, into []int32) error {
	for v, released := range e.releasedAt {
		left := max(released-e.time, 0)
		if e.policy.endless {
			left = min(left, 1)
		}
		into[v] = int32(left)
	}
	return nil
}

// SetClocks implements network.Kernel.
func (e *reference) SetClocks(clocks []int32) error {
	clear(e.releasedAt)
	for v, left := range clocks {
		if left > 0 {
			e.confine(int32(v), int(left))
		}
	}
	return nil
}

package network

import (
	"slices"

	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// reference makes one run of a stepped model on a graph, node by node.
type reference struct {
	plan                  *plan.Plan
	model                 *network.Rule
	disease               *plan.Disease
	causes                [][planes.MaxStates]bool
	transmitting, atRisk  [planes.MaxStates]bool
	isCase                [planes.MaxStates]bool
	run, time             int
	current, previous     []uint8
	releasedAt, firstCase []int // the first step out of quarantine; the time of first being a case, or -1
}

func marks(states []int) (marked [planes.MaxStates]bool) {
	for _, state := range states {
		marked[state] = true
	}
	return marked
}

// markCauses returns, for each set of causes, which compartments belong to it.
func markCauses(d *plan.Disease) [][planes.MaxStates]bool {
	var marked [][planes.MaxStates]bool
	for _, compartments := range d.Causes {
		marked = append(marked, marks(compartments))
	}
	return marked
}

func newReference(p *plan.Plan) *reference {
	n := p.Population
	return &reference{
		plan: p, model: network.Of(p), disease: network.Disease(p), causes: markCauses(network.Disease(p)),
		transmitting: marks(p.StatesIn(p.Transmitting)), atRisk: marks(network.Disease(p).AtRisk()), isCase: marks(p.Nodes.Cases),
		current: make([]uint8, n), previous: make([]uint8, n), releasedAt: make([]int, n), firstCase: make([]int, n),
	}
}

func (e *reference) happens(place int32, draw random.Purpose, chance fixed.Probability) bool {
	return network.Stream(e.plan, e.run).Bernoulli(uint32(2*int(place)+e.run/32%2), uint32(e.time), draw, e.run%32, chance)
}

// nextState is the rule: a node tries its ways out in order, and takes the first that happens.
func (e *reference) nextState(phase *plan.Phase, v int32) (state uint8, infected bool) {
	rule := e.disease
	if int(e.previous[v]) >= len(rule.Exits) { // immunized
		return e.previous[v], false
	}
	for round, exit := range rule.Exits[e.previous[v]] {
		t := rule.Transitions[exit]
		if t.Cause == plan.Spontaneous && e.happens(v, network.Draw(round, 0), phase.Thresholds.Transitions[exit]) ||
			t.Cause != plan.Spontaneous && e.catches(phase, v, round, exit) {
			return uint8(t.To), t.IsCase
		}
	}
	return e.previous[v], false
}

// catches has the chance 1 - (1-beta)^n for n infectious neighbors, with beta lessened in quarantine.
func (e *reference) catches(phase *plan.Phase, v int32, round, exit int) bool {
	cause := &e.causes[e.disease.Transitions[exit].Cause]
	place := v
	for neighbors := range slices.Chunk(e.plan.Graph.Of(int(v)), network.SegmentLength) {
		n := 0
		for _, u := range neighbors {
			if cause[e.previous[u]] {
				n++
			}
		}
		for digit := 0; n>>digit != 0; digit++ {
			chance, kept := e.model.Exposure(phase, exit, digit)
			if e.time < e.releasedAt[v] {
				chance = kept
			}
			if n>>digit&1 == 1 && e.happens(place, network.Draw(round, digit), chance) {
				return true
			}
		}
		place = max(place+1, e.model.Later[v])
	}
	return false
}

// placeRings comes before each step's transmission. F is the neighbors of the triggers, and the ring is
// the susceptible neighbors of F that are not in F. It returns the susceptibles in quarantine, and in F.
func (e *reference) placeRings(q *network.Quarantine) (quarantined, enclosed uint32) {
	g, inF := e.plan.Graph, make([]bool, len(e.current))
	for v, state := range e.current {
		due := e.time == q.Delay || e.time > q.Delay && (q.Renew || !e.transmitting[e.previous[v]])
		if due && e.transmitting[state] && e.happens(int32(v), network.TracingDraw, q.Tracing) {
			for _, u := range g.Of(v) {
				inF[u] = true
			}
		}
	}
	for v, state := range e.current {
		if !e.atRisk[state] {
			continue
		}
		if inF[v] {
			enclosed++
		} else if slices.ContainsFunc(g.Of(v), func(u int32) bool { return inF[u] }) && e.happens(int32(v), network.ComplianceDraw, q.Compliance) {
			e.releasedAt[v] = e.time + q.Steps
			if q.Endless {
				e.releasedAt[v] = plan.MaxSteps + 1
			}
		}
		if e.time < e.releasedAt[v] {
			quarantined++
		}
	}
	return quarantined, enclosed
}

func (e *reference) Advance(span network.Span, tallies []network.Tally) error {
	e.time = span.Step
	for _, rows := range tallies {
		clear(rows)
		extra := rows[len(e.plan.Compartments):]
		copy(e.previous, e.current)
		if !span.CountOnly {
			for v := range int32(len(e.current)) {
				var infected bool
				e.current[v], infected = e.nextState(span.Phase, v)
				if infected {
					extra[network.InfectionsRow]++
				}
			}
			e.time++
		}
		if q := e.model.Quarantine; q != nil {
			extra[network.QuarantinedRow], extra[network.EnclosedRow] = e.placeRings(q)
		}
		var sum planes.Fingerprint
		for v, state := range e.current {
			rows[e.plan.CompartmentOf[state]]++
			sum = sum.Plus(network.NodeTerm(int32(v), state))
			e.noteCase(int32(v))
		}
		extra[network.FingerprintLowRow] = sum.Low
		extra[network.FingerprintHighRow] = sum.High
	}
	return nil
}

func (e *reference) noteCase(v int32) {
	if e.isCase[e.current[v]] && e.firstCase[v] < 0 {
		e.firstCase[v] = e.time
	}
}

func (*reference) Width() int { return 1 }
func (*reference) Close()     {}

func (e *reference) Load(run int, states *planes.Grid) error {
	e.run, e.time = run, 0
	for v := range e.current {
		e.current[v] = states.At(0, v)
		e.releasedAt[v] = 0
		e.firstCase[v] = -1
	}
	return nil
}

func (e *reference) Read(into *planes.Grid) error {
	for v, state := range e.current {
		into.Set(0, v, state)
	}
	return nil
}

func (e *reference) Set(node int32, state uint8) error {
	e.current[node] = state
	e.noteCase(node)
	return nil
}

func (e *reference) Clocks(_ int, into []int32) error {
	for v, released := range e.releasedAt {
		into[v] = int32(min(max(released-e.time, 0), e.model.Quarantine.Steps))
	}
	return nil
}

func (e *reference) SetClocks(clocks []int32) error {
	for v, left := range clocks {
		e.releasedAt[v] = e.time + int(left)
		if left > 0 && e.model.Quarantine.Endless {
			e.releasedAt[v] = plan.MaxSteps + 1
		}
	}
	return nil
}

func (e *reference) Collect(into []ensemble.Node) error {
	for v, time := range e.firstCase {
		if time >= 0 {
			into[v].Add(1, uint64(time))
		}
	}
	return nil
}

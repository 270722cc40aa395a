package network

import (
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/gh"
	"github.com/epigpu/epigpu/cpu/internal/lattice"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/numeric/fixed"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// reference is the network.Kernel of the reference engine, which makes one run, node by node.
//
// It works out the model's rule for itself, and never reads network.Rule, which the other engines follow. From that
// package it takes only the addresses of its random numbers, the layout of a tally, and the terms of the fingerprint.
type reference struct {
	plan *plan.Plan
	// A plan has either a disease or, if it is Excitable, the automaton.
	disease   *lattice.Definition
	automaton gh.Definition
	// policy is nil if there is no quarantine.
	policy               *policy
	transmitting, isCase [planes.MaxStates]bool
	// secondSegment has the number of the second segment of neighbors, for each node that has one.
	secondSegment map[int32]int32

	run, time         int
	current, previous []uint8
	loaded            *planes.Grid
	// releasedAt has each node's first step out of quarantine.
	releasedAt []int
	// firstCaseAt has the time at which each node was first a case, or -1.
	firstCaseAt []int
}

func newReference(p *plan.Plan) *reference {
	n := p.Population
	e := &reference{
		plan:          p,
		transmitting:  markStates(p.Transmitting),
		isCase:        markStates(p.Nodes.Cases),
		secondSegment: numberSegments(p.Graph),
		current:       make([]uint8, n),
		previous:      make([]uint8, n),
		releasedAt:    make([]int, n),
		firstCaseAt:   make([]int, n),
	}
	if p.Excitable {
		e.automaton = gh.DefinitionOf(p)
	} else {
		e.disease = lattice.DefinitionOf(p.Disease)
	}
	if p.Quarantines {
		e.policy = policyOf(p.Scenario)
	}
	return e
}

func markStates(states []int) (marked [planes.MaxStates]bool) {
	for _, state := range states {
		marked[state] = true
	}
	return marked
}

// numberSegments gives each segment of neighbors its number in the random stream. The first segment of a node has the
// node's own number. All later ones follow the last node, in order.
func numberSegments(g *plan.Graph) (second map[int32]int32) {
	second = map[int32]int32{}
	next := int32(g.Nodes())
	for v := range g.Nodes() {
		if g.Degree(v) > network.SegmentLength {
			second[int32(v)] = next
			next += int32((g.Degree(v) - 1) / network.SegmentLength)
		}
	}
	return second
}

// happens makes a Bernoulli trial for a node or a segment, by its number, in the present step.
func (e *reference) happens(number int32, draw random.Purpose, probability fixed.Probability) bool {
	place := 2*uint32(number) + uint32(e.run/32%2)
	lane := e.run % 32
	return network.Stream(e.plan, e.run).Bernoulli(place, uint32(e.time), draw, lane, probability)
}

// nextState is the rule of a disease. A node tries its exits in order, and takes the first that happens.
func (e *reference) nextState(phase *plan.Phase, v int32) (state uint8, isCase bool) {
	state = e.previous[v]
	for round, exit := range e.disease.Exits[state] {
		t := &e.disease.Transitions[exit]
		probability := phase.Thresholds.Transitions[exit]
		var taken bool
		if t.Cause == plan.Spontaneous {
			taken = e.happens(v, network.Draw(round, 0), probability)
		} else {
			taken = e.isInfected(v, round, &e.disease.InGroup[t.Cause], probability)
		}
		if taken {
			return uint8(t.To), t.IsCase
		}
	}
	return state, false
}

// isInfected has the probability 1 - (1-beta)^n for a node with n infectious neighbors, where quarantine lessens beta.
//
// The random stream spreads that over independent trials. The neighbors are cut into segments, and the number of
// infectious ones in each is written as a sum of powers of 2. The trial for 2^j of them has the probability
// 1 - (1-beta)^(2^j), and the node is infected if any trial succeeds.
func (e *reference) isInfected(v int32, round int, isInfectious *[planes.MaxStates]bool, beta fixed.Probability) bool {
	if e.inQuarantine(v) {
		beta = beta.Times(e.policy.leakage)
	}
	segment := v
	for neighbors := range slices.Chunk(e.plan.Graph.Of(int(v)), network.SegmentLength) {
		n := 0
		for _, u := range neighbors {
			if isInfectious[e.previous[u]] {
				n++
			}
		}
		for j := 0; n>>j != 0; j++ {
			if n>>j&1 == 1 && e.happens(segment, network.Draw(round, j), beta.AtLeastOnce(1<<j)) {
				return true
			}
		}
		if segment == v {
			segment = e.secondSegment[v]
		} else {
			segment++
		}
	}
	return false
}

// nextStage is the rule of the automaton.
func (e *reference) nextStage(v int32) (state uint8, isCase bool) {
	isInfectious := func(u int32) bool { return e.automaton.IsInfectious(e.previous[u]) }
	state = e.previous[v]
	exposed := state == 0 && slices.ContainsFunc(e.plan.Graph.Of(int(v)), isInfectious)
	return e.automaton.Next(state, exposed), exposed
}

// step updates all nodes at once, from their previous states, and returns the number of new cases.
func (e *reference) step(phase *plan.Phase) (infections uint32) {
	for v := range int32(len(e.current)) {
		var isCase bool
		if e.plan.Excitable {
			e.current[v], isCase = e.nextStage(v)
		} else {
			e.current[v], isCase = e.nextState(phase, v)
		}
		if isCase {
			infections++
		}
	}
	e.time++
	return infections
}

// Advance implements network.Kernel.
func (e *reference) Advance(span network.Span, tallies []network.Tally) (int, error) {
	e.time = span.Step
	for _, rows := range tallies {
		clear(rows)
		extra := rows[len(e.plan.Compartments):]
		copy(e.previous, e.current)
		if !span.CountOnly {
			extra[network.InfectionsRow] = e.step(span.Phase)
		}
		if e.policy != nil {
			extra[network.QuarantinedRow], extra[network.EnclosedRow] = e.placeRings()
		}
		var fingerprint planes.Fingerprint
		for v, state := range e.current {
			rows[e.compartment(state)]++
			fingerprint = fingerprint.Plus(network.NodeTerm(int32(v), state))
			e.noteCase(int32(v))
		}
		extra[network.FingerprintLowRow] = fingerprint.Low
		extra[network.FingerprintHighRow] = fingerprint.High
	}
	return len(tallies), nil
}

// compartment returns the one that a state counts toward. The states of a disease are its compartments.
func (e *reference) compartment(state uint8) int {
	if e.plan.Excitable {
		return e.automaton.Compartment(state)
	}
	return int(state)
}

func (e *reference) noteCase(v int32) {
	if e.isCase[e.current[v]] && e.firstCaseAt[v] < 0 {
		e.firstCaseAt[v] = e.time
	}
}

// Width implements network.Kernel.
func (*reference) Width() int { return 1 }

// Close implements network.Kernel.
func (*reference) Close() {}

// Load implements network.Kernel.
func (e *reference) Load(run int, states *planes.Grid) error {
	e.run = run
	e.time = 0
	e.loaded = states
	for v := range e.current {
		e.current[v] = states.At(v, 0)
		e.releasedAt[v] = 0
		e.firstCaseAt[v] = -1
	}
	return nil
}

// Sync implements network.Kernel.
func (e *reference) Sync() error {
	e.loaded.Pack(0, e.current)
	return nil
}

// Set implements network.Kernel.
func (e *reference) Set(node int32, state uint8) error {
	e.current[node] = state
	e.noteCase(node)
	return nil
}

// Collect implements network.Kernel.
func (e *reference) Collect(into []ensemble.Node) error {
	for v, time := range e.firstCaseAt {
		if time >= 0 {
			into[v].Add(1, uint64(time))
		}
	}
	return nil
}

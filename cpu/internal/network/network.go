package network

import (
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/machine"
	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// tuned makes 64 runs of a stepped model on a graph, one to each bit of a word. It visits only the lines
// of nodes in which something can happen, so a single run on a large graph costs only what it touches.
//
// Nodes lie in order of degree. Loops over neighbors then have lengths that the processor can predict,
// and the nodes of a line tend to be busy at the same time.
type tuned struct {
	logic
	plan  *plan.Plan
	model *network.Rule
	rule  *plan.Disease
	graph *byDegree
	time  int
	live  uint64

	states, places nodeField
	// atRisk marks the runs in which a node can be infected.
	atRisk nodeField
	// A line is awake for two steps after it was last restless, so that both copies of its marks are cleared.
	awake lineSet
	// Sets of states. The restless ones transmit or can be left unprovoked.
	susceptible, restless, transmitting, cases network.StateSet
	// These are from network.Aging.
	aging   network.StateSet
	leaving []int
	// stale says that the states have been set, and what follows from them has yet to be worked out.
	stale bool

	causes []cause
	// pushed says that they are few, and so go out to their neighbors.
	pushed bool
	rings  *rings

	// odds has those of each transition in the phase, for each digit of a count of causes.
	phase   *plan.Phase
	odds    [][]odds
	lottery lottery

	// counts has a row for each compartment, and flows a counter for each transition.
	counts      [][64]uint32
	flows       []laneCounter
	fingerprint planes.Fingerprint
	// If nodes are collected: the runs in which each has been a case, and its totals.
	beenCase []uint64
	totals   []ensemble.Node

	// Room for a batch: its states before the step, the live runs of each node, and marks.
	batch                           batch
	before                          simd.Planes
	everyone, unmoved, moved, spare []uint64
	segmentCounts                   *bitCounts
}

func newTuned(m machine.Machine, p *plan.Plan, collect bool) (*tuned, error) {
	n := p.Population
	rule := network.Disease(p)
	depth := network.Layout(p, 64).Depth
	if err := memory.Check(8*n*(depth+4*len(rule.Causes)+16) + 4*len(p.Graph.Neighbors)); err != nil {
		return nil, err
	}
	e := &tuned{
		logic: logic{Logic: simd.Logic{Kernels: m.Kernels}}, plan: p, model: network.Of(p), rule: rule, graph: sortedGraph.Of(p.Graph),
		states: newNodeField(n, depth), places: newNodeField(n, 1), atRisk: newNodeField(n, 1), awake: newLineSet(n),
		counts: make([][64]uint32, len(p.Compartments)), flows: make([]laneCounter, len(rule.Transitions)),
		before: simd.NewPlanes(batchNodes, depth), everyone: simd.Words(batchNodes),
		unmoved: simd.Words(batchNodes), moved: simd.Words(batchNodes), spare: simd.Words(batchNodes), segmentCounts: new(bitCounts),
	}
	e.lottery = newLottery(&e.logic)
	for v, node := range e.graph.Original {
		e.places.Words[v] = placesOf(node)
	}
	for _, states := range rule.Causes {
		e.causes = append(e.causes, newCause(states, n))
	}
	e.sortStates()
	if q := network.Of(p).Quarantine; q != nil {
		e.rings = newRings(q, n)
	}
	if collect {
		e.beenCase = make([]uint64, n)
		e.totals = make([]ensemble.Node, n)
	}
	return e, nil
}

func (e *tuned) sortStates() {
	p, transmitting := e.plan, e.plan.StatesIn(e.plan.Transmitting)
	restless := slices.Concat(transmitting, slices.Concat(e.rule.Causes...))
	for _, t := range e.rule.Transitions {
		if t.Cause == plan.Spontaneous {
			restless = append(restless, t.From)
		}
	}
	e.susceptible, e.transmitting, e.cases = network.SetOf(e.rule.AtRisk()...), network.SetOf(transmitting...), network.SetOf(p.Nodes.Cases...)
	e.restless = network.SetOf(restless...)
	e.aging, e.leaving = network.Aging(p)
}

func (*tuned) Width() int { return 64 }
func (*tuned) Close()     {}

func (e *tuned) Load(first int, states *planes.Grid) error {
	e.stale = true
	e.lottery.lot.Stream = network.Stream(e.plan, first)
	clear(e.beenCase)
	clear(e.totals)
	if e.rings != nil {
		e.rings.reset()
	}
	for p := range states.Depth {
		for v, node := range e.graph.Original {
			e.states.Words[p*e.states.Span+v] = states.Words[int(node)*states.Depth+p]
		}
	}
	return nil
}

func (e *tuned) Read(into *planes.Grid) error {
	for p := range into.Depth {
		for v, node := range e.graph.Original {
			into.Words[int(node)*into.Depth+p] = e.states.Words[p*e.states.Span+v]
		}
	}
	return nil
}

func (e *tuned) Set(node int32, state uint8) error {
	v := int(e.graph.Rank[node])
	setNumber(e.states.Planes, v, int(state))
	e.stale = true
	if e.totals != nil && slices.Contains(e.plan.Nodes.Cases, int(state)) {
		e.noteCase(v, e.live)
	}
	return nil
}

func (e *tuned) noteCase(v int, runs uint64) {
	fresh := bits.OnesCount64(runs &^ e.beenCase[v])
	e.beenCase[v] |= runs
	e.totals[v].Add(int64(fresh), uint64(fresh*e.time))
}

func (e *tuned) Collect(into []ensemble.Node) error {
	for v, total := range e.totals {
		into[e.graph.Original[v]].Add(total.Runs, total.Time[0])
	}
	return nil
}

func (e *tuned) Advance(span network.Span, tallies []network.Tally) error {
	e.stale = e.stale || span.Live[0]&^e.live != 0
	e.live, e.time = span.Live[0], span.Step
	simd.Fill(e.everyone, e.live)
	e.follow(span.Phase)
	if e.stale || span.CountOnly {
		e.survey(span.CountOnly)
	}
	for _, rows := range tallies {
		clear(rows)
		extra := rows[64*len(e.counts):]
		if !span.CountOnly {
			e.step(extra[64*network.InfectionsRow:])
		}
		if e.rings != nil {
			e.placeRings(extra[64*network.QuarantinedRow:], extra[64*network.EnclosedRow:])
		}
		for c := range e.counts {
			copy(rows[64*c:], e.counts[c][:])
		}
		extra[64*network.FingerprintLowRow] = e.fingerprint.Low
		extra[64*network.FingerprintHighRow] = e.fingerprint.High
	}
	return nil
}

package cpu

import (
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/memory"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/planes"
)

// network makes 64 runs of a stepped model on a graph, one to each bit of a word. It visits only the nodes
// at which something can happen, so a single run on a large graph costs only what it touches.
type network struct {
	plan *plan.Plan
	rule *plan.Disease
	time int
	live uint64

	// in[state][v] marks the runs in which node v is in that state.
	in [][]uint64
	// members lists the nodes that are in a state in some run, for the states that act by themselves.
	members [][]int32
	listed  []bool // by state
	// The same marks, for sets of states.
	causes []stateSet
	atRisk stateSet
	// atRiskEnds is the sum of the degrees of the nodes that are at risk in some run.
	atRiskEnds           int
	transmitting, isCase [planes.MaxStates]bool

	exposure
	*rings
	lottery lottery
	moves   []move
	// counts has a row for each compartment.
	counts      [][64]uint32
	fingerprint planes.Fingerprint

	// If nodes are collected: the runs in which each has been a case, and its totals.
	cases  []uint64
	totals []ensemble.Node
}

// A stateSet marks the runs in which each node is in one of some states.
type stateSet struct {
	has    [planes.MaxStates]bool
	runs   []uint64
	shared bool // with in, being of one state
}

type move struct {
	node     int32
	from, to uint8
	runs     uint64
}

func newNetwork(b backend, p *plan.Plan, collect bool) (*network, error) {
	n, states := p.Population, len(p.Nodes.CompartmentOf)
	if err := memory.Check(8 * n * (states + len(p.Rule().Causes) + 16)); err != nil {
		return nil, err
	}
	e := &network{
		plan: p, rule: p.Rule(), members: make([][]int32, states), listed: make([]bool, states), counts: make([][64]uint32, len(p.Compartments)),
		transmitting: marks(p.StatesIn(p.Transmitting)), isCase: marks(p.CaseStates()), lottery: newLottery(b.kernels),
	}
	for range states {
		e.in = append(e.in, make([]uint64, n))
	}
	for _, t := range e.rule.Transitions {
		e.listed[t.From] = e.listed[t.From] || t.Cause == plan.Spontaneous
	}
	for _, cause := range e.rule.Causes {
		e.causes = append(e.causes, e.newSet(cause))
		for _, state := range cause {
			e.listed[state] = true
		}
	}
	e.atRisk, e.exposure = e.newSet(e.rule.AtRisk()), newExposure(n, len(e.causes))
	if q := p.Network.Quarantine; q != nil {
		e.rings = newRings(q, n)
		// A single run may be watched, and so painted later.
		e.forgets = p.Runs > 1 && len(p.Paints) == 0 && !slices.ContainsFunc(e.rule.Transitions, func(t plan.Transition) bool { return e.atRisk.has[t.To] })
	}
	if collect {
		e.cases, e.totals = make([]uint64, n), make([]ensemble.Node, n)
	}
	return e, nil
}

func (e *network) newSet(states []int) stateSet {
	if len(states) == 1 {
		return stateSet{marks(states), e.in[states[0]], true}
	}
	return stateSet{marks(states), make([]uint64, e.plan.Population), false}
}

func (*network) Width() int { return 64 }
func (*network) Close()     {}

func (e *network) Load(first int, states *planes.Grid) error {
	e.live = 0 // until the first span says which runs count
	e.time, e.fingerprint, e.atRiskEnds, e.lottery.lot.Stream = 0, planes.Fingerprint{}, 0, engine.LaneStream(e.plan, first)
	for _, set := range append([]stateSet{e.atRisk}, e.causes...) {
		clear(set.runs)
	}
	clear(e.counts)
	clear(e.cases)
	clear(e.totals)
	if e.rings != nil {
		e.rings.reset()
	}
	for state, in := range e.in {
		clear(in)
		e.members[state] = e.members[state][:0]
		var counter laneCounter
		for v := range in {
			if runs := states.Holding(0, v, uint8(state)); runs != 0 {
				e.enter(int32(v), uint8(state), runs)
				counter.add(runs)
			}
		}
		counter.addTo(&e.counts[e.plan.Nodes.CompartmentOf[state]])
	}
	return nil
}

// toggle flips some runs of a node in a state and in the sets that hold it.
func (e *network) toggle(v int32, state uint8, runs uint64) {
	before := e.atRisk.runs[v]
	e.in[state][v] ^= runs
	for k := range e.causes {
		if set := &e.causes[k]; !set.shared && set.has[state] {
			set.runs[v] ^= runs
		}
	}
	if !e.atRisk.has[state] {
		return
	}
	if !e.atRisk.shared {
		e.atRisk.runs[v] ^= runs
	}
	if before == 0 {
		e.atRiskEnds += e.plan.Graph.Degree(int(v))
	} else if before == runs && e.atRisk.runs[v] == 0 {
		e.atRiskEnds -= e.plan.Graph.Degree(int(v))
	}
}

func (e *network) enter(v int32, state uint8, runs uint64) {
	if e.listed[state] && e.in[state][v] == 0 {
		e.members[state] = append(e.members[state], v)
	}
	if e.toggle(v, state, runs); runs&1 != 0 && e.plan.GH != nil {
		e.fingerprint = e.fingerprint.Plus(engine.NodeTerm(v, state))
	}
	if e.cases != nil && e.isCase[state] {
		e.noteCases(v, runs)
	}
}

func (e *network) noteCases(v int32, runs uint64) {
	fresh := bits.OnesCount64(runs & e.live &^ e.cases[v])
	e.cases[v] |= runs & e.live
	e.totals[v].Add(int64(fresh), uint64(fresh*e.time))
}

func (e *network) leave(v int32, state uint8, runs uint64) {
	if e.toggle(v, state, runs); runs&1 != 0 && e.plan.GH != nil {
		e.fingerprint = e.fingerprint.Minus(engine.NodeTerm(v, state))
	}
}

// prune drops the members that have left a state in all runs.
func (e *network) prune(state int) {
	in, members, kept := e.in[state], e.members[state], 0
	for _, v := range members {
		if members[kept] = v; in[v] != 0 {
			kept++
		}
	}
	e.members[state] = members[:kept]
}

func (e *network) Advance(span engine.LaneSpan, tallies []engine.LaneTally) error {
	e.live, e.time = span.Live[0], span.Step
	for _, rows := range tallies {
		clear(rows)
		extra := rows[64*len(e.counts):]
		if e.moves = e.moves[:0]; !span.Still {
			e.step(span.Phase, (*[64]uint32)(extra[64*engine.InfectionsRow:]))
		}
		for state := 0; span.Still && e.cases != nil && state < len(e.in); state++ {
			for v := 0; e.isCase[state] && v < len(e.cases); v++ {
				e.noteCases(int32(v), e.in[state][v])
			}
		}
		if e.rings != nil {
			e.placeRings((*[64]uint32)(extra[64*engine.QuarantinedRow:]), (*[64]uint32)(extra[64*engine.EnclosedRow:]))
		}
		for c := range e.counts {
			copy(rows[64*c:], e.counts[c][:])
		}
		extra[64*engine.FingerprintLowRow], extra[64*engine.FingerprintHighRow] = e.fingerprint.Low, e.fingerprint.High
	}
	return nil
}

// step takes movers out of their states at once, so that they try no later exit, and puts them in their
// new ones at the end.
func (e *network) step(phase *plan.Phase, infections *[64]uint32) {
	for k := range e.causes {
		e.expose(k)
	}
	e.lottery.lot.Step = uint32(e.time)
	for state, exits := range e.rule.Exits {
		for round, exit := range exits {
			e.try(phase, round, exit, infections)
		}
		e.prune(state)
	}
	e.time++
	for _, m := range e.moves {
		e.enter(m.node, m.to, m.runs)
	}
}

func (e *network) try(phase *plan.Phase, round, exit int, infections *[64]uint32) {
	t, l := &e.rule.Transitions[exit], &e.lottery
	in, first := e.in[t.From], len(e.moves)
	depart := func(v int32, runs uint64) {
		if runs &= in[v]; runs != 0 { // another segment of a hub may have been first
			e.leave(v, uint8(t.From), runs)
			e.moves = append(e.moves, move{v, uint8(t.From), uint8(t.To), runs})
		}
	}
	if t.Cause == plan.Spontaneous {
		l.open(plan.NodeDraw(round, 0), phase.Thresholds.Each[exit], 0, depart)
		for _, v := range e.members[t.From] {
			l.enter(v, v, in[v]&e.live, 0)
		}
		l.draw()
	}
	for digit := 0; t.Cause != plan.Spontaneous && digit < plan.SegmentDigits; digit++ {
		exposed := e.exposed[t.Cause][digit]
		if len(exposed) == 0 {
			continue
		}
		free, kept := e.plan.Exposure(phase, exit, digit)
		l.open(plan.NodeDraw(round, digit), free, kept, depart)
		for _, x := range exposed {
			runs, shielded := x.runs&in[x.node], uint64(0)
			if e.rings != nil {
				shielded = e.shielded[x.node]
			}
			l.enter(x.node, x.segment, runs&^shielded, runs&shielded)
		}
		l.draw()
	}
	if len(e.moves) > first {
		e.account(t, e.moves[first:], infections)
	}
}

func (e *network) account(t *plan.Transition, moves []move, infections *[64]uint32) {
	var counter laneCounter
	var flow [64]uint32
	for _, m := range moves {
		counter.add(m.runs)
	}
	counter.addTo(&flow)
	from, to := &e.counts[e.plan.Nodes.CompartmentOf[t.From]], &e.counts[e.plan.Nodes.CompartmentOf[t.To]]
	for lane, n := range flow {
		from[lane] -= n
		if to[lane] += n; t.Cause != plan.Spontaneous {
			infections[lane] += n
		}
	}
}

func (e *network) Read(into *planes.Grid) error {
	clear(into.Words)
	for state, in := range e.in {
		for plane := range into.Depth {
			for v := 0; state>>plane&1 != 0 && v < len(in); v++ {
				into.Words[v*into.Depth+plane] |= in[v]
			}
		}
	}
	return nil
}

func (e *network) Set(node int32, state uint8) error {
	for old, in := range e.in {
		if runs := in[node]; runs != 0 {
			e.leave(node, uint8(old), runs)
			e.prune(old)
			e.account(&plan.Transition{From: old, To: int(state), Cause: plan.Spontaneous}, []move{{runs: runs}}, nil)
		}
	}
	e.enter(node, state, ^uint64(0))
	return nil
}

func (e *network) Collect(into []ensemble.Node) error {
	for v, node := range e.totals {
		into[v].Add(node.Runs, node.Time[0])
	}
	return nil
}

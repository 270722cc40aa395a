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

// tuned is the network.Kernel of the tuned engine. Its arrays go by the nodes' numbers in order of degree.
type tuned struct {
	logic
	plan    *plan.Plan
	rule    *network.Rule
	disease *plan.Disease
	graph   *degreeOrder
	sets    stateSets

	// grid is the one that was loaded. Its first row is the run in firstLane.
	grid      *planes.Grid
	firstLane int

	time int
	// live marks the lanes that still move.
	live   uint64
	states nodeField
	// stale says that the states have been set from outside, so that rebuild must work out again all that follows
	// from them: the fields from here to the fingerprint.
	stale bool

	// susceptible marks the lanes in which a node can be infected.
	susceptible nodeField
	// active is the active set, whose values are described at activeNow.
	active lineSet
	// groups has one for each group of infectious compartments.
	groups []infectiousGroup
	// pushes says that the next step will push from the infectious nodes, rather than pull.
	pushes bool
	// counts has, for each compartment, its number of nodes in each lane.
	counts [][lanes]uint32
	// fingerprint is that of lane 0. It is kept only if the plan searches for a cycle.
	fingerprint planes.Fingerprint

	// trials has those of each transition in the phase: one if it is spontaneous, and else one for each binary digit of
	// a number of infectious neighbors.
	phase   *plan.Phase
	trials  [][]trial
	sampler sampler
	// places has the placesOf each node.
	places nodeField
	// flows counts the nodes that have made each transition in the step under way.
	flows []laneCounter
	// quarantine is nil if the plan has none.
	quarantine *quarantine

	// These are nil unless the totals list the nodes. They have the lanes in which each node has been a case, and its
	// totals over them.
	beenCase []uint64
	totals   []ensemble.Node

	// The rest is scratch space for one batch. The planes before have its states at the start of the step, and allLive
	// has a copy of live for each of its nodes.
	batch                   batch
	before                  simd.Planes
	allLive                 []uint64
	unmoved, moved, scratch []uint64
	segmentCounts           *neighborCounts
}

// stateSets sorts the states of a node by what the engine must do with them.
type stateSets struct {
	susceptible, transmitting, cases network.StateSet
	// The active states keep a node in the active set: they transmit, or have a spontaneous exit.
	active network.StateSet
	// The aging states are stages that lead to the next for certain. The states withExits are the others that can be left.
	aging     network.StateSet
	withExits []int
}

func newStateSets(p *plan.Plan, d *plan.Disease) stateSets {
	transmitting := p.StatesIn(p.Transmitting)
	active := slices.Concat(transmitting, slices.Concat(d.Causes...))
	for _, t := range d.Transitions {
		if t.Cause == plan.Spontaneous {
			active = append(active, t.From)
		}
	}
	sets := stateSets{
		susceptible:  network.SetOf(d.AtRisk()...),
		transmitting: network.SetOf(transmitting...),
		cases:        network.SetOf(p.Nodes.Cases...),
		active:       network.SetOf(active...),
	}
	sets.aging, sets.withExits = network.Aging(p)
	return sets
}

func newTuned(m machine.Machine, p *plan.Plan, listsNodes bool) (*tuned, error) {
	n := p.Population
	disease := network.Disease(p)
	depth := network.Layout(p, lanes).Depth
	// A node has its planes, four words for each infectious group, and some more. The graph is copied in its new order.
	wordsPerNode := depth + 4*len(disease.Causes) + 16
	if err := memory.Check(8*n*wordsPerNode + 4*len(p.Graph.Neighbors)); err != nil {
		return nil, err
	}
	e := &tuned{
		logic:         logic{Logic: simd.Logic{Kernels: m.Kernels}},
		plan:          p,
		rule:          network.Of(p),
		disease:       disease,
		graph:         sortedGraph.Of(p.Graph),
		sets:          newStateSets(p, disease),
		states:        newNodeField(n, depth),
		susceptible:   newNodeField(n, 1),
		active:        newLineSet(n),
		counts:        make([][lanes]uint32, len(p.Compartments)),
		places:        newNodeField(n, 1),
		flows:         make([]laneCounter, len(disease.Transitions)),
		before:        simd.NewPlanes(batchNodes, depth),
		allLive:       simd.Words(batchNodes),
		unmoved:       simd.Words(batchNodes),
		moved:         simd.Words(batchNodes),
		scratch:       simd.Words(batchNodes),
		segmentCounts: new(neighborCounts),
	}
	e.sampler = newSampler(&e.logic)
	for v, node := range e.graph.Original {
		e.places.Words[v] = placesOf(node)
	}
	for _, states := range disease.Causes {
		e.groups = append(e.groups, newInfectiousGroup(states, n))
	}
	if policy := e.rule.Quarantine; policy != nil {
		e.quarantine = newQuarantine(policy, n)
	}
	if listsNodes {
		e.beenCase = make([]uint64, n)
		e.totals = make([]ensemble.Node, n)
	}
	return e, nil
}

// Width implements network.Kernel.
func (*tuned) Width() int { return lanes }

// Close implements network.Kernel.
func (*tuned) Close() {}

// Load implements network.Kernel.
func (e *tuned) Load(first int, states *planes.Grid) error {
	e.stale = true
	e.sampler.args.Stream = network.Stream(e.plan, first)
	clear(e.beenCase)
	clear(e.totals)
	if e.quarantine != nil {
		e.quarantine.reset()
	}
	e.grid = states
	e.firstLane = first % lanes
	var block network.Block
	for at, ranks := range e.blocks {
		block.Read(e.grid, at)
		plane := e.states.Words[at.Plane*e.states.Span:]
		for i, v := range ranks {
			plane[v] = block[i]
		}
	}
	return nil
}

// Sync implements network.Kernel.
func (e *tuned) Sync() error {
	var block network.Block
	for at, ranks := range e.blocks {
		plane := e.states.Words[at.Plane*e.states.Span:]
		for i, v := range ranks {
			block[i] = plane[v]
		}
		block.Write(e.grid, at)
	}
	return nil
}

// blocks yields the address of each block of the grid, with the numbers that its nodes have in order of degree.
func (e *tuned) blocks(yield func(at network.BlockAddress, ranks []int32) bool) {
	for plane := range e.grid.Depth {
		at := network.BlockAddress{Plane: plane, FirstRow: -e.firstLane}
		for ranks := range slices.Chunk(e.graph.Rank, network.BlockNodes) {
			if !yield(at, ranks) {
				return
			}
			at.Word++
		}
	}
}

// Set implements network.Kernel.
func (e *tuned) Set(node int32, state uint8) error {
	v := int(e.graph.Rank[node])
	setNumber(e.states.Planes, v, int(state))
	e.stale = true
	if e.totals != nil && slices.Contains(e.plan.Nodes.Cases, int(state)) {
		e.noteCase(v, e.live)
	}
	return nil
}

// noteCase records that a node is a case in some lanes. Only the first time in each lane counts.
func (e *tuned) noteCase(v int, runs uint64) {
	firstTimes := bits.OnesCount64(runs &^ e.beenCase[v])
	e.beenCase[v] |= runs
	e.totals[v].Add(int64(firstTimes), uint64(firstTimes*e.time))
}

// Collect implements network.Kernel.
func (e *tuned) Collect(into []ensemble.Node) error {
	for v, total := range e.totals {
		into[e.graph.Original[v]].Add(total.Runs, total.Time[0])
	}
	return nil
}

// Advance implements network.Kernel.
func (e *tuned) Advance(span network.Span, tallies []network.Tally) error {
	live := span.Live[0]
	if live&^e.live != 0 {
		e.stale = true // Nothing has been kept up for a lane that was not live.
	}
	e.live = live
	e.time = span.Step
	simd.Fill(e.allLive, live)
	if e.phase != span.Phase {
		e.enterPhase(span.Phase)
	}
	if e.stale || span.CountOnly {
		e.rebuild(span.CountOnly)
	}
	for _, rows := range tallies {
		clear(rows)
		extra := rows[lanes*len(e.counts):]
		if !span.CountOnly {
			e.step(extra[lanes*network.InfectionsRow:])
		}
		if e.quarantine != nil {
			e.placeRings(extra[lanes*network.QuarantinedRow:], extra[lanes*network.EnclosedRow:])
		}
		for c := range e.counts {
			copy(rows[lanes*c:], e.counts[c][:])
		}
		extra[lanes*network.FingerprintLowRow] = e.fingerprint.Low
		extra[lanes*network.FingerprintHighRow] = e.fingerprint.High
	}
	return nil
}

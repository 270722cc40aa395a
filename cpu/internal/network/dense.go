package network

import (
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// dense is the engine that is bit-sliced across runs. Its arrays go by the nodes' numbers in order of degree.
type dense struct {
	*shared
	logic
	graph *degreeOrder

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
	// liveCounts is room for their sums over the live lanes.
	liveCounts []int
	// fingerprint is that of lane 0. It is kept only if the plan searches for a cycle.
	fingerprint planes.Fingerprint

	sampler sampler
	// places has the placesOf each node.
	places nodeField
	// flows counts the nodes that have made each transition in the step under way.
	flows []laneCounter
	// quarantine is nil if the plan has none.
	quarantine *quarantine

	// These measure the last step. It visited so many lines, and placing its rings went along so many edges, summed
	// over the lanes.
	visitedLines, ringContacts int

	// The rest is scratch space for one batch. The planes before have its states at the start of the step, and allLive
	// has a copy of live for each of its nodes.
	batch          batch
	before         simd.Planes
	allLive        []uint64
	unmoved, moved []uint64
	segmentCounts  *neighborCounts
}

// checkDenseMemory refuses a plan if so many dense engines would not fit.
func checkDenseMemory(p *plan.Plan, engines int) error {
	// A node has its planes, four words for each infectious group, and some more. The graph is copied in its new order.
	wordsPerNode := network.Layout(p, lanes).Depth + 4*len(network.Disease(p).Causes) + 16
	return memory.Check(engines*8*p.Population*wordsPerNode + 4*len(p.Graph.Neighbors))
}

func newDense(s *shared, kernels simd.Set) (*dense, error) {
	p, disease := s.plan, s.disease
	n := p.Population
	depth := network.Layout(p, lanes).Depth
	if err := checkDenseMemory(p, 1); err != nil {
		return nil, err
	}
	e := &dense{
		shared:        s,
		logic:         newLogic(kernels),
		graph:         sortedGraph.Of(p.Graph),
		states:        newNodeField(n, depth),
		susceptible:   newNodeField(n, 1),
		active:        newLineSet(n),
		counts:        make([][lanes]uint32, len(p.Compartments)),
		liveCounts:    make([]int, len(p.Compartments)),
		places:        newNodeField(n, 1),
		flows:         make([]laneCounter, len(disease.Transitions)),
		before:        simd.NewPlanes(batchNodes, depth),
		allLive:       simd.Words(batchNodes),
		unmoved:       simd.Words(batchNodes),
		moved:         simd.Words(batchNodes),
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
	return e, nil
}

// load takes the states from the grid, with nobody in quarantine.
func (e *dense) load() {
	e.stale = true
	e.sampler.args.Stream = e.stream
	if e.quarantine != nil {
		e.quarantine.reset()
	}
	var block network.Block
	for at, ranks := range e.blocks {
		block.Read(e.grid, at)
		plane := e.states.Words[at.Plane*e.states.Span:]
		for i, v := range ranks {
			plane[v] = block[i]
		}
	}
}

// sync writes the states to the grid.
func (e *dense) sync() {
	var block network.Block
	for at, ranks := range e.blocks {
		plane := e.states.Words[at.Plane*e.states.Span:]
		for i, v := range ranks {
			block[i] = plane[v]
		}
		block.Write(e.grid, at)
	}
}

// blocks yields the address of each block of the grid, with the numbers that its nodes have in order of degree.
func (e *dense) blocks(yield func(at network.BlockAddress, ranks []int32) bool) {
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

// set puts a node in a state, in every lane.
func (e *dense) set(node int32, state uint8) {
	setNumber(e.states.Planes, int(e.graph.Rank[node]), int(state))
	e.stale = true
}

// advance makes a step for each tally, or with countOnly stays at the present time. It then places rings and counts.
func (e *dense) advance(tallies []network.Tally, countOnly bool) {
	simd.Fill(e.allLive, e.live)
	if e.stale || countOnly {
		e.rebuild(countOnly)
	}
	for _, rows := range tallies {
		e.visitedLines = 0
		e.ringContacts = 0
		extra := rows[lanes*len(e.counts):]
		if !countOnly {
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
}

// workload describes the next step, as far as the counts and the last step tell of it.
func (e *dense) workload() workload {
	for c := range e.counts {
		e.liveCounts[c] = e.sumOfLive(&e.counts[c])
	}
	w := e.estimateWorkload(e.liveCounts, bits.OnesCount64(e.live))
	w.lines = e.visitedLines
	w.ringContacts = e.ringContacts
	return w
}

// sumOfLive adds up the counts of the live lanes.
func (e *dense) sumOfLive(counts *[lanes]uint32) (sum int) {
	for live := e.live; live != 0; live &= live - 1 {
		sum += int(counts[bits.TrailingZeros64(live)%lanes])
	}
	return sum
}

package network

import (
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
)

// An infectiousGroup is some states that are equally infectious. It is one of the Causes of a plan.Disease.
type infectiousGroup struct {
	states network.StateSet
	// now marks the lanes in which a node is in the group, and next does so for the end of the step under way. They are a
	// double buffer, so that all nodes are updated at once.
	now, next nodeField
	// edges is an estimate of the sum of the degrees of the nodes in next.
	edges int
	// A push marks the susceptible nodes that it reaches at least once, and at least twice.
	once, twice nodeField
	// counts has, for each node of a batch, its number of neighbors in the group, within its first segment. Only so many
	// of its digits are in use.
	counts *neighborCounts
	digits int
}

// neighborCounts holds a bit-sliced number for each lane of each node of a batch, with an array for each binary digit.
type neighborCounts [network.SegmentDigits][batchNodes]uint64

func newInfectiousGroup(states []int, nodes int) infectiousGroup {
	return infectiousGroup{
		states: network.SetOf(states...),
		now:    newNodeField(nodes, 1),
		next:   newNodeField(nodes, 1),
		once:   newNodeField(nodes, 1),
		twice:  newNodeField(nodes, 1),
		counts: new(neighborCounts),
	}
}

// markInfectious notes which nodes of a batch are in a group, given their new states. For the estimate of their edges,
// the first node of each line stands for all eight.
func (e *dense) markInfectious(b *batch, g *infectiousGroup, states simd.Planes) {
	inGroup := e.find(b, g.next.maskToOverwrite(b), states, g.states)
	g.next.scatter(b)
	for i, line := range b.lines {
		degree := e.graph.Degree(int(line) * lineNodes)
		g.edges += lineNodes * degree * simd.Any(inGroup[i*lineNodes])
	}
}

// swapInfectious makes the next marks of every group the present ones.
func (e *dense) swapInfectious() {
	for i := range e.groups {
		g := &e.groups[i]
		g.now, g.next = g.next, g.now
	}
}

// chooseDirection decides whether the next step pushes or pulls, and starts the estimates of edges afresh. A push goes
// along the edges of the infectious nodes, and a pull through the whole graph, but an edge counts four times as much in
// a push, which writes where a pull only reads.
func (e *dense) chooseDirection() {
	edges := 0
	for i := range e.groups {
		edges += e.groups[i].edges
		e.groups[i].edges = 0
	}
	e.pushes = 4*edges < len(e.graph.Neighbors)+e.graph.Nodes()
}

// activateExposed adds to the active set the lines in which a node may be infected. For a pull, that is every line.
func (e *dense) activateExposed() {
	if !e.pushes {
		for line := range e.active {
			e.active[line] |= activeNow
		}
		return
	}
	for i := range e.groups {
		e.active.eachBatch(&e.batch, func(b *batch) { e.push(b, &e.groups[i]) })
	}
}

// push goes from the nodes of a batch that are in a group to their susceptible neighbors. It marks those in once and
// twice, and activates their lines.
func (e *dense) push(b *batch, g *infectiousGroup) {
	infectious := g.now.gatherMask(b)
	susceptible := e.susceptible.Words
	active := e.active
	// Equal lengths leave one bounds check for all three arrays.
	once := g.once.Words[:len(susceptible)]
	twice := g.twice.Words[:len(susceptible)]
	for i := range e.occupied(infectious, e.live).all {
		spreading := infectious[i] & e.live
		for _, u := range e.graph.Of(b.node(i)) {
			exposed := spreading & susceptible[u]
			before := once[u]
			once[u] = before | exposed
			twice[u] |= before & exposed
			active[uint32(u)/lineNodes] |= uint8(simd.Any(exposed)) * activeNow
		}
	}
}

// isHub reports whether node i of a batch has more than one segment of neighbors. Hubs come last in a batch.
func (e *dense) isHub(b *batch, i int) bool { return e.graph.Degree(b.node(i)) > network.SegmentLength }

// countNeighbors fills in the counts and the digits of a group, for a batch.
func (e *dense) countNeighbors(b *batch, g *infectiousGroup) {
	highestDegree := e.graph.Degree(b.node(e.nodesIn(b) - 1))
	g.digits = bits.Len(uint(min(highestDegree, network.SegmentLength)))
	for digit := range g.digits {
		clear(g.counts[digit][:b.words()])
	}
	var pulling *nodeSet
	if e.pushes {
		pulling = e.takePushed(b, g)
	} else {
		pulling = e.occupied(e.susceptible.gatherMask(b), e.live)
		if pulling.isEmpty() {
			g.digits = 0
		}
	}
	starts := e.graph.Starts
	neighbors := e.graph.Neighbors
	infectious := g.now.Words
	for i := range pulling.all {
		v := b.node(i)
		end := min(starts[v+1], starts[v]+network.SegmentLength)
		g.counts.pull(uint8(i), neighbors[starts[v]:end], infectious)
	}
}

// takePushed turns the marks of a push into counts, and clears them. A node that was reached only once has the count 1.
// It returns the other nodes that were reached, which must still pull to learn their counts.
func (e *dense) takePushed(b *batch, g *infectiousGroup) *nodeSet {
	once := g.once.gatherMask(b)
	twice := g.twice.gatherMask(b)
	copy(g.counts[0][:], once)
	// A hub always pulls, because its one infectious neighbor may not be in its first segment.
	for i := e.nodesIn(b) - 1; i >= 0 && e.isHub(b, i); i-- {
		twice[i] = once[i]
	}
	pulling := e.occupied(twice, e.live)
	if pulling.isEmpty() {
		g.digits = min(g.digits, 1)
	} else {
		g.twice.erase(b)
	}
	g.once.erase(b)
	return pulling
}

// pull sets count i to the number of marked nodes in a segment of neighbors, in each lane. The digits of that count from
// the fourth on must be 0.
//
// It is a tree of carry-save adders, as in simd.Popcount. It first takes 1, 2 and 4 neighbors, as the binary digits of
// their number say, and then eight at a time.
func (c *neighborCounts) pull(i uint8, segment []int32, marked []uint64) {
	var ones, twos, fours, twosA, twosB, foursA, foursB, carry uint64
	n := segment
	if len(n)&1 != 0 {
		ones = marked[n[0]]
		n = n[1:]
	}
	if len(n)&2 != 0 {
		ones, twos = simd.FullAdder(marked[n[0]], marked[n[1]], ones)
		n = n[2:]
	}
	if len(n)&4 != 0 {
		ones, twosA = simd.FullAdder(marked[n[0]], marked[n[1]], ones)
		ones, twosB = simd.FullAdder(marked[n[2]], marked[n[3]], ones)
		twos, fours = simd.FullAdder(twosA, twosB, twos)
		n = n[4:]
	}
	for ; len(n) >= 8; n = n[8:] {
		ones, twosA = simd.FullAdder(marked[n[0]], marked[n[1]], ones)
		ones, twosB = simd.FullAdder(marked[n[2]], marked[n[3]], ones)
		twos, foursA = simd.FullAdder(twosA, twosB, twos)
		ones, twosA = simd.FullAdder(marked[n[4]], marked[n[5]], ones)
		ones, twosB = simd.FullAdder(marked[n[6]], marked[n[7]], ones)
		twos, foursB = simd.FullAdder(twosA, twosB, twos)
		fours, carry = simd.FullAdder(foursA, foursB, fours)
		// The eights ripple up through as many digits as the length has, which makes a loop that can be predicted.
		for digit := 3; len(segment)>>digit != 0; digit++ {
			word := &c[digit&7][i] // The &7 saves a bounds check.
			old := *word
			*word = old ^ carry
			carry &= old
		}
	}
	c[0][i] = ones
	c[1][i] = twos
	c[2][i] = fours
}

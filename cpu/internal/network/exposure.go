package network

import (
	"math/bits"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
)

// A cause is a set of states that infect alike.
type cause struct {
	states network.StateSet
	// now marks the runs in which a node is in one of them, and next the same after the step.
	now, next nodeField
	// ends is an estimate of the sum of the degrees of those in next.
	ends int
	// If the causes are few, they mark the neighbors at risk that they reach once, and more often.
	once, twice nodeField
	// counts has the causes in the first segment of each node of a batch, in so many digits.
	counts *bitCounts
	digits int
}

// bitCounts holds a number for each run of each node of a batch, a binary digit to an array.
type bitCounts [network.SegmentDigits][batchNodes]uint64

func newCause(states []int, nodes int) cause {
	return cause{
		states: network.SetOf(states...), counts: new(bitCounts),
		now: newNodeField(nodes, 1), next: newNodeField(nodes, 1), once: newNodeField(nodes, 1), twice: newNodeField(nodes, 1),
	}
}

func (e *tuned) markCause(b *batch, c *cause, states simd.Planes) {
	runs := e.find(b, c.next.blank(b), states, c.states)
	c.next.close(b)
	for i, line := range b.lines {
		c.ends += lineNodes * e.graph.Degree(int(line)*lineNodes) * simd.Any(runs[i*lineNodes])
	}
}

// turnCauses ends a step, and chooses how the next will find who is exposed.
func (e *tuned) turnCauses() {
	ends := 0
	for k := range e.causes {
		c := &e.causes[k]
		c.now, c.next, ends, c.ends = c.next, c.now, ends+c.ends, 0
	}
	e.pushed = 4*ends < len(e.graph.Neighbors)+e.graph.Nodes()
}

// expose wakes the lines in which somebody may be infected. It goes out from the causes while they are few.
// Otherwise all who are at risk look at their neighbors.
func (e *tuned) expose() {
	if !e.pushed {
		for line := range e.awake {
			e.awake[line] |= 1
		}
		return
	}
	for k := range e.causes {
		e.awake.each(&e.batch, func(b *batch) { e.push(b, &e.causes[k]) })
	}
}

func (e *tuned) push(b *batch, c *cause) {
	from := c.now.runs(b)
	atRisk := e.atRisk.Words
	awake := e.awake
	once := c.once.Words[:len(atRisk)]
	twice := c.twice.Words[:len(atRisk)]
	for i := range e.occupied(from, e.live).all {
		spreading := from[i] & e.live
		for _, u := range e.graph.Of(b.node(i)) {
			runs, before := spreading&atRisk[u], once[u]
			once[u], twice[u] = before|runs, twice[u]|before&runs
			awake[uint32(u)/lineNodes] |= uint8(simd.Any(runs))
		}
	}
}

func (e *tuned) count(b *batch, c *cause) {
	n, last := b.words(), e.nodesIn(b)-1
	c.digits = bits.Len(uint(min(e.graph.Degree(b.node(last)), network.SegmentLength)))
	for digit := range c.digits {
		clear(c.counts[digit][:n])
	}
	var due *wordSet
	if e.pushed {
		once, twice := c.once.runs(b), c.twice.runs(b)
		copy(c.counts[0][:], once)
		for i := last; i >= 0 && e.graph.Degree(b.node(i)) > network.SegmentLength; i-- {
			twice[i] = once[i] // the one cause may be in a later segment
		}
		due = e.occupied(twice, e.live)
		if *due == (wordSet{}) {
			c.digits = min(c.digits, 1)
		} else {
			c.twice.erase(b)
		}
		c.once.erase(b)
	} else if due = e.occupied(e.atRisk.runs(b), e.live); *due == (wordSet{}) {
		c.digits = 0
	}
	starts := e.graph.Starts
	neighbors := e.graph.Neighbors
	runs := c.now.Words
	for i := range due.all {
		v := b.node(i)
		c.counts.pull(uint8(i), neighbors[starts[v]:min(starts[v+1], starts[v]+network.SegmentLength)], runs)
	}
}

// pull counts the marked among a segment of neighbors, for word i. Its digits from the fourth on must be 0.
func (c *bitCounts) pull(i uint8, neighbors []int32, runs []uint64) {
	var ones, twos, fours, a, b, low uint64
	n := neighbors
	if len(n)&1 != 0 {
		ones, n = runs[n[0]], n[1:]
	}
	if len(n)&2 != 0 {
		ones, twos = simd.Add(runs[n[0]], runs[n[1]], ones)
		n = n[2:]
	}
	if len(n)&4 != 0 {
		ones, a = simd.Add(runs[n[0]], runs[n[1]], ones)
		ones, b = simd.Add(runs[n[2]], runs[n[3]], ones)
		twos, fours = simd.Add(a, b, twos)
		n = n[4:]
	}
	for ; len(n) >= 8; n = n[8:] {
		ones, a = simd.Add(runs[n[0]], runs[n[1]], ones)
		ones, b = simd.Add(runs[n[2]], runs[n[3]], ones)
		twos, low = simd.Add(a, b, twos)
		ones, a = simd.Add(runs[n[4]], runs[n[5]], ones)
		ones, b = simd.Add(runs[n[6]], runs[n[7]], ones)
		twos, a = simd.Add(a, b, twos)
		fours, a = simd.Add(low, a, fours)
		for digit := 3; len(neighbors)>>digit != 0; digit++ {
			word := &c[digit&7][i]
			*word, a = *word^a, *word&a
		}
	}
	c[0][i] = ones
	c[1][i] = twos
	c[2][i] = fours
}

// infect is reference.catches for a batch. It takes those who are infected out of unmoved, and returns them.
func (e *tuned) infect(b *batch, unmoved []uint64, c *cause, odds []odds) []uint64 {
	l, moved := &e.lottery, e.moved[:len(unmoved)]
	copy(moved, unmoved)
	var shielded []uint64
	if e.rings != nil {
		shielded = e.rings.shielded.runs(b)
	}
	for digit := c.digits - 1; digit >= 0; digit-- { // the likeliest first, which leaves the fewest to try again
		e.Both(l.cases[0], unmoved, c.counts[digit][:])
		if shielded != nil {
			if odds[digit].chances[1] != 0 {
				e.Both(l.cases[1], l.cases[0], shielded)
			}
			e.Exclude(l.cases[0], shielded)
		}
		e.Exclude(unmoved, l.try(&odds[digit], e.time-1))
	}
	for i := e.nodesIn(b) - 1; i >= 0 && e.graph.Degree(b.node(i)) > network.SegmentLength; i-- {
		unmoved[i] = e.escapeLaterSegments(b.node(i), unmoved[i], c, odds)
	}
	e.Exclude(moved, unmoved)
	return moved
}

// escapeLaterSegments returns those of some runs in which a hub is not infected by its other neighbors.
func (e *tuned) escapeLaterSegments(v int, runs uint64, c *cause, odds []odds) uint64 {
	var shielded uint64
	if e.rings != nil {
		shielded = e.rings.shielded.Words[v]
	}
	segment := e.model.Later[e.graph.Original[v]]
	counts := e.segmentCounts
	for rest := e.graph.Of(v); runs != 0 && len(rest) > network.SegmentLength; segment++ {
		rest = rest[network.SegmentLength:]
		counts.pull(0, rest[:min(len(rest), network.SegmentLength)], c.now.Words)
		for digit := range counts {
			if exposed := counts[digit][0] & runs; exposed != 0 {
				runs &^= e.lottery.tryOne(&odds[digit], e.time-1, segment, [2]uint64{exposed &^ shielded, exposed & shielded})
			}
			counts[digit][0] = 0
		}
	}
	return runs
}

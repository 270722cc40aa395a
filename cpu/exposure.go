package cpu

import (
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
)

// exposure finds how many causes each node at risk has in each segment of its neighbors, for 64 runs at once.
type exposure struct {
	// exposed[cause][digit] lists the segments whose count has that binary digit in some run.
	exposed [][plan.SegmentDigits][]exposedSegment
	// While counts are pushed: for each node its index in touched plus 1, and the counts of those.
	slots   []int32
	touched []int32
	tallies []bitCount
}

type exposedSegment struct {
	node, segment int32
	runs          uint64
}

// A bitCount holds a number for each of 64 runs, a binary digit to a word.
type bitCount [plan.SegmentDigits]uint64

// carry adds some runs to a digit.
func (c *bitCount) carry(digit int, runs uint64) {
	for ; runs != 0; digit++ {
		c[digit&7], runs = c[digit&7]^runs, c[digit&7]&runs
	}
}

func newExposure(nodes, causes int) exposure {
	return exposure{exposed: make([][plan.SegmentDigits][]exposedSegment, causes), slots: make([]int32, nodes)}
}

// expose goes out from the causes while they are few, and in from those at risk once that is less work.
func (e *network) expose(cause int) {
	g, ends := e.plan.Graph, 0
	for digit := range e.exposed[cause] {
		e.exposed[cause][digit] = e.exposed[cause][digit][:0]
	}
	for _, state := range e.rule.Causes[cause] {
		for _, v := range e.members[state] {
			ends += g.Degree(int(v))
		}
	}
	if 3*ends < e.atRiskEnds+g.Nodes() {
		e.push(cause)
		return
	}
	for v, runs := range e.atRisk.runs {
		if runs&e.live != 0 {
			e.pull(cause, int32(v))
		}
	}
}

func (e *network) push(cause int) {
	g, atRisk, reached := e.plan.Graph, e.atRisk.runs, [256]int32{}
	for _, state := range e.rule.Causes[cause] {
		for _, v := range e.members[state] {
			spreading := e.in[state][v] & e.live
			for neighbors := range slices.Chunk(g.Of(int(v)), len(reached)) {
				// Those reached are picked out first, without a branch that could not be predicted.
				n := 0
				for _, u := range neighbors {
					runs := spreading & atRisk[u]
					reached[uint8(n)], n = u, n+some(runs)
				}
				for _, u := range reached[:n] {
					e.reach(u, spreading&atRisk[u])
				}
			}
		}
	}
	for i, u := range e.touched {
		if e.slots[u] = 0; g.Degree(int(u)) > plan.SegmentLength {
			e.pull(cause, u)
		} else {
			e.list(cause, u, u, &e.tallies[i])
		}
	}
	e.touched, e.tallies = e.touched[:0], e.tallies[:0]
}

func (e *network) reach(u int32, runs uint64) {
	if e.rings != nil && e.policy.Passing == 0 {
		if runs &^= e.shielded[u]; runs == 0 {
			return
		}
	}
	if e.slots[u] == 0 {
		e.touched, e.tallies = append(e.touched, u), append(e.tallies, bitCount{})
		e.slots[u] = int32(len(e.touched))
	}
	if e.plan.Graph.Degree(int(u)) <= plan.SegmentLength {
		e.tallies[e.slots[u]-1].carry(0, runs)
	}
}

func (e *network) pull(cause int, v int32) {
	spreading, atRisk := e.causes[cause].runs, e.atRisk.runs[v]&e.live
	for neighbors, segment := e.plan.Graph.Of(int(v)), v; ; segment = max(segment+1, e.plan.Network.Later[v]) {
		var count bitCount
		var ones, twos, fours uint64
		for _, u := range neighbors[:min(len(neighbors), plan.SegmentLength)] {
			runs := spreading[u] & atRisk
			two := ones & runs
			four := twos & two
			eight := fours & four
			if ones, twos, fours = ones^runs, twos^two, fours^four; eight != 0 {
				count.carry(3, eight)
			}
		}
		count[0], count[1], count[2] = ones, twos, fours
		if e.list(cause, v, segment, &count); len(neighbors) <= plan.SegmentLength {
			return
		}
		neighbors = neighbors[plan.SegmentLength:]
	}
}

func (e *network) list(cause int, v, segment int32, count *bitCount) {
	digits := count[:]
	if count[2]|count[3]|count[4]|count[5]|count[6]|count[7] == 0 {
		digits = digits[:2]
	}
	for digit, runs := range digits {
		if runs != 0 {
			e.exposed[cause][digit] = append(e.exposed[cause][digit], exposedSegment{v, segment, runs})
		}
	}
}

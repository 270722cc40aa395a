package network

import "github.com/epigpu/epigpu/internal/models/network"

// infect tries one infection, whose trials are given by digit, on the unmoved nodes of a batch. It takes those that are
// infected out of unmoved, and returns them.
func (e *dense) infect(b *batch, unmoved []uint64, g *infectiousGroup, trials []trial) []uint64 {
	s := &e.sampler
	infected := e.moved[:len(unmoved)]
	copy(infected, unmoved)
	var quarantined []uint64
	if e.quarantine != nil {
		quarantined = e.quarantine.quarantined.gatherMask(b)
	}
	// The highest digit is the likeliest to infect, so trying it first leaves the fewest nodes to try again.
	for digit := g.digits - 1; digit >= 0; digit-- {
		t := &trials[digit]
		e.Intersect(s.classes[ordinary], unmoved, g.counts[digit][:])
		if quarantined != nil {
			if t.probabilities[inQuarantine] != 0 {
				e.Intersect(s.classes[inQuarantine], s.classes[ordinary], quarantined)
			}
			e.Exclude(s.classes[ordinary], quarantined)
		}
		e.Exclude(unmoved, s.try(t, e.time-1))
	}
	for i := e.nodesIn(b) - 1; i >= 0 && e.isHub(b, i); i-- {
		unmoved[i] = e.escapeLaterSegments(b.node(i), unmoved[i], g, trials)
	}
	e.Exclude(infected, unmoved)
	return infected
}

// escapeLaterSegments tries an infection on a hub, in some lanes, from its neighbors beyond the first segment. It
// returns the lanes in which the hub escapes.
func (e *dense) escapeLaterSegments(v int, escaped uint64, g *infectiousGroup, trials []trial) uint64 {
	var quarantined uint64
	if e.quarantine != nil {
		quarantined = e.quarantine.quarantined.Words[v]
	}
	counts := e.segmentCounts
	segment := e.rule.Later[e.graph.Original[v]]
	rest := e.graph.Of(v)
	for escaped != 0 && len(rest) > network.SegmentLength {
		rest = rest[network.SegmentLength:]
		counts.pull(0, rest[:min(len(rest), network.SegmentLength)], g.now.Words)
		for digit := range counts {
			exposed := counts[digit][0] & escaped
			counts[digit][0] = 0
			if exposed != 0 {
				classes := [2]uint64{ordinary: exposed &^ quarantined, inQuarantine: exposed & quarantined}
				escaped &^= e.sampler.trySegment(&trials[digit], e.time-1, segment, classes)
			}
		}
		segment++
	}
	return escaped
}

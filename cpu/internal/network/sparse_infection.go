package network

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
)

// exposures lists some segments of susceptible nodes, each with its number of infectious neighbors, which is not 0.
type exposures struct {
	segments []int32
	counts   []uint8
	// digits has a 1 wherever any count has one.
	digits uint8
}

func (x *exposures) resize(length int) {
	x.segments = withRoom(x.segments[:0], length)
	x.counts = withRoom(x.counts[:0], length)
}

// findHubs returns the nodes that have more than one segment, or nil if there are none.
func findHubs(rule *network.Rule, nodes int) (hubs bitmap) {
	if len(rule.Later) > 0 {
		hubs = make(bitmap, (nodes+63)/64)
	}
	for hub := range rule.Later {
		hubs.flip(hub)
	}
	return hubs
}

// expose pushes from the nodes in a group of infectious states to their susceptible neighbors. The marks count the
// pushes that reach each segment, and cannot overflow, since a segment has at most 255 neighbors.
func (e *sparse) expose(r *sparseRun, states []int, into *exposures) {
	into.segments = into.segments[:0]
	for _, state := range states {
		for infectious := r.members[state]; len(infectious) > 0; {
			taken, neighbors := e.listNeighbors(infectious)
			if e.hubs != nil {
				neighbors = e.pushToLaterSegments(r, infectious[:taken], neighbors, into)
			}
			reached := e.filters.Members(neighbors, neighbors, r.susceptible)
			into.segments = e.countPushes(reached, into.segments)
			infectious = infectious[taken:]
		}
	}
	into.counts = withRoom(into.counts[:0], len(into.segments))
	into.digits = takeCounts(into.segments, e.marks, into.counts)
	e.survey.addNodes(into.segments)
}

// listNeighbors lists all the neighbors of the first of some nodes, node after node. It takes as many nodes as keep the
// list in the fastest cache, and returns their number. The list is valid until the next call.
func (e *sparse) listNeighbors(nodes []int32) (taken int, list []int32) {
	const enough = 2048
	a := &e.adjacent
	room := max(enough, e.plan.Graph.Degree(int(nodes[0])))
	a.Nodes = nodes
	a.Out = withRoom(a.Out[:0], room+simd.AdjacentSlack)[:room]
	e.filters.Kernels.Adjacent(a)
	e.visits += a.Length
	return a.Taken, a.Out[:a.Length]
}

// countPushes adds 1 to the mark of each segment that is reached. It adds to a list those whose mark was 0.
//
// It filters in a pass of its own. In one loop, each load of a mark would wait for the address of the store before it.
func (e *sparse) countPushes(reached, list []int32) []int32 {
	e.isFirst = withRoom(e.isFirst[:0], len(reached))
	marks, isFirst := e.marks, e.isFirst[:len(reached)]
	for i, segment := range reached {
		count := marks[segment]
		marks[segment] = count + 1
		isFirst[i] = uint8((uint(count) - 1) >> 63)
	}
	return e.appendFirsts(list, reached)
}

// appendFirsts adds to a list those of some segments for which isFirst is 1.
func (e *sparse) appendFirsts(list, segments []int32) []int32 {
	length := len(list)
	list = withRoom(list, len(segments))
	firsts := e.filters.WithDigit(list[length:], segments, e.isFirst, 0)
	return list[:length+len(firsts)]
}

// takeCounts moves the counts of some segments out of the marks. It returns the binary digits that are 1 in any.
func takeCounts(segments []int32, marks, counts []uint8) (digits uint8) {
	counts = counts[:len(segments)]
	for i, segment := range segments {
		count := marks[segment]
		marks[segment] = 0
		counts[i] = count
		digits |= count
	}
	return digits
}

// pushToLaterSegments is given the list of the neighbors of some nodes. It makes those pushes that reach a susceptible
// hub beyond its first segment, and returns the list without them.
func (e *sparse) pushToLaterSegments(r *sparseRun, nodes, neighbors []int32, into *exposures) []int32 {
	e.tried = withRoom(e.tried[:0], len(neighbors))
	// Going backward, the last of the nodes has the neighbors from start on, and the last neighbor can fill any gap.
	start := len(neighbors) - e.plan.Graph.Degree(int(nodes[len(nodes)-1]))
	for _, i := range slices.Backward(e.filters.Positions(e.tried, neighbors, e.hubs)) {
		hub := neighbors[i]
		if r.susceptible.at(hub) == 0 {
			continue
		}
		for start > int(i) {
			nodes = nodes[:len(nodes)-1]
			start -= e.plan.Graph.Degree(int(nodes[len(nodes)-1]))
		}
		segment := e.segmentOf(hub, nodes[len(nodes)-1])
		if segment == hub {
			continue
		}
		if e.marks[segment] == 0 {
			into.segments = append(into.segments, segment)
		}
		e.marks[segment]++
		neighbors[i] = neighbors[len(neighbors)-1]
		neighbors = neighbors[:len(neighbors)-1]
	}
	return neighbors
}

// segmentOf returns the segment of a hub that has one of its neighbors. Those are in order, so it is found by bisection.
func (e *sparse) segmentOf(hub, neighbor int32) int32 {
	neighbors := e.plan.Graph.Of(int(hub))
	laterSegments := (len(neighbors) - 1) / network.SegmentLength
	passed := sort.Search(laterSegments, func(i int) bool { return neighbors[(i+1)*network.SegmentLength] > neighbor })
	if passed == 0 {
		return hub
	}
	return e.rule.Later[hub] + int32(passed) - 1
}

// nodeOf returns the node that a segment belongs to.
func (e *sparse) nodeOf(segment int32) int32 {
	if int(segment) < e.plan.Population {
		return segment
	}
	return e.rule.Segments[segment].Node
}

// infect tries one infection on the exposed nodes. It adds those that it infects to the movers, and marks them.
func (e *sparse) infect(r *sparseRun, exit int) {
	t := &e.disease.Transitions[exit]
	exposed := &e.exposed[t.Cause]
	if len(exposed.segments) == 0 {
		return
	}
	if len(e.infections) == 1 && r.quarantine.susceptibles == 0 {
		e.tryDigits(exposed, e.trials[exit], ordinary)
		return
	}
	e.classify(r, exposed, t.From)
	for class := range e.classes {
		e.tryDigits(&e.classes[class], e.trials[exit], class)
	}
}

// classify copies to the classes those exposures whose node is in a state, and has not been infected yet.
func (e *sparse) classify(r *sparseRun, exposed *exposures, state int) {
	var lengths [2]int
	for class := range e.classes {
		e.classes[class].resize(len(exposed.segments))
	}
	for i, segment := range exposed.segments {
		node := e.nodeOf(segment)
		if len(e.infections) > 1 && (e.marks[node] != 0 || r.stateOf(node) != state) {
			continue
		}
		class := ordinary
		if r.quarantine.susceptibles > 0 {
			class = r.quarantine.members.at(node)
		}
		e.classes[class].segments[lengths[class]] = segment
		e.classes[class].counts[lengths[class]] = exposed.counts[i]
		lengths[class]++
	}
	for class, length := range lengths {
		e.classes[class].resize(length)
		e.classes[class].digits = exposed.digits
	}
}

// tryDigits makes a trial for each binary digit of each count that is 1, as network.Rule explains.
func (e *sparse) tryDigits(exposed *exposures, trials []trial, class int) {
	e.tried = withRoom(e.tried[:0], len(exposed.segments))
	for digits := exposed.digits; digits != 0; digits &= digits - 1 {
		digit := bits.TrailingZeros8(digits)
		tried := e.filters.WithDigit(e.tried, exposed.segments, exposed.counts, digit)
		for _, i := range e.sampler.successes(tried, &trials[digit], class) {
			node := e.nodeOf(tried[i])
			if e.marks[node] == 0 {
				e.marks[node] = 1
				e.movers = append(e.movers, node)
			}
		}
	}
}

package network

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A scanner goes through the states of a run with the vector kernels, a piece at a time. A word has 64 nodes.
type scanner struct {
	logic
	// states has a copy of the piece, padded to whole vectors, and nodes marks the bits of it that are not padding.
	states       simd.Planes
	nodes, found []uint64
	length       int
}

func newScanner(kernels simd.Set, depth int) scanner {
	return scanner{
		logic:  newLogic(kernels),
		states: simd.NewPlanes(simd.MaxRunWords, depth),
		nodes:  simd.Words(simd.MaxRunWords),
		found:  simd.Words(simd.MaxRunWords),
	}
}

// pieces takes up each piece of a run in turn, and yields the index of its first word.
func (s *scanner) pieces(r *sparseRun, layout planes.Layout) iter.Seq[int] {
	return func(yield func(first int) bool) {
		simd.Fill(s.nodes[:min(len(s.nodes), layout.Stride())], 1<<64-1)
		for first := 0; first < layout.Stride(); first += simd.MaxRunWords {
			for p, plane := range r.planes {
				s.length = copy(s.states.Words[p*s.states.Span:][:simd.MaxRunWords], plane[first:])
			}
			s.nodes[s.length-1] = layout.CellMask(first + s.length - 1)
			clear(s.nodes[s.length:simd.Pad(s.length)])
			if !yield(first) {
				return
			}
		}
	}
}

// find returns the nodes of the piece that are in a set of states. They are valid until the next call.
func (s *scanner) find(set network.StateSet) []uint64 {
	s.matchSet(s.found[:simd.Pad(s.length)], s.nodes, s.states, set)
	return s.found[:s.length]
}

// appendFound adds those nodes to a list, given the index of the piece's first word.
func (s *scanner) appendFound(list []int32, first int, set network.StateSet) []int32 {
	found := s.find(set)
	for i := range s.occupied(found[:simd.Pad(len(found))], 1<<64-1).all {
		list = appendOnes(list, 64*(first+i), found[i])
	}
	return list
}

// count returns the number of those nodes.
func (s *scanner) count(set network.StateSet) (nodes int) {
	for _, word := range s.find(set) {
		nodes += bits.OnesCount64(word)
	}
	return nodes
}

// load works out all else from the states in the grid, with nobody in quarantine.
func (e *sparse) load() {
	e.sampler.args.Stream = e.stream
	e.painted = e.painted[:0]
	e.survey.restart()
	e.runs = e.runs[:e.grid.Height]
	for row := range e.runs {
		e.resetRun(row)
		e.scanRun(&e.runs[row])
	}
}

// resetRun points a run at its row of the grid, and leaves it with no nodes.
func (e *sparse) resetRun(row int) {
	r := &e.runs[row]
	stride := e.grid.Stride()
	if r.susceptible == nil {
		r.susceptible = make(bitmap, stride)
		r.members = make([][]int32, len(e.sets.roles))
		r.counts = make([]uint32, len(e.plan.Compartments))
		if e.rule.Quarantine != nil {
			r.quarantine.members = make(bitmap, stride)
		}
	}
	r.lane = e.firstLane + row
	r.planes = slices.AppendSeq(r.planes[:0], slices.Chunk(bitmap(e.grid.Row(row)), stride))
	for state := range r.members {
		r.members[state] = r.members[state][:0]
	}
	clear(r.counts)
	r.contacts = 0
	r.ringContacts = 0
	r.exposuresPerContact = 1
	r.fingerprint = planes.Fingerprint{}
	r.quarantine.reset()
}

// scanRun counts and lists the nodes of a run.
func (e *sparse) scanRun(r *sparseRun) {
	for first := range e.scanner.pieces(r, e.grid.Layout) {
		copy(r.susceptible[first:], e.scanner.find(e.sets.susceptible))
		for state, role := range e.sets.roles {
			only := network.StateSet{{First: state}}
			if role.active {
				r.members[state] = e.scanner.appendFound(r.members[state], first, only)
			} else {
				r.counts[e.plan.CompartmentOf[state]] += uint32(e.scanner.count(only))
			}
		}
	}
	for _, state := range e.activeStates {
		r.counts[e.plan.CompartmentOf[state]] += uint32(len(r.members[state]))
		r.contacts += e.contactsOf(r.members[state], e.sets.roles[state].groups)
	}
	if e.plan.SearchesCycle() {
		for node := range int32(e.plan.Population) {
			r.fingerprint = r.fingerprint.Plus(network.NodeTerm(node, uint8(r.stateOf(node))))
		}
	}
}

// noteStartingCases logs the cases of a run that has just been loaded. Not all of them need be in an active state.
func (e *sparse) noteStartingCases(r *sparseRun) {
	for first := range e.scanner.pieces(r, e.grid.Layout) {
		e.tried = e.scanner.appendFound(e.tried[:0], first, e.sets.cases)
		e.noteCases(r, e.tried, e.time)
	}
}

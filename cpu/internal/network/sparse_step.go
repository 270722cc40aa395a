package network

import (
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// A move is a transition that some nodes make in a step. They end at an index of the movers, and start where those of
// the move before end.
type move struct {
	transition *plan.Transition
	end        int
}

// advance makes a step for each tally, or with countOnly stays at the present time. It takes each run through all the
// steps before the next, so that the part of the graph that a run touches stays in the cache.
func (e *sparse) advance(tallies []network.Tally, countOnly bool) {
	if len(e.painted) > 0 {
		e.relistPainted()
	}
	steps := len(tallies)
	if countOnly {
		steps = 0
	}
	surveys := len(e.runs) > 1 && e.survey.begin(steps)
	for row := range e.runs {
		r := &e.runs[row]
		if countOnly && e.cases != nil {
			e.noteStartingCases(r)
		}
		for i, rows := range tallies {
			if e.isLive(r) {
				e.survey.watching = surveys && i == len(tallies)-1
				e.advanceRun(r, e.time+min(i, steps), countOnly, rows)
			}
			for c, count := range r.counts {
				rows[lanes*c+r.lane] = count
			}
		}
	}
	if surveys {
		e.survey.end()
	}
	e.time += steps
}

// advanceRun takes one run on from a time, and fills in its tally but for the compartments.
func (e *sparse) advanceRun(r *sparseRun, time int, countOnly bool, rows network.Tally) {
	extra := rows[lanes*len(r.counts)+r.lane:]
	e.triggers = e.triggers[:0]
	e.sampler.setRun(r.lane, time)
	if !countOnly {
		e.survey.addWork(r.contacts)
		e.chooseMoves(r)
		time++
		extra[lanes*network.InfectionsRow] = e.makeMoves(r, time)
	}
	if e.rule.Quarantine != nil {
		e.sampler.setRun(r.lane, time)
		extra[lanes*network.EnclosedRow] = uint32(e.placeRings(r, time))
		extra[lanes*network.QuarantinedRow] = uint32(r.quarantine.susceptibles)
	}
	extra[lanes*network.FingerprintLowRow] = r.fingerprint.Low
	extra[lanes*network.FingerprintHighRow] = r.fingerprint.High
}

// chooseMoves makes the trials of a step: the nodes in each state try its exits in order, until one succeeds. Those
// who will move leave their lists of members, but no state changes yet, so that all nodes are updated at once.
func (e *sparse) chooseMoves(r *sparseRun) {
	e.moves = e.moves[:0]
	e.movers = e.movers[:0]
	exposures := 0
	for g, states := range e.disease.Causes {
		e.expose(r, states, &e.exposed[g])
		exposures += len(e.exposed[g].segments)
	}
	r.exposuresPerContact = float64(exposures+1) / float64(r.contacts+1)
	// The infected are marked, so that they try no later exit.
	for _, exit := range e.infections {
		e.infect(r, exit)
		e.endMove(exit)
	}
	infected := len(e.movers)
	for _, state := range e.activeStates {
		members := r.members[state]
		if len(members) == 0 {
			continue
		}
		e.visits += len(members)
		e.survey.addWork(len(members))
		e.survey.addNodes(members)
		if e.sets.roles[state].susceptible && infected > 0 {
			members = e.dropMarked(members)
		}
		for _, exit := range e.spontaneous[state] {
			members, e.movers = e.sampler.takeSuccesses(members, &e.trials[exit][0], e.movers)
			e.endMove(exit)
		}
		r.members[state] = members
	}
	e.mark(e.movers[:infected], 0)
}

// endMove notes that the movers since the last move have made a transition.
func (e *sparse) endMove(exit int) {
	e.moves = append(e.moves, move{transition: &e.disease.Transitions[exit], end: len(e.movers)})
}

// makeMoves puts the movers in their new states, at a time. It returns the number of new cases.
func (e *sparse) makeMoves(r *sparseRun, time int) (infections uint32) {
	start := 0
	for _, m := range e.moves {
		nodes := e.movers[start:m.end]
		start = m.end
		if len(nodes) == 0 {
			continue
		}
		t := m.transition
		from, to := &e.sets.roles[t.From], &e.sets.roles[t.To]
		e.changeStates(r, nodes, t.From, t.To)
		if to.active {
			r.members[t.To] = append(r.members[t.To], nodes...)
		}
		if t.IsCase {
			infections += uint32(len(nodes))
		}
		if e.cases != nil && to.isCase && !from.isCase {
			e.noteCases(r, nodes, time)
		}
		if e.rule.Quarantine != nil && to.transmitting && !from.transmitting {
			e.triggers = append(e.triggers, nodes...)
		}
	}
	return infections
}

// changeStates takes some nodes from one state to another, with all that follows from that but the lists of members.
func (e *sparse) changeStates(r *sparseRun, nodes []int32, from, to int) {
	for p, plane := range r.planes {
		if (from^to)>>p&1 == 1 {
			plane.flipAll(nodes)
		}
	}
	r.counts[e.plan.CompartmentOf[from]] -= uint32(len(nodes))
	r.counts[e.plan.CompartmentOf[to]] += uint32(len(nodes))
	was, is := &e.sets.roles[from], &e.sets.roles[to]
	r.contacts += e.contactsOf(nodes, is.groups-was.groups)
	if was.susceptible != is.susceptible {
		r.susceptible.flipAll(nodes)
		if e.rule.Quarantine != nil {
			r.quarantine.recount(nodes, is.susceptible)
		}
	}
	if e.plan.SearchesCycle() {
		for _, node := range nodes {
			r.fingerprint = r.fingerprint.Plus(network.NodeTerm(node, uint8(to)))
			r.fingerprint = r.fingerprint.Minus(network.NodeTerm(node, uint8(from)))
		}
	}
}

// contactsOf returns the number of edges that some nodes push along, if each is in so many infectious groups.
func (e *sparse) contactsOf(nodes []int32, groups int) int {
	if groups == 0 {
		return 0
	}
	starts := e.plan.Graph.Starts
	edges := 0
	for _, node := range nodes {
		edges += int(starts[node+1] - starts[node])
	}
	return groups * edges
}

func (e *sparse) noteCases(r *sparseRun, nodes []int32, time int) {
	for _, node := range nodes {
		e.cases.note(node, 1<<r.lane, time)
	}
}

package network

import (
	"slices"

	"github.com/epigpu/epigpu/cpu/internal/simd"
	"github.com/epigpu/epigpu/internal/base/memory"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// sparse is the engine that takes one run at a time, and visits only the nodes that can move in it. It works in the
// grid that was loaded, and keeps the graph's own numbers of the nodes.
type sparse struct {
	*shared
	// runs has one for each row of the grid. Those past its length keep their memory for a later load.
	runs []sparseRun
	// activeStates lists the states that have a list of members. infections lists the transitions that have a cause, and
	// spontaneous has the others of each state. Both keep the order in which a state tries its exits.
	activeStates, infections []int
	spontaneous              [][]int
	// hubs is nil if no node has more than one segment of neighbors.
	hubs bitmap
	// painted lists the nodes whose states have been set since the lists of members were last right.
	painted []int32

	scanner scanner
	sampler listSampler
	filters simd.Filters
	survey  overlapSurvey
	// visits counts the nodes and the edges that steps have visited since the engine was made.
	visits int

	// The rest is scratch space for a step of one run. marks has a byte for each segment, and so for each node. Every
	// use leaves them all 0.
	marks []uint8
	// exposed has a list for each group of infectious compartments, and classes the part of one that a trial is for.
	exposed  []exposures
	classes  [2]exposures
	isFirst  []uint8
	adjacent simd.Adjacent
	tried    []int32
	// moves lists the transitions that have been made, and movers the nodes that made them, in the same order.
	moves  []move
	movers []int32
	// These are the sets of ring quarantine.
	triggers, enclosed, ring []int32
}

// A sparseRun is the state of one run.
type sparseRun struct {
	lane int
	// planes is the run's row of the grid, by plane.
	planes      []bitmap
	susceptible bitmap
	// members lists the nodes in each active state, in no order.
	members [][]int32
	// counts has the number of nodes in each compartment.
	counts []uint32
	// contacts is the number of edges that the next step will push along, and ringContacts the number that the last rings
	// were placed along.
	contacts, ringContacts int
	// exposuresPerContact is the number of susceptible nodes that the last step reached, for each edge.
	exposuresPerContact float64
	// fingerprint is kept only if the plan searches for a cycle.
	fingerprint planes.Fingerprint
	quarantine  sparseQuarantine
}

func (r *sparseRun) stateOf(node int32) (state int) {
	for p, plane := range r.planes {
		state |= plane.at(node) << p
	}
	return state
}

func newSparse(s *shared, kernels simd.Set) (*sparse, error) {
	// Beside the marks, each run has a bitmap of the susceptible, and may have one of the quarantined.
	if err := memory.Check(len(s.rule.Segments) + min(s.plan.Runs, lanes)*s.plan.Population/4); err != nil {
		return nil, err
	}
	e := &sparse{
		shared:      s,
		runs:        make([]sparseRun, 0, lanes),
		spontaneous: make([][]int, len(s.sets.roles)),
		hubs:        findHubs(s.rule, s.plan.Population),
		scanner:     newScanner(kernels, network.Layout(s.plan, 1).Depth),
		adjacent:    simd.Adjacent{Starts: s.plan.Graph.Starts, Neighbors: s.plan.Graph.Neighbors},
		sampler:     listSampler{kernels: kernels},
		filters:     simd.Filters{Kernels: kernels},
		survey:      newOverlapSurvey(s.plan.Population),
		marks:       memory.Make[uint8](len(s.rule.Segments)),
		exposed:     make([]exposures, len(s.disease.Causes)),
	}
	for state, role := range s.sets.roles {
		if role.active {
			e.activeStates = append(e.activeStates, state)
		}
	}
	for state, exits := range s.disease.Exits {
		for _, exit := range exits {
			if s.disease.Transitions[exit].Cause == plan.Spontaneous {
				e.spontaneous[state] = append(e.spontaneous[state], exit)
			} else {
				e.infections = append(e.infections, exit)
			}
		}
	}
	return e, nil
}

// dropLongLists gives up the memory of lists that take more than a run's states, while the dense engine has the runs.
func (e *sparse) dropLongLists() {
	drop := func(list *[]int32) {
		if cap(*list) > e.plan.Population/16 {
			*list = nil
		}
	}
	for row := range e.runs {
		r := &e.runs[row]
		drop(&r.quarantine.nodes)
		drop(&r.quarantine.left)
		for state := range r.members {
			drop(&r.members[state])
		}
	}
}

// sync has nothing to do, because the engine works in the grid.
func (*sparse) sync() {}

// set puts a node in a state, in every run. Finding it in a list of members would be slow, so relistPainted does that
// for all such nodes together.
func (e *sparse) set(node int32, state uint8) {
	e.painted = append(e.painted, node)
	for row := range e.runs {
		r := &e.runs[row]
		e.changeStates(r, e.painted[len(e.painted)-1:], r.stateOf(node), int(state))
	}
}

// relistPainted puts the painted nodes in the lists of their present states.
func (e *sparse) relistPainted() {
	slices.Sort(e.painted)
	painted := slices.Compact(e.painted)
	e.mark(painted, 1)
	for row := range e.runs {
		r := &e.runs[row]
		for _, state := range e.activeStates {
			r.members[state] = e.dropMarked(r.members[state])
		}
		for _, node := range painted {
			if state := r.stateOf(node); e.sets.roles[state].active {
				r.members[state] = append(r.members[state], node)
			}
		}
	}
	e.mark(painted, 0)
	e.painted = e.painted[:0]
}

// mark sets the marks of some nodes.
func (e *sparse) mark(nodes []int32, value uint8) {
	for _, node := range nodes {
		e.marks[node] = value
	}
}

// dropMarked removes from a list the nodes whose mark is 1.
func (e *sparse) dropMarked(nodes []int32) []int32 {
	kept := 0
	for _, node := range nodes {
		nodes[kept] = node
		kept += 1 - int(e.marks[node])
	}
	return nodes[:kept]
}

// workload describes the next step.
func (e *sparse) workload() workload {
	var w workload
	for row := range e.runs {
		r := &e.runs[row]
		if !e.isLive(r) {
			continue
		}
		members := len(e.painted)
		for _, state := range e.activeStates {
			members += len(r.members[state])
		}
		w.runs += min(members, 1)
		w.members += members
		w.contacts += r.contacts
		w.exposures += int(r.exposuresPerContact * float64(r.contacts))
		w.ringContacts += r.ringContacts
	}
	w.lines = e.survey.lines(w)
	return w
}

func (e *sparse) isLive(r *sparseRun) bool { return e.live>>r.lane&1 == 1 }

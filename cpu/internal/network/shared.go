package network

import (
	"slices"

	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// shared is what the sparse and the dense engine have in common: the model, and how far the runs have got.
type shared struct {
	plan    *plan.Plan
	rule    *network.Rule
	disease *plan.Disease
	sets    stateSets

	// trials has those of each transition in the phase: one if it is spontaneous, and else one for each binary digit of
	// a number of infectious neighbors.
	phase  *plan.Phase
	trials [][]trial
	// These are the trials of a quarantine, if the plan has one.
	tracing, compliance trial

	// grid is the one that was loaded. Its first row is the run in firstLane.
	grid      *planes.Grid
	firstLane int
	stream    random.Stream
	time      int
	// live marks the lanes that still move.
	live uint64
	// cases is nil unless the totals list the nodes.
	cases *caseLog
}

func newShared(p *plan.Plan) *shared {
	s := &shared{plan: p, rule: network.Of(p), disease: network.Disease(p)}
	s.sets = newStateSets(p, s.disease)
	if q := s.rule.Quarantine; q != nil {
		s.tracing = newTrial(network.TracingDraw, q.Tracing, 0)
		s.compliance = newTrial(network.ComplianceDraw, q.Compliance, 0)
	}
	return s
}

// enterPhase works out the trials of a phase.
func (s *shared) enterPhase(phase *plan.Phase) {
	s.phase = phase
	s.trials = make([][]trial, len(s.disease.Transitions))
	for _, exits := range s.disease.Exits {
		for round, exit := range exits {
			if s.disease.Transitions[exit].Cause == plan.Spontaneous {
				s.trials[exit] = []trial{newTrial(network.Draw(round, 0), phase.Thresholds.Transitions[exit], 0)}
				continue
			}
			for digit := range network.SegmentDigits {
				free, quarantined := s.rule.Exposure(phase, exit, digit)
				s.trials[exit] = append(s.trials[exit], newTrial(network.Draw(round, digit), free, quarantined))
			}
		}
	}
}

// stateSets sorts the states of a node by what the engines must do with them.
type stateSets struct {
	susceptible, transmitting, cases network.StateSet
	// The active states keep a node in the active set: they transmit, or have a spontaneous exit.
	active network.StateSet
	// The aging states are stages that lead to the next for certain. The states withExits are the others that can be left.
	aging     network.StateSet
	withExits []int
	// roles says the same of each state by itself.
	roles []role
	// firstStates has a state of each compartment, whose role its other states share. An empty compartment has 0.
	firstStates []int
}

// A role says which of the stateSets a state is in.
type role struct {
	susceptible, transmitting, isCase, active bool
	// groups is the number of groups of infectious compartments that have the state.
	groups int
}

func newStateSets(p *plan.Plan, d *plan.Disease) stateSets {
	susceptible := d.AtRisk()
	transmitting := p.StatesIn(p.Transmitting)
	active := network.ActiveStates(p)
	sets := stateSets{
		susceptible:  network.SetOf(susceptible...),
		transmitting: network.SetOf(transmitting...),
		cases:        network.SetOf(p.Nodes.Cases...),
		active:       network.SetOf(active...),
	}
	sets.aging, sets.withExits = network.Aging(p)
	for state := range p.CompartmentOf {
		sets.roles = append(sets.roles, role{
			susceptible:  slices.Contains(susceptible, state),
			transmitting: slices.Contains(transmitting, state),
			isCase:       slices.Contains(p.Nodes.Cases, state),
			active:       slices.Contains(active, state),
		})
	}
	for c := range p.Compartments {
		sets.firstStates = append(sets.firstStates, max(slices.Index(p.CompartmentOf, c), 0))
	}
	for _, state := range slices.Concat(d.Causes...) {
		sets.roles[state].groups++
	}
	return sets
}

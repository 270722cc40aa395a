package plan

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Nodes says how the people of a graph start.
type Nodes struct {
	// Background is the state of whoever is given no other.
	Background uint8
	// AtRisk lists the states that can be infected, and Cases those that count as infected in the table of nodes.
	AtRisk, Cases []int

	// fixed and byDegree are the sources, which are chosen by name or by degree.
	fixed    []Placement
	byDegree []degreeSource
	// ranked lists the nodes in the order in which they are immunized. It is nil if they are immunized at random.
	ranked    []int32
	immunized batch
	scattered []batch
	// Nodes that are placed in the state firstRandom get a random state from there to lastRandom, if that is greater.
	// The offset is then added to it.
	firstRandom, lastRandom, randomOffset uint8
}

// A degreeSource is a first case at a random free node of the degree nearest to some number.
type degreeSource struct {
	// nodes lists all nodes in order of their gap, which is how far their degree is from that number.
	nodes []int32
	gap   func(node int32) int
	state uint8
}

// A Placement is a node that does not start in the background state.
type Placement struct {
	Node  int32
	State uint8
}

// immunizedName is the compartment of those whom a policy has made immune for good.
const immunizedName = "immunized"

// PlanDiseaseNodes opens a network whose states are the compartments, and plans how it starts.
func (p *Plan) PlanDiseaseNodes() error {
	if err := p.OpenGraph(); err != nil {
		return err
	}
	p.Nodes = &Nodes{AtRisk: p.Disease.AtRisk(), Cases: p.Cases}
	if err := p.PlanStartingNodes(p.diseaseSeeding()); err != nil {
		return err
	}
	return p.PlanPaints()
}

// PlanStartingNodes reads the keys init, source and immunize.
func (p *Plan) PlanStartingNodes(seeding Seeding) error {
	s, n := p.Scenario, p.Nodes
	n.Background = seeding.States[p.Susceptible]
	n.firstRandom = 1
	n.lastRandom = uint8(seeding.RandomStages)
	n.randomOffset = uint8(seeding.StageOffset)
	for i, source := range s.Sources {
		if err := p.addSource(source, p.sourceState(seeding, i)); err != nil {
			return err
		}
	}
	chosen := len(s.Sources)
	if chosen == 0 && !p.initNamesCases(seeding) {
		chosen = 1
		n.scattered = []batch{{state: seeding.States[p.FirstCase], count: 1}}
	}
	batches, susceptibles, err := p.scatteredBatches(seeding, chosen)
	if err != nil {
		return err
	}
	n.scattered = append(n.scattered, batches...)
	return p.planImmunization(susceptibles)
}

// PlanSoupOfNodes starts every node in a random state, all states being equally likely.
func (p *Plan) PlanSoupOfNodes() {
	n := p.Nodes
	n.scattered = []batch{{state: 0, count: p.Population}}
	n.firstRandom = 0
	n.lastRandom = uint8(len(p.CompartmentOf) - 1)
}

// StatesIn returns the states that belong to some compartments.
func (p *Plan) StatesIn(compartments []int) []int {
	var states []int
	for state, c := range p.CompartmentOf {
		if slices.Contains(compartments, c) {
			states = append(states, state)
		}
	}
	return states
}

// addSource reads a source, which is the name of a node or degree=K.
func (p *Plan) addSource(source string, state uint8) error {
	if degree, found := strings.CutPrefix(source, "degree="); found {
		return p.addDegreeSource(degree, state)
	}
	n := p.Nodes
	node, err := p.Graph.Find(source)
	if err != nil {
		return fault.Place(p.Scenario.Origin("source"), err)
	}
	if slices.ContainsFunc(n.fixed, func(other Placement) bool { return int(other.Node) == node }) {
		return p.Errorf("source", "%s is given twice", source)
	}
	n.fixed = append(n.fixed, Placement{int32(node), state})
	return nil
}

func (p *Plan) addDegreeSource(degree string, state uint8) error {
	wanted, err := arithmetic.IntIn(degree, 0, math.MaxInt32)
	if err != nil {
		return p.Errorf("source", "%v", err)
	}
	g := p.Graph
	gap := func(v int32) int {
		difference := g.Degree(int(v)) - wanted
		return max(difference, -difference)
	}
	nodes := make([]int32, g.Nodes())
	for v := range nodes {
		nodes[v] = int32(v)
	}
	slices.SortStableFunc(nodes, func(a, b int32) int { return cmp.Compare(gap(a), gap(b)) })
	p.Nodes.byDegree = append(p.Nodes.byDegree, degreeSource{nodes: nodes, gap: gap, state: state})
	return nil
}

// planImmunization reads the keys immunize and immunize-share. The immunized get a compartment of their own, which
// no transition leaves.
func (p *Plan) planImmunization(susceptibles int) (err error) {
	s, n := p.Scenario, p.Nodes
	none := s.Immunize == "" || s.Immunize == "none"
	switch {
	case none && s.ImmunizeShare != nil:
		return p.Ignoredf("immunize-share", "there is no policy; choose one with %s", s.Origin("immunize"))
	case none:
		return nil
	case s.ImmunizeShare == nil:
		return p.Errorf("immunize-share", "missing: say what share of the nodes to immunize")
	case len(p.Compartments) == planes.MaxStates:
		return p.Errorf("immunize", "the immunized need a compartment, and the disease has all %d", planes.MaxStates)
	}
	n.immunized.state = uint8(len(p.Compartments))
	n.immunized.count = int(math.Round(*s.ImmunizeShare * float64(p.Population)))
	if n.immunized.count > susceptibles {
		return p.Infeasiblef("immunize-share", "%d immunized leave no room for the first cases and the rest of init: at most %d can be",
			n.immunized.count, susceptibles)
	}
	p.CompartmentOf = append(p.CompartmentOf, len(p.Compartments))
	p.Compartments = append(slices.Clone(p.Compartments), immunizedName)
	if s.Immunize != "random" {
		n.ranked, err = p.ranking(s.Immunize)
	}
	return err
}

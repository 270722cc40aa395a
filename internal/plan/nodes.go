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

	fixed     []Placement
	byDegree  []degreeSource
	ranked    []int32 // who is immunized first; nil for anyone
	immunized batch
	scattered []batch
	// Nodes in the state low get one from there to high.
	low, high uint8
}

// A degreeSource is a first case at a random free node of the degree nearest to some number.
type degreeSource struct {
	nodes []int32 // the nearest first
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
	n.low, n.high = 1, uint8(seeding.RandomStages)
	for i, source := range s.Sources {
		if err := p.addSource(source, p.sourceState(seeding, i)); err != nil {
			return err
		}
	}
	chosen := len(s.Sources)
	if chosen == 0 && !p.initNames(seeding.Cases) {
		chosen = 1
		n.scattered = []batch{{seeding.States[p.FirstCase], 1}}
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
	n.scattered = []batch{{0, p.Population}}
	n.low, n.high = 0, uint8(len(p.CompartmentOf)-1)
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

func (p *Plan) addSource(source string, state uint8) error {
	n, g := p.Nodes, p.Graph
	wanted, byDegree := strings.CutPrefix(source, "degree=")
	if !byDegree {
		node, err := g.Names.Find(source)
		if err == nil && slices.ContainsFunc(n.fixed, func(other Placement) bool { return int(other.Node) == node }) {
			return p.Errorf("source", "%s is given twice", source)
		}
		n.fixed = append(n.fixed, Placement{int32(node), state})
		return fault.Place(p.Scenario.Origin("source"), err)
	}
	degree, err := arithmetic.IntIn(wanted, 0, math.MaxInt32)
	if err != nil {
		return p.Errorf("source", "%v", err)
	}
	gap := func(v int32) int { return max(g.Degree(int(v))-degree, degree-g.Degree(int(v))) }
	nodes := make([]int32, g.Nodes())
	for v := range nodes {
		nodes[v] = int32(v)
	}
	slices.SortStableFunc(nodes, func(a, b int32) int { return cmp.Compare(gap(a), gap(b)) })
	n.byDegree = append(n.byDegree, degreeSource{nodes, gap, state})
	return nil
}

func (p *Plan) planImmunization(susceptibles int) (err error) {
	s, n := p.Scenario, p.Nodes
	switch none := cmp.Or(s.Immunize, "none") == "none"; {
	case none && s.ImmunizeShare != nil:
		return p.Ignoredf("immunize-share", "there is no policy; choose one with %s", s.Origin("immunize"))
	case none:
		return nil
	case s.ImmunizeShare == nil:
		return p.Errorf("immunize-share", "missing: say what share of the nodes to immunize")
	case len(p.Compartments) == planes.MaxStates:
		return p.Errorf("immunize", "the immunized need a compartment, and the disease has all %d", planes.MaxStates)
	}
	n.immunized = batch{uint8(len(p.Compartments)), int(math.Round(*s.ImmunizeShare * float64(p.Population)))}
	if n.immunized.count > susceptibles {
		return p.Errorf("immunize-share", "%d immunized leave no room for the first cases and the rest of init: at most %d can be",
			n.immunized.count, susceptibles)
	}
	p.CompartmentOf = append(p.CompartmentOf, len(p.Compartments))
	p.Compartments = append(slices.Clone(p.Compartments), immunizedName)
	if s.Immunize != "random" {
		n.ranked, err = p.ranking(s.Immunize)
	}
	return err
}

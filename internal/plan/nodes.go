package plan

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/numeric/random"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// Nodes says how the people of a graph start.
type Nodes struct {
	// CompartmentOf gives the compartment of each state. Only for gh are the two not the same.
	CompartmentOf []int
	Background    uint8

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

// planNodes reads the keys init, source and immunize. states gives the state in which each compartment starts.
func (p *Plan) planNodes(susceptible, firstCase int, cases []int, states []uint8) error {
	s, n := p.Scenario, p.Nodes
	n.Background = states[susceptible]
	for i, source := range s.Sources {
		if err := p.addSource(source, p.sourceState(i, states[firstCase])); err != nil {
			return err
		}
	}
	chosen := len(s.Sources)
	if chosen == 0 && !p.initNames(cases) {
		chosen, n.scattered = 1, []batch{{states[firstCase], 1}}
	}
	counts, err := p.startingCounts(susceptible, chosen)
	if err != nil {
		return err
	}
	for c, count := range counts {
		if c != susceptible && count > 0 {
			n.scattered = append(n.scattered, batch{states[c], count})
		}
	}
	return p.planImmunization(counts[susceptible])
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
	n.CompartmentOf = append(n.CompartmentOf, len(p.Compartments))
	p.Compartments = append(slices.Clone(p.Compartments), immunizedName)
	if s.Immunize != "random" {
		n.ranked, err = p.ranking(s.Immunize)
	}
	return err
}

// A Placer works out how runs start. It is for one goroutine.
type Placer struct {
	taken      []bool
	placements []Placement
}

// Place returns the nodes that a run starts outside the background state, until the next call. Chosen first
// cases come first, then the immunized, and then those placed at random.
func (placer *Placer) Place(p *Plan, run int) []Placement {
	n, draws := p.Nodes, p.Stream(run).Sequence(0, random.Place)
	if placer.taken == nil {
		placer.taken = make([]bool, p.Population)
	}
	for _, last := range placer.placements {
		placer.taken[last.Node] = false
	}
	placer.placements = placer.placements[:0]
	for _, source := range n.fixed {
		placer.take(source.Node, source.State)
	}
	for _, source := range n.byDegree {
		var nearest []int32
		for _, v := range source.nodes {
			if len(nearest) > 0 && source.gap(v) > source.gap(nearest[0]) {
				break
			} else if !placer.taken[v] {
				nearest = append(nearest, v)
			}
		}
		placer.take(nearest[draws.Below(len(nearest))], source.state)
	}
	if n.ranked == nil {
		placer.scatter(&draws, n.immunized)
	}
	for i, left := 0, n.immunized.count; n.ranked != nil && left > 0; i++ {
		if placer.take(n.ranked[i], n.immunized.state) {
			left--
		}
	}
	for _, b := range n.scattered {
		placer.scatter(&draws, b)
	}
	for i, placed := range placer.placements {
		if placed.State == n.low && n.high > n.low {
			placer.placements[i].State += uint8(draws.Below(int(n.high-n.low) + 1))
		}
	}
	return placer.placements
}

func (placer *Placer) take(node int32, state uint8) bool {
	if placer.taken[node] {
		return false
	}
	placer.taken[node] = true
	placer.placements = append(placer.placements, Placement{node, state})
	return true
}

// scatter draws nodes until enough are free, or where most would not be, goes through all of them.
func (placer *Placer) scatter(draws *random.Sequence, b batch) {
	nodes, end := len(placer.taken), len(placer.placements)+b.count
	for 2*end <= nodes && len(placer.placements) < end {
		placer.take(int32(draws.Below(nodes)), b.state)
	}
	for v, free := 0, nodes-len(placer.placements); len(placer.placements) < end; v++ {
		if !placer.taken[v] {
			free--
			if draws.Below(free+1) < end-len(placer.placements) {
				placer.take(int32(v), b.state)
			}
		}
	}
}

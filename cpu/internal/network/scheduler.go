package network

import (
	"math"

	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
)

// A scheduler chooses the engine. Nothing but speed depends on it.
type scheduler interface {
	// startsDense chooses for some runs that are being loaded.
	startsDense(w workload) bool
	// next chooses for the coming steps, given the present engine. It says for how many of them the choice holds.
	next(isDense bool, w workload, coming int) (dense bool, steps int)
	// expectChange says that the past steps are no guide to the next, because of a paint or a new phase.
	expectChange()
}

// These are costs, in about a nanosecond each. Only their ratios matter.
const (
	// The sparse engine pays for each item of a workload.
	runCost         = 150
	memberCost      = 6
	contactCost     = 1.7
	exposureCost    = 7
	ringContactCost = 10
	// A contact with a susceptible hub must also find its segment.
	hubCost = 25
	// Lists of more than so many items for each node would take more memory than the dense engine, and so cost extra.
	longLists            = 4
	longListsCostPerNode = 100
	// The dense engine pays for each step, for each line that it visits, and a little for each that it passes over. It
	// then pulls along all the edges of those lines, or pushes along the contacts if that is cheaper.
	denseStepCost = 1000
	lineCost      = 250
	idleLineCost  = 0.1
	pullCost      = 0.8
	pushCost      = 1.5
	// It places rings for all runs at once, so it goes along no more than some of the edges of its lines.
	ringEdgeCost = 0.5
	// A switch goes through all runs and nodes. The first to the dense engine also allocates it, and sorts the graph.
	switchCostPerRun  = 200
	switchCostPerNode = 20
	setupCostPerNode  = 60
	setupCostPerEdge  = 4
)

// A costScheduler switches engines as in the ski-rental problem: once staying has lost as much time as a switch would
// take. So a short burst does not cause one, and the time lost on a wrong choice is bounded.
type costScheduler struct {
	nodes, degree float64
	// hubShare is the share of the edges that lead to a hub.
	hubShare float64
	// hubRing is the mean number of edges along which a ring is placed around a hub, for each node that an edge leads to.
	// One infected hub can put most of the graph in quarantine at once, so the last rings are no guide to the next.
	hubRing float64
	// setupCost is the share of one load in setting the dense engine up, or 0 once that is done.
	setupCost float64
	// regret is the time lost lately by staying with the present engine. A switch needs patience times its own cost.
	regret, patience float64
	// savings is what the sparse engine would have saved since the load, and headStart the most that it has been. If the
	// runs came to need the dense engine, and the head start did not pay for a switch, the next runs start there.
	savings, headStart float64
	neededDense        bool
	// The last choice was for so many steps of the sparse engine, at this cost for the first.
	steps    int
	lastCost float64
	// calm is the number of its steps since the last change.
	calm int
}

func newCostScheduler(p *plan.Plan) *costScheduler {
	s := &costScheduler{nodes: float64(p.Population), degree: meanDegree(p.Graph)}
	for hub := range network.Of(p).Later {
		share := float64(p.Graph.Degree(int(hub))) / float64(len(p.Graph.Neighbors))
		s.hubShare += share
		if p.Quarantines {
			s.hubRing += share * float64(secondNeighbors(p.Graph, hub))
		}
	}
	loads := (p.Runs + lanes - 1) / lanes
	s.setupCost = s.nodes * (setupCostPerNode + setupCostPerEdge*s.degree) / float64(loads)
	return s
}

// secondNeighbors counts the paths of two edges from a node.
func secondNeighbors(g *plan.Graph, node int32) (paths int) {
	for _, neighbor := range g.Of(int(node)) {
		paths += g.Degree(int(neighbor))
	}
	return paths
}

// costs returns those of a step on each engine.
func (s *costScheduler) costs(w workload) (sparse, dense float64) {
	sparse = runCost*float64(w.runs) + memberCost*float64(w.members)
	sparse += contactCost*float64(w.contacts) + (exposureCost+hubCost*s.hubShare)*float64(w.exposures)
	sparse += ringContactCost * max(float64(w.ringContacts), s.hubRing*float64(w.exposures))
	if float64(w.members+w.ringContacts) > longLists*s.nodes {
		sparse += longListsCostPerNode * s.nodes
	}
	allLines := s.nodes / lineNodes
	lines := min(float64(w.lines), allLines)
	edges := lines * lineNodes * s.degree
	dense = denseStepCost + lineCost*lines + idleLineCost*allLines
	dense += min(pullCost*edges, pushCost*float64(w.contacts))
	dense += min(ringEdgeCost*edges, pushCost*float64(w.ringContacts))
	return sparse, dense
}

func (s *costScheduler) startsDense(w workload) bool {
	lastWereDense := s.neededDense && s.headStart < s.switchCost()
	*s = costScheduler{nodes: s.nodes, degree: s.degree, hubShare: s.hubShare, hubRing: s.hubRing, setupCost: s.setupCost, patience: 1}
	sparse, dense := s.costs(w)
	if lastWereDense || sparse-dense > s.setupCost {
		s.useDense()
	}
	return s.neededDense
}

func (s *costScheduler) switchCost() float64 {
	return switchCostPerRun*lanes + switchCostPerNode*s.nodes
}

// useDense notes that the runs go to the dense engine.
func (s *costScheduler) useDense() {
	s.neededDense = true
	s.regret = 0
	s.setupCost = 0
	s.expectChange()
}

func (s *costScheduler) expectChange() { s.calm = 0 }

func (s *costScheduler) next(isDense bool, w workload, coming int) (bool, int) {
	sparse, dense := s.costs(w)
	steps := 1
	if !isDense {
		steps = s.sparseSteps(sparse, dense, coming)
	}
	saved := float64(steps) * (dense - sparse)
	s.savings += saved
	s.headStart = max(s.headStart, s.savings)
	if isDense {
		return s.nextAfterDense(saved), 1
	}
	s.regret = max(s.regret-saved, 0)
	if s.regret <= s.switchCost()+s.setupCost {
		return false, steps
	}
	s.useDense()
	return true, 1
}

// nextAfterDense reports whether the dense engine goes on. Its estimate of the sparse engine's cost may be too low, so
// each return to that makes the next wait twice as long, and the runs cannot go back and forth for ever.
func (s *costScheduler) nextAfterDense(lost float64) bool {
	s.regret = max(s.regret+lost, 0)
	if s.regret <= s.patience*s.switchCost() {
		return true
	}
	s.regret = 0
	s.patience *= 2
	return false
}

// sparseSteps returns how many steps the sparse engine is to take each run through at once. More make better use of the
// cache, but no switch can come between them. So they are few enough that an outbreak that grew twice as fast as in the
// last ones would not outgrow the engine.
func (s *costScheduler) sparseSteps(sparse, dense float64, coming int) int {
	const (
		mostSteps = 32
		// The runs of a step that costs less than this fit in the cache together.
		cachedCost = 50_000
	)
	steps := float64(min(s.calm+1, mostSteps))
	if s.calm > 0 && sparse > s.lastCost {
		growthRate := math.Log(sparse/s.lastCost) / float64(s.steps)
		steps = min(steps, math.Log(dense/sparse)/(2*growthRate))
	}
	if sparse < cachedCost || sparse > dense {
		steps = 1
	}
	s.steps = min(max(int(steps), 1), coming)
	s.lastCost = sparse
	s.calm += s.steps
	return s.steps
}

package contact

import "github.com/epigpu/epigpu/internal/plan"

// stepwise is the traditional scheme of random sequential updates, for contrast. In each time step a random infectious
// node recovers with the probability gamma. If it does not, a random edge from an infectious to a susceptible node
// transmits with the probability beta.
type stepwise struct {
	*epidemic
	// infectious has the infectious nodes, and activeEdges the edges from one of them to a susceptible node.
	infectious, activeEdges indexedSet
	// edgeEnds is indexed by edge, and is valid for the active ones.
	edgeEnds []activeEdge
	// steps is the number of time steps made.
	steps int
}

type activeEdge struct{ infectious, susceptible int32 }

func (e *stepwise) scheduleAll() {
	if e.edgeEnds == nil {
		e.edgeEnds = make([]activeEdge, len(e.graph.Neighbors)/2)
	}
	if e.Timeline.Time == 0 {
		e.steps = 0
	}
	e.infectious.reset(len(e.states))
	e.activeEdges.reset(len(e.edgeEnds))
	for v := range int32(len(e.states)) {
		e.updateSets(v)
	}
}

// updateSets brings the two sets into line with a node's state.
func (e *stepwise) updateSets(v int32) {
	infection := e.plan.Disease.Transitions[0]
	e.infectious.set(v, int(e.states[v]) == infection.To)
	for entry := e.graph.Starts[v]; entry < e.graph.Starts[v+1]; entry++ {
		edge := e.rule.EdgeOf[entry]
		source := v
		target := e.graph.Neighbors[entry]
		if int(e.states[target]) == infection.To {
			source, target = target, source
		}
		e.edgeEnds[edge] = activeEdge{infectious: source, susceptible: target}
		isActive := int(e.states[source]) == infection.To && int(e.states[target]) == infection.From
		e.activeEdges.set(int32(edge), isActive)
	}
}

// stepTime returns the time after so many steps, rounded to the fixed-point scale in which times are reported.
func (e *stepwise) stepTime(steps int) float64 {
	return float64(plan.ToFixed(float64(steps)*e.rule.TimeStep)) / plan.FixedScale
}

func (e *stepwise) fireEvents(until float64, untilEnd bool) (reached bool) {
	beta, gamma := e.rates.phase.Values[0], e.rates.phase.Values[1]
	for range eventsPerAdvance {
		if untilEnd && e.Over() {
			break
		}
		time := e.stepTime(e.steps + 1)
		if time > until {
			return true
		}
		e.AdvanceClock(time)
		nodes, edges := e.infectious.members, e.activeEdges.members
		switch {
		case e.draws.Uniform() < gamma && len(nodes) > 0:
			v := nodes[e.draws.IntN(len(nodes))]
			e.endSojourn(v)
			e.updateSets(v)
		case len(edges) > 0 && e.draws.Uniform() < beta:
			edge := e.edgeEnds[edges[e.draws.IntN(len(edges))]]
			e.transmit(edge.infectious, edge.susceptible)
			e.updateSets(edge.susceptible)
		}
		e.steps++
	}
	return false
}

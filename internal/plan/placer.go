package plan

import "github.com/epigpu/epigpu/internal/numeric/random"

// A Placer works out in which states the nodes of a network start, run after run. It is for one goroutine.
type Placer struct {
	// taken marks the nodes that are among the placements.
	taken      []bool
	placements []Placement
}

// Place returns the nodes that a run starts outside the background state. Chosen first cases come first, then the
// immunized, and then those placed at random. The list is valid until the next call.
func (placer *Placer) Place(p *Plan, run int) []Placement {
	n := p.Nodes
	draws := p.Stream(run).Sequence(0, random.Seeding)
	placer.reset(p.Population)
	for _, source := range n.fixed {
		placer.take(source.Node, source.State)
	}
	for _, source := range n.byDegree {
		placer.takeByDegree(&draws, source)
	}
	if n.ranked == nil {
		placer.scatter(&draws, n.immunized)
	} else {
		placer.takeFirst(n.ranked, n.immunized)
	}
	for _, b := range n.scattered {
		placer.scatter(&draws, b)
	}
	if n.lastRandom > n.firstRandom {
		placer.drawUniformStates(&draws, n.firstRandom, n.lastRandom, n.randomOffset)
	}
	return placer.placements
}

// reset frees the nodes of the last run, in a time that does not grow with the graph.
func (placer *Placer) reset(nodes int) {
	if placer.taken == nil {
		placer.taken = make([]bool, nodes)
	}
	for _, placed := range placer.placements {
		placer.taken[placed.Node] = false
	}
	placer.placements = placer.placements[:0]
}

// take puts a node in a state, if it is free.
func (placer *Placer) take(node int32, state uint8) {
	if placer.taken[node] {
		return
	}
	placer.taken[node] = true
	placer.placements = append(placer.placements, Placement{node, state})
}

// takeByDegree takes one of the free nodes whose degree is nearest to that of a source, all being equally likely.
func (placer *Placer) takeByDegree(draws *random.Sequence, source degreeSource) {
	var nearest []int32
	for _, v := range source.nodes {
		if len(nearest) > 0 && source.gap(v) > source.gap(nearest[0]) {
			break
		}
		if !placer.taken[v] {
			nearest = append(nearest, v)
		}
	}
	placer.take(nearest[draws.Below(len(nearest))], source.state)
}

// takeFirst fills a batch with the first free nodes of a ranking.
func (placer *Placer) takeFirst(ranked []int32, b batch) {
	end := len(placer.placements) + b.count
	for i := 0; len(placer.placements) < end; i++ {
		placer.take(ranked[i], b.state)
	}
}

// scatter fills a batch with a simple random sample of the free nodes.
func (placer *Placer) scatter(draws *random.Sequence, b batch) {
	nodes := len(placer.taken)
	end := len(placer.placements) + b.count
	if 2*end <= nodes {
		// While at least half of the nodes are free, rejection sampling takes at most two draws a node, on average.
		for len(placer.placements) < end {
			placer.take(int32(draws.Below(nodes)), b.state)
		}
		return
	}
	// Selection sampling goes through the free nodes once, and takes each with the probability wanted / candidates.
	candidates := nodes - len(placer.placements)
	for v := 0; len(placer.placements) < end; v++ {
		if placer.taken[v] {
			continue
		}
		wanted := end - len(placer.placements)
		if draws.Below(candidates) < wanted {
			placer.take(int32(v), b.state)
		}
		candidates--
	}
}

// drawUniformStates gives each node that was placed in the state first a state from first to last, all equally likely.
func (placer *Placer) drawUniformStates(draws *random.Sequence, first, last, offset uint8) {
	states := int(last-first) + 1
	for i, placed := range placer.placements {
		if placed.State == first {
			placer.placements[i].State += offset + uint8(draws.Below(states))
		}
	}
}

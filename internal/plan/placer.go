package plan

import "github.com/epigpu/epigpu/internal/numeric/random"

// A Placer works out how runs start. It is for one goroutine.
type Placer struct {
	taken      []bool
	placements []Placement
}

// Place returns the nodes that a run starts outside the background state, until the next call. Chosen first
// cases come first, then the immunized, and then those placed at random.
func (placer *Placer) Place(p *Plan, run int) []Placement {
	n, draws := p.Nodes, p.Stream(run).Sequence(0, random.Seeding)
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

package live

import (
	"math"
	"strings"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/layout"
)

// places says where the nodes of a graph are drawn. It outlasts a restart on the same graph.
type places struct {
	graph *plan.Graph
	page  *layout.Page
	// springs is nil once the nodes are at rest.
	springs *layout.Springs
	// wraps marks a lattice, whose edges from one side to the other are not worth drawing.
	wraps bool
}

func newPlaces(p *plan.Plan) *places {
	at, s := &places{graph: p.Graph}, p.Scenario
	x, y, err := p.Graph.Names.Coordinates(s.Coordinates, s.Decimal)
	at.wraps = strings.HasPrefix(s.Graph, "grid:") || strings.HasPrefix(s.Graph, "helix:")
	if at.wraps && x == nil {
		side := max(int(math.Sqrt(float64(p.Graph.Nodes()))), 1)
		for v := range p.Graph.Nodes() {
			x, y = append(x, float64(v%side)), append(y, -float64(v/side))
		}
	}
	if x != nil && err == nil {
		at.page = layout.Fit(x, y)
		if at.page.Size.X >= layout.Side-1 || at.page.Size.Y >= layout.Side-1 { // or all are in one spot
			return at
		}
	}
	at.springs = layout.NewSprings(p.Graph.Adjacency)
	at.page = at.springs.Page()
	return at
}

func (at *places) moving() bool { return at != nil && at.springs != nil }

func (at *places) settle() {
	at.springs.Step()
	at.page = at.springs.Page()
	if at.springs.Settled() {
		at.springs = nil
	}
}

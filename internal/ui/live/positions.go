package live

import (
	"strings"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/ui/layout"
)

// nodePositions says where the nodes of a graph are drawn: at their coordinates if they have any, and otherwise where a
// force-directed layout puts them.
type nodePositions struct {
	graph *plan.Graph
	page  *layout.Page
	// springs is the force-directed layout. It is nil once the nodes are at rest.
	springs *layout.Springs
	// located says that the nodes are at their own coordinates.
	located bool
	// wraps marks a periodic lattice, whose edges from one side to the other are not worth drawing.
	wraps bool
}

func newNodePositions(p *plan.Plan) *nodePositions {
	s := p.Scenario
	positions := &nodePositions{
		graph: p.Graph,
		wraps: strings.HasPrefix(s.Graph, "grid:") || strings.HasPrefix(s.Graph, "helix:"),
	}
	x, y, err := p.Graph.Names.Coordinates(s.Coordinates, s.Decimal)
	if x != nil && err == nil {
		positions.page = layout.Fit(x, y)
		// The page has its full size unless all the nodes are in one spot.
		if max(positions.page.Size.X, positions.page.Size.Y) >= layout.Side-1 {
			positions.located = true
			return positions
		}
	}
	positions.springs = layout.NewSprings(p.Graph.Adjacency)
	positions.page = positions.springs.Page()
	return positions
}

// moving reports whether the layout has steps left to make. A population with no graph has nil positions.
func (n *nodePositions) moving() bool { return n != nil && n.springs != nil }

// step makes one step of the force-directed layout.
func (n *nodePositions) step() {
	n.springs.Step()
	n.page = n.springs.Page()
	if n.springs.Settled() {
		n.springs = nil
	}
}

package plan

import (
	"fmt"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
)

// Title says in one line what is simulated.
func (p *Plan) Title() string {
	name, setting := p.Heading()
	values := p.Rule.Values(p)
	if changes := len(p.Scenario.Changes); changes > 0 {
		values = append(values, text.Count(changes, "change"))
	}
	if len(values) > 0 {
		name += " (" + strings.Join(values, ", ") + ")"
	}
	return name + " " + setting
}

// Heading returns the title in two parts, without the parameters.
func (p *Plan) Heading() (name, setting string) {
	name = p.Scenario.Model
	if disease := p.Scenario.Disease; disease != nil {
		name += " " + disease.Name
	}
	return name, p.Setting
}

// CellName says which cell stands at a place of the grid.
func (*Plan) CellName(x, y int) string { return fmt.Sprintf("cell %d,%d", x, y) }

// PlaceKey spells a cell, or with y at 0 a node, as the keys source and paint take it.
func (p *Plan) PlaceKey(x, y int) string {
	if p.OnGraph() {
		return p.Graph.Names.ID(x)
	}
	return fmt.Sprintf("%d,%d", x, y)
}

package plan

import (
	"image/color"

	"fmt"
	"strings"

	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/state/palette"
)

// Title says in one line what is simulated.
func (p *Plan) Title() string {
	s := p.Scenario
	var values []string
	name, setting := p.Heading()
	if p.GH != nil {
		values = []string{fmt.Sprintf("a %d, g %d", p.GH.Infectious, p.GH.Immune)}
	}
	if p.Disease != nil {
		for _, parameter := range p.Disease.Definition.Parameters {
			values = append(values, parameter+" "+text.FormatFloat(s.Parameters[parameter]))
		}
	}
	if len(s.Changes) > 0 {
		values = append(values, text.Count(len(s.Changes), "change"))
	}
	if len(values) > 0 {
		name += " (" + strings.Join(values, ", ") + ")"
	}
	return name + " " + setting
}

// CellName says which cell stands at a place of the grid.
func (*Plan) CellName(x, y int) string { return fmt.Sprintf("cell %d,%d", x, y) }

// PlaceKey spells a cell, or with y at 0 a node, as the keys source and paint take it.
func (p *Plan) PlaceKey(x, y int) string {
	if p.Graph != nil {
		return p.Graph.Names.ID(x)
	}
	return fmt.Sprintf("%d,%d", x, y)
}

// StateColors returns the color of each state of a cell or a node.
func (p *Plan) StateColors() []color.RGBA {
	if p.GH != nil {
		return palette.Stages(p.GH.Infectious, p.GH.Immune)
	}
	return palette.Compartments(p.Compartments)
}

// StateName says what the state of a cell or a node stands for.
func (p *Plan) StateName(state int) string {
	if p.CompartmentOf()[state] == Nobody {
		return "nobody"
	}
	name := p.Compartments[p.CompartmentOf()[state]]
	switch {
	case p.GH == nil || state == 0:
		return name
	case state <= p.GH.Infectious:
		return fmt.Sprintf("%s, stage %d of %d", name, state, p.GH.Infectious)
	default:
		return fmt.Sprintf("%s, stage %d of %d", name, state-p.GH.Infectious, p.GH.Immune)
	}
}

// Heading returns the title in two parts, without the parameters.
func (p *Plan) Heading() (name, setting string) {
	name = p.Scenario.Model
	if p.Scenario.Disease != nil {
		name += " " + p.Scenario.Disease.Name
	}
	return name, p.Setting
}

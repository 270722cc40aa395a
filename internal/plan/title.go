package plan

import (
	"fmt"
	"strings"

	"github.com/epigpu/epigpu/internal/text"
)

// Title says in one line what is simulated.
func (p *Plan) Title() string {
	s := p.Scenario
	var values []string
	name := s.Model
	if p.GH != nil {
		values = []string{fmt.Sprintf("a %d, g %d", p.GH.Infectious, p.GH.Immune)}
	}
	if s.Disease != nil {
		name += " " + s.Disease.Name
		for _, parameter := range s.Disease.Parameters {
			values = append(values, parameter+" "+text.FormatFloat(s.Parameters[parameter]))
		}
	}
	if len(s.Changes) > 0 {
		values = append(values, text.Count(len(s.Changes), "change"))
	}
	if len(values) > 0 {
		name += " (" + strings.Join(values, ", ") + ")"
	}
	return name + " " + p.setting
}

// CellName says which cell stands at a place of the grid.
func (*Plan) CellName(x, y int) string { return fmt.Sprintf("cell %d,%d", x, y) }

package compare

import (
	"fmt"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/field"
	"github.com/epigpu/epigpu/model"
)

// judgeFields compares the final shares of one back end with those of the standard. They are in floating point, which
// each device rounds in its own way, so they need only agree within a tolerance.
func (c *Comparison) judgeFields(p *plan.Plan, entry *model.BackendEntry, standard string, ours, theirs *field.Field) {
	x, y, layer, gap := field.LargestDifference(ours, theirs)
	entry.Agrees = gap <= field.Tolerance
	entry.Gap = &gap
	c.Tolerance = field.Tolerance
	c.widestGap = max(c.widestGap, gap)
	c.Method = fmt.Sprintf("in floating point, every final share within a tolerance of %g; the widest gap is %.2g", field.Tolerance, c.widestGap)
	if !entry.Agrees && c.Difference == nil {
		what := fmt.Sprintf("at the end, %s has %v of %s against %v, past the tolerance of %g",
			p.CellName(x, y), ours.Row(layer, y)[x], p.Compartments[layer], theirs.Row(layer, y)[x], field.Tolerance)
		c.Difference = &model.Difference{Backends: [2]string{entry.Backend, standard}, Cell: []int{x, y}, What: what}
	}
}

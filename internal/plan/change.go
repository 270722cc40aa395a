package plan

import (
	"slices"

	"github.com/epigpu/epigpu/model"
)

// WithChange returns the plan with one more change of parameters. The engines of p can run it.
func (p *Plan) WithChange(change model.Change) (*Plan, error) {
	if p.Disease == nil {
		return nil, p.errorf("change", "%s has no parameters that can change", p.Scenario.Model)
	}
	changed, scenario, disease := *p, *p.Scenario, *p.Disease
	changed.Scenario, changed.Disease, changed.Notes = &scenario, &disease, nil
	scenario.Changes = append(slices.Clone(scenario.Changes), change)
	if err := changed.planPhases(); err != nil {
		return nil, err
	}
	changed.assignRoles()
	return &changed, changed.setAllThresholds()
}

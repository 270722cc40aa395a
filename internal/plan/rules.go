package plan

import (
	"cmp"
	"reflect"

	"github.com/epigpu/epigpu/model"
)

// FollowsFirstRules reports whether the scenario is one that the first release stored.
func (p *Plan) FollowsFirstRules() bool { return p.Scenario.Rules == model.FirstRules }

// DependsOnRules reports whether the first release could have run a scenario otherwise: if it is of metapop,
// reads a file, or has a disease of the user's own.
func DependsOnRules(s *model.Scenario) bool {
	if s.Model == "metapop" || len(s.Inputs()) > 0 {
		return true
	}
	for _, name := range model.Presets() {
		if s.Disease == nil || s.Disease.Name != name {
			continue
		}
		preset, _ := model.ReadDisease(name) // it is built in
		return !reflect.DeepEqual(preset, s.Disease)
	}
	return s.Disease != nil
}

// FollowFirstRules makes a scenario keep to the rules of the first release. That had no key for the exits of
// stochastic metapop, and did not record its default step.
func FollowFirstRules(s *model.Scenario) {
	s.Rules = model.FirstRules
	if s.Model == "metapop" && !s.Deterministic {
		s.Dt = cmp.Or(s.Dt, 1)
		s.Exits = cmp.Or(s.Exits, model.ExponentialExits)
	}
}

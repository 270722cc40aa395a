package plan

import (
	"reflect"
	"slices"

	"github.com/epigpu/epigpu/model"
)

// FollowsFirstRules reports whether the scenario is one that the first release stored.
func (p *Plan) FollowsFirstRules() bool { return p.Scenario.Rules == model.FirstRules }

// DependsOnRules reports whether the first release might have given a scenario another result. That is so if its
// model's defaults have changed, if it reads a file, or if it has a disease of the user's own.
func (planner *Planner) DependsOnRules(s *model.Scenario) bool {
	if planner.Model(s).FollowFirstRules != nil || len(s.Inputs()) > 0 {
		return true
	}
	if s.Disease == nil {
		return false
	}
	if !slices.Contains(model.Presets(), s.Disease.Name) {
		return true
	}
	preset, _ := model.ReadDisease(s.Disease.Name) // A preset is built in, so it can be read.
	return !reflect.DeepEqual(preset, s.Disease)
}

// FollowFirstRules makes a scenario keep to the rules of the first release.
func (planner *Planner) FollowFirstRules(s *model.Scenario) {
	s.Rules = model.FirstRules
	if follow := planner.Model(s).FollowFirstRules; follow != nil {
		follow(s)
	}
}

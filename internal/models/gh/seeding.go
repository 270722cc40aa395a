package gh

import (
	"cmp"
	"slices"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// seeding reads the stages of the first cases. Those who start immune are at their first stage.
func (r *Rule) seeding(p *plan.Plan) (plan.Seeding, error) {
	s := p.Scenario
	if err := r.pairStages(p); err != nil {
		return plan.Seeding{}, err
	}
	s.Stage = cmp.Or(s.Stage, r.Infectious)
	if s.Stage > r.Infectious {
		return plan.Seeding{}, p.Errorf("stage", "there are only %d infectious stages, not %d", r.Infectious, s.Stage)
	}
	if _, given := s.Init["R"]; given && r.Immune == 0 {
		return plan.Seeding{}, p.Errorf("init.R", "nobody can be immune with 0 immune steps")
	}
	seeding := plan.Seeding{
		Cases:  []int{infectious},
		States: []uint8{susceptible: 0, infectious: uint8(max(s.Stage, 1)), immune: uint8(r.Infectious + 1)},
	}
	for _, stage := range s.Stages {
		seeding.SourceStates = append(seeding.SourceStates, uint8(stage))
	}
	if s.Stage == model.RandomStage {
		seeding.RandomStages = r.Infectious
	}
	return seeding, nil
}

// pairStages reads the stages of the sources, if there are several. Stage is then left to other first cases.
func (r *Rule) pairStages(p *plan.Plan) error {
	s := p.Scenario
	switch {
	case len(s.Stages) == 0:
		return nil
	case len(s.Sources) < 2:
		p.Notef("%s is given %d times, with no sources to pair with; the last one counts", s.Origin("stage"), len(s.Stages))
		s.Stage, s.Stages = s.Stages[len(s.Stages)-1], nil
		return nil
	case len(s.Stages) != len(s.Sources):
		return p.Errorf("stage", "there are %d stages for %d sources; give one for all, or one for each", len(s.Stages), len(s.Sources))
	case slices.Contains(s.Stages, model.RandomStage):
		return p.Errorf("stage", "random is for all first cases at once, and cannot be paired with one source")
	case slices.Max(s.Stages) > r.Infectious:
		return p.Errorf("stage", "there are only %d infectious stages, not %d", r.Infectious, slices.Max(s.Stages))
	case s.Init["I"] != "":
		p.Notef("the stages are those of the sources, so the cases of %s start at the last stage", s.Origin("init"))
	}
	return nil
}

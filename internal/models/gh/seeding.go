package gh

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/model"
)

// seeding reads the stages of the first cases. Those who start immune are at their first stage.
func (r *Rule) seeding(p *plan.Plan) (plan.Seeding, error) {
	s := p.Scenario
	if err := r.pairStages(p); err != nil {
		return plan.Seeding{}, err
	}
	if s.Stage != 0 && s.Stage != r.Infectious && onlyStagedCases(s) {
		return plan.Seeding{}, p.Ignoredf("stage", "%s gives every first case its stage", s.Origin("init"))
	}
	s.Stage = cmp.Or(s.Stage, r.Infectious)
	if highest := max(s.Stage, s.LastStage); highest > r.Infectious {
		return plan.Seeding{}, p.Infeasiblef("stage", "there are only %d infectious stages, not %d", r.Infectious, highest)
	}
	if _, given := s.Init["R"]; given && r.Immune == 0 {
		return plan.Seeding{}, p.Infeasiblef("init.R", "nobody can be immune with 0 immune steps")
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
	if s.LastStage != 0 && s.LastStage != s.Stage {
		seeding.States[infectious] = 1
		seeding.RandomStages = s.LastStage - s.Stage + 1
		seeding.StageOffset = s.Stage - 1
	}
	return seeding, r.readStagedCounts(p, &seeding)
}

// stagedName is that of one stage of a compartment, such as I2.
var stagedName = regexp.MustCompile(`^([IR])(\d{1,9})$`)

// readStagedCounts finds the states of the stages that the key init names.
func (r *Rule) readStagedCounts(p *plan.Plan, seeding *plan.Seeding) error {
	seeding.Staged = map[string]uint8{}
	for _, name := range slices.Sorted(maps.Keys(p.Scenario.Init)) {
		match := stagedName.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		stage, _ := strconv.Atoi(match[2]) // The pattern has checked it.
		kind, before, stages := "infectious", 0, r.Infectious
		if match[1] == p.Compartments[immune] {
			kind, before, stages = "immune", r.Infectious, r.Immune
		}
		switch {
		case stage == 0:
			return p.Errorf("init."+name, "stages count from 1")
		case stage > stages:
			return p.Infeasiblef("init."+name, "there are only %d %s stages, not %d", stages, kind, stage)
		case before == 0 && seeding.RandomStages != 0:
			return p.Errorf("init."+name, "%s draws the stage of every first case, so none can be given one", p.Scenario.Origin("stage"))
		}
		seeding.Staged[name] = uint8(before + stage)
	}
	return nil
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
		return p.Infeasiblef("stage", "there are only %d infectious stages, not %d", r.Infectious, slices.Max(s.Stages))
	case s.Init["I"] != "":
		p.Notef("the stages are those of the sources, so the cases of %s start at the last stage", s.Origin("init"))
	}
	return nil
}

// onlyStagedCases reports whether the key init gives all the first cases by their stages.
func onlyStagedCases(s *model.Scenario) bool {
	isStagedCase := func(name string) bool { return stagedName.MatchString(name) && name[0] == 'I' }
	return len(s.Sources) == 0 && s.Init["I"] == "" && slices.ContainsFunc(slices.Collect(maps.Keys(s.Init)), isStagedCase)
}

package plan

import (
	"fmt"
	"slices"

	"github.com/epigpu/epigpu/model"
)

// pairStages reads the stages of gh's sources, if there are several. Stage is then left to other first cases.
func (p *Plan) pairStages() error {
	s := p.Scenario
	switch {
	case len(s.Stages) == 0:
		return nil
	case len(s.Sources) < 2:
		p.Notes = append(p.Notes, fmt.Sprintf("%s is given %d times, with no sources to pair with; the last one counts", s.Origin("stage"), len(s.Stages)))
		s.Stage, s.Stages = s.Stages[len(s.Stages)-1], nil
		return nil
	case len(s.Stages) != len(s.Sources):
		return p.Errorf("stage", "there are %d stages for %d sources; give one for all, or one for each", len(s.Stages), len(s.Sources))
	case slices.Contains(s.Stages, model.RandomStage):
		return p.Errorf("stage", "random is for all first cases at once, and cannot be paired with one source")
	case slices.Max(s.Stages) > p.GH.Infectious:
		return p.Errorf("stage", "there are only %d infectious stages, not %d", p.GH.Infectious, slices.Max(s.Stages))
	case s.Init["I"] != "":
		p.Notes = append(p.Notes, fmt.Sprintf("the stages are those of the sources, so the cases of %s start at the last stage", s.Origin("init")))
	}
	return nil
}

// sourceState returns the state of the source at an index, given that of any first case.
func (p *Plan) sourceState(index int, usual uint8) uint8 {
	if stages := p.Scenario.Stages; len(stages) > 0 {
		return uint8(stages[index])
	}
	return usual
}

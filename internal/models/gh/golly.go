package gh

import (
	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/statefile"
	"github.com/epigpu/epigpu/internal/plan"
)

// golly returns the rule as a saved pattern states it. To Golly it is one of the family Generations.
func (r *Rule) golly() plan.GollyRule {
	return plan.GollyRule{
		Dynamics: statefile.Dynamics{Infectious: r.Infectious, Immune: r.Immune},
		Title:    "gh (" + r.values() + ")",
		Flags:    "--infectious-steps, --immune-steps, ",
	}
}

// adoptRule takes the rule of gh from a pattern, and refuses one that gh cannot run.
func adoptRule(p *plan.Plan, pattern *statefile.Pattern) error {
	s := p.Scenario
	if pattern == nil || p.FollowsFirstRules() {
		return nil
	}
	const flags = "--infectious-steps, --immune-steps and --neighborhood"
	given := s.InfectiousSteps != 0 && s.ImmuneSteps != nil
	d := pattern.Dynamics
	switch {
	case d.Infectious != 0:
		immuneGiven := s.ImmuneSteps != nil
		if !immuneGiven {
			s.ImmuneSteps = new(int)
		}
		plan.Adopt(p, "infectious-steps", &s.InfectiousSteps, s.InfectiousSteps != 0, d.Infectious)
		plan.Adopt(p, "immune-steps", s.ImmuneSteps, immuneGiven, d.Immune)
		p.AdoptNeighborhood(d)
	case pattern.FirstTitle != "":
		// The plan notes whether the run goes on as it was.
	case pattern.Rule == "" || pattern.Placeholder:
		if !given {
			p.NotePattern("it names no rule of gh, so the defaults hold; %s give another", flags)
		}
	case given:
		p.NotePattern("%s and %s take the place of its rule %.100q", s.Origin("infectious-steps"), s.Origin("immune-steps"), pattern.Rule)
	default:
		return fault.At(s.Load, "gh cannot run the rule %.100q, only such as /1234/5V and /12345678/5; "+
			"to run these cells under another, give %s", pattern.Rule, flags)
	}
	return nil
}

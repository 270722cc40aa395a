package plan

import (
	"cmp"

	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// GH is the Greenberg-Hastings rule. State 0 is susceptible, the next Infectious states are infectious,
// and the Immune states after them are immune.
type GH struct {
	Infectious, Immune int
}

// Last returns the state that returns to 0.
func (r GH) Last() int { return r.Infectious + r.Immune }

// Compartment returns 0, 1 or 2 for a state that is S, I or R.
func (r GH) Compartment(state int) int {
	if state > r.Infectious {
		return 2
	}
	return min(state, 1)
}

// SkipsCounting reports whether samples are so far apart that it pays not to count the steps between them.
func (p *Plan) SkipsCounting() bool { return p.GH != nil && p.Cells != nil && p.Every >= 16 }

// SearchesCycle reports whether a run looks for a state that recurs.
func (p *Plan) SearchesCycle() bool { return p.GH != nil && p.Runs == 1 && p.Every == 1 }

func init() { planners["gh"] = planGH }

func planGH(p *Plan) error {
	pattern, err := p.OpenPattern()
	if err != nil {
		return err
	}
	if err := p.adoptGHRule(pattern); err != nil {
		return err
	}
	s := p.Scenario
	s.InfectiousSteps = cmp.Or(s.InfectiousSteps, 5)
	s.ImmuneSteps = cmp.Or(s.ImmuneSteps, new(3))
	rule := &GH{s.InfectiousSteps, *s.ImmuneSteps}
	if rule.Last() >= planes.MaxStates {
		return p.Errorf("infectious-steps", "%d infectious and %d immune steps make %d states, past the limit of %d",
			rule.Infectious, rule.Immune, rule.Last()+1, planes.MaxStates)
	}
	p.GH, p.Compartments = rule, []string{"S", "I", "R"}
	p.Roles = Roles{Transmitting: []int{1}, Infected: []int{1}}
	p.PlanLength(false)
	if s.Graph != "" {
		return p.planGHGraph()
	}
	if err := p.CheckNoGraphKeys(); err != nil {
		return err
	}
	p.Cells = &Cells{}
	p.Cells.Legend.Colors = palette.Stages(rule.Infectious, rule.Immune)
	for state := range rule.Last() + 1 {
		p.Cells.CompartmentOf = append(p.Cells.CompartmentOf, rule.Compartment(state))
	}
	if err := p.planLattice(pattern); err != nil {
		return err
	}
	if s.Soup || s.Load != "" {
		return nil
	}
	return p.planGHStart()
}

func (p *Plan) planGHStart() error {
	s, rule := p.Scenario, p.GH
	if err := p.pairStages(); err != nil {
		return err
	}
	s.Stage = cmp.Or(s.Stage, rule.Infectious)
	if s.Stage > rule.Infectious {
		return p.Errorf("stage", "there are only %d infectious stages, not %d", rule.Infectious, s.Stage)
	}
	if _, given := s.Init["R"]; given && rule.Immune == 0 {
		return p.Errorf("init.R", "nobody can be immune with 0 immune steps")
	}
	// The immune start at their first stage.
	states := []uint8{0, uint8(max(s.Stage, 1)), uint8(rule.Infectious + 1)}
	stages := 0
	if s.Stage == model.RandomStage {
		stages = rule.Infectious
	}
	if p.Nodes != nil {
		p.Nodes.low, p.Nodes.high = 1, uint8(stages)
		return p.planNodes(0, 1, []int{1}, states)
	}
	p.Cells.start.stages = stages
	return p.planStart(0, 1, []int{1}, states)
}

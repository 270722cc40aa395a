package gh

import (
	"fmt"
	"image/color"

	"github.com/epigpu/epigpu/internal/engine"
	"github.com/epigpu/epigpu/internal/engine/cells"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/models/network"
	"github.com/epigpu/epigpu/internal/plan"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/internal/state/planes"
	"github.com/epigpu/epigpu/model"
)

// A Rule has the numbers of stages. State 0 is susceptible, the next Infectious states are infectious, and the Immune
// states after them are immune.
type Rule struct {
	plan.DefaultRule
	Infectious, Immune int

	// network is the same rule as the engines for graphs take it.
	network *network.Rule
}

// Of returns the rule of a plan of this model.
func Of(p *plan.Plan) *Rule { return p.Rule.(*Rule) }

// Last returns the state that returns to 0.
func (r *Rule) Last() int { return r.Infectious + r.Immune }

// Mobility says that every cell that is not susceptible moves at every step.
func (r *Rule) Mobility() cells.Mobility {
	cycling := make([]int, r.Last())
	for i := range cycling {
		cycling[i] = 1 + i
	}
	return cells.Mobility{Spontaneous: cycling, Susceptible: []int{0}, Infectious: cycling[:r.Infectious]}
}

func (r *Rule) compartment(state int) int {
	switch {
	case state == 0:
		return susceptible
	case state <= r.Infectious:
		return infectious
	default:
		return immune
	}
}

// SetTally fills in a tally from the numbers of infectious cells and of cells that are not susceptible.
func SetTally(t *engine.Tally, population, infectiousCells, cyclingCells int64, fingerprint planes.Fingerprint) {
	t.Counts[susceptible] = population - cyclingCells
	t.Counts[infectious] = infectiousCells
	t.Counts[immune] = cyclingCells - infectiousCells
	t.Infected = infectiousCells > 0
	t.Fingerprint = fingerprint
}

// Values implements plan.Rule.
func (r *Rule) Values(*plan.Plan) []string { return []string{r.values()} }

func (r *Rule) values() string { return fmt.Sprintf("a %d, g %d", r.Infectious, r.Immune) }

// StateColors implements plan.Rule.
func (r *Rule) StateColors(_ *plan.Plan, scheme palette.Scheme) []color.RGBA {
	return scheme.Stages(r.Infectious, r.Immune)
}

// StateName implements plan.Rule.
func (r *Rule) StateName(p *plan.Plan, state int) string {
	c := r.compartment(state)
	switch c {
	case infectious:
		return fmt.Sprintf("%s, stage %d of %d", p.Compartments[c], state, r.Infectious)
	case immune:
		return fmt.Sprintf("%s, stage %d of %d", p.Compartments[c], state-r.Infectious, r.Immune)
	default:
		return p.Compartments[c]
	}
}

// Sliders implements plan.Rule.
func (r *Rule) Sliders(*plan.Plan, float64) []plan.Slider {
	stages := func(key, meaning string, value, least int) plan.Slider {
		return plan.Slider{
			Key: key, Meaning: meaning, Value: float64(value), Least: float64(least), Most: max(64, float64(value)), Restarts: true, Whole: true,
		}
	}
	return []plan.Slider{
		stages("infectious-steps", "how long a cell is infectious", r.Infectious, 1),
		stages("immune-steps", "how long it is then immune", r.Immune, 0),
	}
}

// SetSlider implements plan.Rule. It keeps the stages of the first cases within the infectious ones.
func (*Rule) SetSlider(s *model.Scenario, key string, value float64) error {
	stages := s.InfectiousSteps
	if key == "infectious-steps" {
		stages = int(value)
	}
	s.LastStage = min(s.LastStage, stages)
	if s.Stage == s.InfectiousSteps || s.Stage > stages {
		s.Stage, s.LastStage = 0, 0 // the last, whichever that now is
	}
	for i := range s.Stages {
		s.Stages[i] = min(s.Stages[i], stages)
	}
	return s.Set(key, text.FormatFloat(value))
}

// Matching implements plan.Rule.
func (r *Rule) Matching(p *plan.Plan) (plan.Matching, error) {
	a, g := float64(r.Infectious), float64(r.Immune)
	rates, err := p.Planner.Parse(fmt.Sprintf("ode disease=sirs population=%d beta=%v gamma=%v xi=%v", p.Population, (a+g+1)/a, 1/a, 1/max(g, 1)))
	if err != nil {
		return plan.Matching{}, err
	}
	if r.Immune == 0 {
		recovery := &rates.Disease.Transitions[1]
		recovery.To = rates.Susceptible
	}
	return plan.Matching{Rates: rates, Contacts: 1, Words: "sirs, with gamma 1/a, xi 1/g and R0 a+g+1"}, nil
}

// Describe implements plan.Rule. It says of a single run whether it died out, and what cycle it fell into.
func (*Rule) Describe(p *plan.Plan, totals *ensemble.Totals, r *model.Result) {
	if totals.Runs != 1 {
		return
	}
	r.Extinct = new(totals.StillGoing == 0)
	found := totals.Cycle
	if found.Period == 0 {
		return
	}
	r.Cycle = &model.Cycle{Period: found.Period, Transient: found.Transient, Mean: map[string]float64{}, Max: map[string]int64{}}
	for c, name := range p.Compartments {
		r.Cycle.Mean[name] = float64(found.Sum[c]) / float64(found.Period)
		r.Cycle.Max[name] = found.Max[c]
	}
}

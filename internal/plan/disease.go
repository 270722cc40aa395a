package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/model"
)

// A Disease is a model.Disease in numbers, with its values over time.
type Disease struct {
	Definition  *model.Disease
	Transitions []Transition
	// Causes are the groups of infectious compartments. Those of a group have one relative infectiousness in an infection.
	Causes [][]int
	// Phases are in order of time. The first starts at 0.
	Phases []Phase
	// Stepped is the rule of a model that goes in steps.
	Rounds

	// acted marks the transitions that were above 0 in a phase that has been dropped, being over.
	acted []bool
}

// A Transition is spontaneous, or else the part of an infection that one group of infectious compartments accounts for.
type Transition struct {
	From, To int
	Cause    int // index into Causes, or Spontaneous
	// IsCase marks a move that counts toward the final size: an infection, or an import.
	IsCase bool

	value arithmetic.Expression // the rate, times any relative infectiousness
	// Text is that expression as it is written.
	Text string
}

// Spontaneous is the Cause of a transition that needs none.
const Spontaneous = -1

// PlanDisease takes the scenario's disease, which is sir by default.
func (p *Plan) PlanDisease() (err error) {
	s := p.Scenario
	if s.Disease == nil {
		if s.Disease, err = model.ReadDisease("sir"); err != nil {
			return err
		}
	}
	return p.UseDisease(s.Disease)
}

// UseDisease takes the compartments, transitions and parameters of a disease, and works out their roles.
func (p *Plan) UseDisease(definition *model.Disease) error {
	p.Compartments = definition.Compartments
	p.Disease = &Disease{Definition: definition}
	p.CompartmentOf = make([]int, len(p.Compartments))
	for c := range p.CompartmentOf {
		p.CompartmentOf[c] = c
	}
	for _, t := range definition.Transitions {
		if err := p.addTransition(t); err != nil {
			return err
		}
	}
	if err := p.planPhases(); err != nil {
		return err
	}
	p.assignRoles()
	p.noteUncountedImports()
	return nil
}

func (p *Plan) addTransition(t model.Transition) error {
	d := p.Disease
	add := func(cause int, text string) error {
		value, err := arithmetic.Parse(text)
		from := slices.Index(p.Compartments, t.From)
		to := slices.Index(p.Compartments, t.To)
		d.Transitions = append(d.Transitions, Transition{From: from, To: to, Cause: cause, value: value, Text: text})
		return fault.Place(p.Scenario.Origin("disease"), err)
	}
	if len(t.By) == 0 {
		return add(Spontaneous, t.Rate)
	}
	// Causes go together if their infectiousness is written alike, so no change of value regroups them.
	var weights []string
	members := map[string][]int{}
	for c, name := range p.Compartments {
		if weight, causes := t.By[name]; causes {
			if members[weight] == nil {
				weights = append(weights, weight)
			}
			members[weight] = append(members[weight], c)
		}
	}
	for _, weight := range weights {
		cause := slices.IndexFunc(d.Causes, func(known []int) bool { return slices.Equal(known, members[weight]) })
		if cause < 0 {
			cause = len(d.Causes)
			d.Causes = append(d.Causes, members[weight])
		}
		text := t.Rate
		if weight != "1" {
			text = bracket(weight) + "*" + bracket(t.Rate)
		}
		if err := add(cause, text); err != nil {
			return err
		}
	}
	return nil
}

func bracket(expression string) string {
	if strings.ContainsAny(expression, "+-*/") {
		return "(" + expression + ")"
	}
	return expression
}

// DescribeTransition names a transition and its rate, as the subject of a message.
func (p *Plan) DescribeTransition(t Transition) string {
	return fmt.Sprintf("%s, for %s -> %s,", t.Text, p.Compartments[t.From], p.Compartments[t.To])
}

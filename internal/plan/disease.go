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
	// Causes are the groups of infectious compartments. In an infection, those of a group have the same relative
	// infectiousness, so an engine need only count their members together.
	Causes [][]int
	// Phases are in order of time. The first starts at 0.
	Phases []Phase
	// Rounds is filled in for a stepped model.
	Rounds

	// acted marks the transitions whose value was above 0 in a past phase, which a Steering has since dropped.
	acted []bool
}

// A Transition is spontaneous, or else the part of an infection that one group of infectious compartments accounts for.
type Transition struct {
	From, To int
	// Cause is the index of the group in Causes, or Spontaneous.
	Cause int
	// IsCase marks a move that counts toward the final size: an infection, or an import.
	IsCase bool

	// value is the rate or probability, times any relative infectiousness.
	value arithmetic.Expression
	// Text is that expression as it is written.
	Text string
}

// Spontaneous is the Cause of a transition that needs no infectious contact.
const Spontaneous = -1

// PlanDisease takes the scenario's disease, which is sir by default.
func (p *Plan) PlanDisease() (err error) {
	s := p.Scenario
	if s.Disease == nil {
		s.Disease, err = model.ReadDisease("sir")
		if err != nil {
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

// addTransition adds a spontaneous transition, or a part of an infection for each group of infectious compartments.
func (p *Plan) addTransition(t model.Transition) error {
	if len(t.By) == 0 {
		return p.addPart(t, Spontaneous, t.Rate)
	}
	// Compartments form a group if their infectiousness is written alike, so no change of a value regroups them.
	var weights []string
	groups := map[string][]int{}
	for c, name := range p.Compartments {
		weight, infectious := t.By[name]
		if !infectious {
			continue
		}
		if groups[weight] == nil {
			weights = append(weights, weight)
		}
		groups[weight] = append(groups[weight], c)
	}
	for _, weight := range weights {
		text := t.Rate
		if weight != "1" {
			text = bracket(weight) + "*" + bracket(t.Rate)
		}
		if err := p.addPart(t, p.Disease.groupIndex(groups[weight]), text); err != nil {
			return err
		}
	}
	return nil
}

// addPart adds a Transition that has the ends of t, and a cause and a value of its own.
func (p *Plan) addPart(t model.Transition, cause int, text string) error {
	value, err := arithmetic.Parse(text)
	if err != nil {
		return fault.Place(p.Scenario.Origin("disease"), err)
	}
	p.Disease.Transitions = append(p.Disease.Transitions, Transition{
		From:  slices.Index(p.Compartments, t.From),
		To:    slices.Index(p.Compartments, t.To),
		Cause: cause,
		value: value,
		Text:  text,
	})
	return nil
}

// groupIndex returns the index of a group of infectious compartments in Causes, to which it adds a new one.
func (d *Disease) groupIndex(group []int) int {
	for i, known := range d.Causes {
		if slices.Equal(known, group) {
			return i
		}
	}
	d.Causes = append(d.Causes, group)
	return len(d.Causes) - 1
}

// bracket puts an expression in parentheses, unless it is a single name or number.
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

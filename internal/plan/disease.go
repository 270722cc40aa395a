package plan

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/model"
)

// A Disease is a model.Disease in numbers, with its values over time.
type Disease struct {
	Definition  *model.Disease
	Transitions []Transition
	// Causes are the sets of compartments that infect with one infectiousness.
	Causes [][]int
	// Susceptible is where everyone starts by default, and FirstCase where chosen first cases do.
	Susceptible, FirstCase int
	// Phases are in order of time. The first starts at 0.
	Phases []Phase
	// Stepped is the rule of a model that goes in steps.
	Rounds

	// acted marks the transitions that were above 0 in a phase that has been dropped, being over.
	acted []bool
}

// A Transition is spontaneous, or else the part of an infection that one set of causes accounts for.
type Transition struct {
	From, To int
	Cause    int // index into Causes, or Spontaneous
	// IsCase marks a move that counts toward the final size: an infection, or an import.
	IsCase bool

	value arithmetic.Expression // the rate, times any relative infectiousness
	Text  string
}

// Spontaneous is the Cause of a transition that needs none.
const Spontaneous = -1

// A Phase is a time over which the parameters stay the same.
type Phase struct {
	Start      float64
	Parameters map[string]float64
	Values     []float64 // of the transitions
	// Thresholds are for the Cases of a stepped model.
	Thresholds Thresholds

	key string // of the change that starts the phase, if one does
}

func (p *Plan) PlanDisease() (err error) {
	s := p.Scenario
	if s.Disease == nil {
		if s.Disease, err = model.ReadDisease("sir"); err != nil {
			return err
		}
	}
	return p.UseDisease(s.Disease)
}

func (p *Plan) UseDisease(definition *model.Disease) error {
	p.Compartments = definition.Compartments
	p.Disease = &Disease{Definition: definition}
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

func (p *Plan) planPhases() error {
	s, d := p.Scenario, p.Disease.Definition
	first := Phase{Parameters: map[string]float64{}}
	maps.Copy(first.Parameters, d.Defaults)
	if err := p.assign(&first, s.Parameters); err != nil {
		return err
	}
	missing := slices.DeleteFunc(slices.Clone(d.Parameters), func(name string) bool {
		_, given := first.Parameters[name]
		return given
	})
	if len(missing) > 0 {
		return fault.At(s.Origin("set."+missing[0]), "missing: %s needs a value for %s", d.Name, strings.Join(missing, ", "))
	}
	s.Parameters = first.Parameters
	phases := []Phase{first}
	order := make([]int, len(s.Changes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Changes[a].Time, s.Changes[b].Time) })
	for _, i := range order {
		last := phases[len(phases)-1]
		next := Phase{Start: s.Changes[i].Time, Parameters: maps.Clone(last.Parameters), key: "change." + strconv.Itoa(i)}
		if err := p.assign(&next, s.Changes[i].Parameters); err != nil {
			return err
		}
		// Changes at one time act together, so only their joint effect has to make sense.
		if next.Start == last.Start && last.key != "" {
			phases = phases[:len(phases)-1]
		}
		phases = append(phases, next)
	}
	p.Disease.Phases = phases
	for i := range phases {
		if err := p.evaluate(&phases[i]); err != nil {
			return err
		}
	}
	return nil
}

func (p *Plan) assign(phase *Phase, values map[string]float64) error {
	d := p.Disease.Definition
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(d.Parameters, name) {
			message := fmt.Sprintf("the disease %s has no parameter %s%s", d.Name, name, fault.Suggest(name, d.Parameters))
			if phase.key != "" {
				return p.Errorf(phase.key, "%s", message)
			}
			return p.Ignoredf("set."+name, "%s", message)
		}
		phase.Parameters[name] = values[name]
	}
	return nil
}

func (p *Plan) evaluate(phase *Phase) error {
	for _, t := range p.Disease.Transitions {
		value := t.value.Value(phase.Parameters)
		phase.Values = append(phase.Values, value)
		if !(value >= 0) || math.IsInf(value, 0) {
			return p.ValueError(phase, t, "%s is %v, which is negative or not finite", p.DescribeTransition(t), value)
		}
	}
	return nil
}

// ValueError blames the change that starts a phase, or else the first parameter of a transition.
func (p *Plan) ValueError(phase *Phase, t Transition, format string, args ...any) error {
	key := "disease"
	if names := t.value.Names(); len(names) > 0 {
		key = "set." + names[0]
	}
	return p.Errorf(cmp.Or(phase.key, key), format, args...)
}

func (p *Plan) DescribeTransition(t Transition) string {
	return fmt.Sprintf("%s, for %s -> %s,", t.Text, p.Compartments[t.From], p.Compartments[t.To])
}

package model

import (
	"maps"
	"regexp"
	"slices"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/format/arithmetic"
	"github.com/epigpu/epigpu/internal/state/planes"
)

// A Disease is a set of compartments and the transitions between them. It says nothing of the population.
type Disease struct {
	Name string
	// Compartments are numbered from 0 in this order. A state file stores those numbers.
	Compartments []string
	Parameters   []string
	// Defaults gives values to parameters that a scenario may leave out.
	Defaults    map[string]float64
	Transitions []Transition
	// Stationary lists the compartments whose members do not travel.
	Stationary []string
	// Meanings says in a few words what some compartments and parameters stand for, by their names. The window shows it.
	Meanings map[string]string
}

// A Transition moves an individual between compartments. Its values are arithmetic on the disease's
// parameters, such as "(1-d)*mu".
type Transition struct {
	From, To string
	// Rate is a rate in continuous time, and a probability per step in a stepped model.
	Rate string
	// By maps the compartments that cause an infection to their relative infectiousness.
	// It is empty for a spontaneous transition.
	By map[string]string
}

// These limits apply to a disease in any model.
const (
	maxTransitions = 512
	maxParameters  = 1024
)

var (
	namePattern = regexp.MustCompile(`^\pL[\pL\p{Nd}_]{0,31}$`)
	// The reserved names would clash with columns of the time series, or with the keys of a [[change]] entry.
	reservedCompartments = []string{"time", "cases", "quarantined", "partial", "immunized"}
	reservedParameters   = []string{"time", "set"}
)

// A locator says where a field of a disease was given, for messages. The field belongs to the transition with that
// index, or to the disease itself if the index is noTransition.
type locator func(transition int, field string) string

const noTransition = -1

func (d *Disease) check(at locator) error {
	if err := checkNames(d.Compartments, 2, planes.MaxStates, reservedCompartments); err != nil {
		return fault.Place(at(noTransition, "compartments"), err)
	}
	if err := checkNames(d.Parameters, 0, maxParameters, reservedParameters); err != nil {
		return fault.Place(at(noTransition, "parameters"), err)
	}
	if err := checkKnown("parameter", d.Parameters, slices.Sorted(maps.Keys(d.Defaults))...); err != nil {
		return fault.Place(at(noTransition, "defaults"), err)
	}
	if err := checkKnown("compartment", d.Compartments, d.Stationary...); err != nil {
		return fault.Place(at(noTransition, "stationary"), err)
	}
	err := checkKnown("compartment or parameter", slices.Concat(d.Compartments, d.Parameters), slices.Sorted(maps.Keys(d.Meanings))...)
	if err != nil {
		return fault.Place(at(noTransition, "meanings"), err)
	}
	if len(d.Transitions) > maxTransitions {
		return fault.At(at(noTransition, "transition"), "past the limit of %d transitions", maxTransitions)
	}
	var used []string
	for i, t := range d.Transitions {
		names, field, err := d.checkTransition(t)
		if err != nil {
			return fault.Place(at(i, field), err)
		}
		used = append(used, names...)
	}
	if !slices.ContainsFunc(d.Transitions, func(t Transition) bool { return len(t.By) > 0 }) {
		return fault.At(at(noTransition, "transition"), `no transition is an infection; give one its cause, as in by = ["I"]`)
	}
	for _, name := range d.Parameters {
		if !slices.Contains(used, name) {
			return fault.At(at(noTransition, "parameters"), "no transition uses %s", name)
		}
	}
	return nil
}

// checkTransition returns the parameters that a transition uses. With an error, it returns the field at fault.
func (d *Disease) checkTransition(t Transition) (used []string, field string, err error) {
	if err := checkKnown("compartment", d.Compartments, t.From); err != nil {
		return nil, "from", err
	}
	if err := checkKnown("compartment", d.Compartments, t.To); err != nil {
		return nil, "to", err
	}
	infectious := slices.Sorted(maps.Keys(t.By))
	if err := checkKnown("compartment", d.Compartments, infectious...); err != nil {
		return nil, "by", err
	}
	if t.From == t.To {
		return nil, "to", fault.New("the transition leads from %s to itself", t.From)
	}
	used, err = d.parametersIn(t.Rate)
	if err != nil {
		return nil, "rate", err
	}
	for _, compartment := range infectious {
		names, err := d.parametersIn(t.By[compartment])
		if err != nil {
			return nil, "by", err
		}
		used = append(used, names...)
	}
	return used, "", nil
}

// parametersIn returns the names in an arithmetic expression, all of which must be parameters of the disease.
func (d *Disease) parametersIn(value string) ([]string, error) {
	expression, err := arithmetic.Parse(value)
	if err != nil {
		return nil, err
	}
	names := expression.Names()
	return names, checkKnown("parameter", d.Parameters, names...)
}

func checkNames(names []string, least, most int, reserved []string) error {
	if len(names) < least || len(names) > most {
		return fault.New("there must be %d to %d, not %d", least, most, len(names))
	}
	for i, name := range names {
		switch {
		case !namePattern.MatchString(name):
			return fault.New("%q is not a name: use a letter, then up to 31 letters, digits or _", name)
		case slices.Contains(reserved, name):
			return fault.New("the name %s is reserved", name)
		case slices.Contains(names[:i], name):
			return fault.New("%s stands twice", name)
		}
	}
	return nil
}

func checkKnown(noun string, known []string, names ...string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fault.New("the disease has no %s %q%s", noun, name, fault.Suggest(name, known))
		}
	}
	return nil
}

package plan

import (
	"cmp"
	"context"
	"image/color"

	"github.com/epigpu/epigpu/internal/base/fault"
	"github.com/epigpu/epigpu/internal/ensemble"
	"github.com/epigpu/epigpu/internal/format/text"
	"github.com/epigpu/epigpu/internal/state/palette"
	"github.com/epigpu/epigpu/model"
)

// A Rule is the part of a plan that belongs to one model. The model's engines read its fields, and all other code
// calls these methods. A model embeds DefaultRule, and overrides what differs. Like its plan, a rule does not
// change once it is built, and the copies of the plan share it.
type Rule interface {
	// CheckRates refuses values, in any phase, that a model in continuous time cannot take. It is called again after
	// every change of a parameter.
	CheckRates(*Plan) error
	// DefaultTimeStep returns the time step that suits the plan's rates. It is asked only if the plan ChoseTimeStep.
	DefaultTimeStep(*Plan) float64

	// Values spells out the parameters, for a title.
	Values(*Plan) []string
	// StateColors returns the color of each state that a cell or a node can be in.
	StateColors(*Plan, palette.Scheme) []color.RGBA
	// StateName says what one of those states stands for.
	StateName(p *Plan, state int) string
	// Sliders lists what the window lets a user change, with its values at a time.
	Sliders(p *Plan, time float64) []Slider
	// SetSlider gives a scenario the new value of a slider that Restarts.
	SetSlider(s *model.Scenario, key string, value float64) error

	// Matching returns the well-mixed equations that stand for the plan without its structure and its randomness.
	Matching(*Plan) (Matching, error)
	// Exact returns what computes the distribution of the final size, or says why that cannot be done.
	Exact(*Plan) (ExactSolver, error)
	// Describe adds to a result the fields that only this model has.
	Describe(*Plan, *ensemble.Totals, *model.Result)
}

// A Slider is a value that can be changed while a run is watched.
type Slider struct {
	Key string
	// Meaning says in a few words what the value stands for.
	Meaning            string
	Value, Least, Most float64
	// Restarts marks a value that shapes the run from its start.
	Restarts bool
	Whole    bool
}

// A Matching says how to get mean-field equations from a plan.
type Matching struct {
	// Rates is a plan whose disease has the rates of the equations.
	Rates *Plan
	// Contacts multiplies every rate of infection.
	Contacts float64
	// Words says the same to the user.
	Words string
}

// An ExactSolver computes the distribution of the final size.
type ExactSolver struct {
	Solve func(context.Context) (*model.Law, error)
	// Quick says that it takes only a moment.
	Quick bool
}

// DefaultRule is the Rule of a model that has a disease, whose states are the compartments.
type DefaultRule struct{}

// CheckRates implements Rule.
func (DefaultRule) CheckRates(*Plan) error { return nil }

// DefaultTimeStep implements Rule.
func (DefaultRule) DefaultTimeStep(p *Plan) float64 { return p.Continuous.TimeStep }

// Values implements Rule.
func (DefaultRule) Values(p *Plan) []string {
	var values []string
	for _, name := range p.Disease.Definition.Parameters {
		values = append(values, name+" "+text.FormatFloat(p.Scenario.Parameters[name]))
	}
	return values
}

// StateColors implements Rule.
func (DefaultRule) StateColors(p *Plan, scheme palette.Scheme) []color.RGBA {
	return scheme.Compartments(p.Compartments)
}

// StateName implements Rule.
func (DefaultRule) StateName(p *Plan, state int) string {
	compartment := p.CompartmentOf[state]
	if compartment == Nobody {
		return "nobody"
	}
	return p.Compartments[compartment]
}

// Sliders implements Rule. A probability goes up to 1, and a rate up to four times its starting value.
func (DefaultRule) Sliders(p *Plan, time float64) []Slider {
	phase, _ := p.Disease.PhaseFrom(time)
	if p.WatchedAsEnsemble {
		phase = &p.Disease.Phases[0]
	}
	var sliders []Slider
	for _, name := range p.Disease.Definition.Parameters {
		start := p.Scenario.Parameters[name]
		most := cmp.Or(4*start, 1)
		if p.Stepped {
			most = max(1, start)
		}
		sliders = append(sliders, Slider{
			Key: name, Meaning: p.parameterMeaning(name), Value: phase.Parameters[name], Most: most, Restarts: p.WatchedAsEnsemble,
		})
	}
	if share := p.Scenario.ImmunizeShare; share != nil {
		sliders = append(sliders, Slider{Key: "immunize-share", Meaning: "the share who are immune from the start", Value: *share, Most: 1, Restarts: true})
	}
	return sliders
}

// SetSlider implements Rule. A slider is for a parameter of the disease, or else for a key.
func (DefaultRule) SetSlider(s *model.Scenario, key string, value float64) error {
	if _, isParameter := s.Parameters[key]; !isParameter {
		return s.Set(key, text.FormatFloat(value))
	}
	s.Parameters[key] = value
	return nil
}

// Matching implements Rule. In a stepped model on a lattice or a network, beta is for each neighbor.
func (DefaultRule) Matching(p *Plan) (Matching, error) {
	hasNeighbors := p.Structure == Lattice || p.Structure == Network
	switch {
	case !p.Stepped:
		return Matching{Rates: p, Contacts: 1, Words: "the same rates, in one population"}, nil
	case !hasNeighbors:
		return Matching{Rates: p, Contacts: 1, Words: "each probability a step as a rate, in one population"}, nil
	}
	degree := p.MeanDegree()
	return Matching{Rates: p, Contacts: degree, Words: "each chance a step as a rate, with beta times the " + text.Rounded(degree) + " neighbors"}, nil
}

// Exact implements Rule.
func (DefaultRule) Exact(p *Plan) (ExactSolver, error) {
	return ExactSolver{}, fault.New("only %s has an exact law", p.ModelsWith(func(t Traits) bool { return t.ExactFinalSize }))
}

// Describe implements Rule.
func (DefaultRule) Describe(*Plan, *ensemble.Totals, *model.Result) {}
